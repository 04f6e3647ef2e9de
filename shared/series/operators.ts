/** What operators' files leave unsaid. `docs/tables.md` lists each row with what it was checked against. */

import { type Cell, textOf } from "../tables/cells.ts";
import { keyOf } from "../tables/columns.ts";
import type { DateOrder, DecimalMark } from "../tables/options.ts";
import type { Marks } from "./options.ts";

export interface Operator {
  name: string;
  /** A file is the operator's if it has all the columns of one of these lists, in any letter case and spacing. */
  columns?: string[][];
  /** Or if this matches a name in its header, or a cell above it. */
  text?: RegExp;
  /** The header of files that have none. `text` must then match their first cell. */
  header?: string[];
  /** The zone of its times, whatever the user's is. */
  timeZone?: string;
  /** The same, unless the user names another: its times are local, and not all its homes are in one zone. */
  usualZone?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  stamp?: Marks;
  /** What times mark in files finer than an hour, where that differs. */
  fineStamp?: Marks;
  /** The length of a numbered period. */
  periodMinutes?: number;
  /** The columns of a market's quantities, the likeliest first. */
  price?: string[];
  load?: string[];
  /** Columns that bear only a zone's name hold a load forecast. */
  zonesAreForecasts?: true;
  /** The rows to keep, in files with these columns, unless `--where` names the column. */
  rows?: Record<string, string>;
}

const NYISO = { name: "NYISO", timeZone: "America/New_York", dateOrder: "mdy" } as const;
const OMIE = { name: "OMIE", timeZone: "Europe/Madrid", dateOrder: "dmy" } as const;

/** The first row that fits is taken. */
export const OPERATORS: Operator[] = [
  { ...NYISO, columns: [["PTID", "LBMP ($/MWHr)"]], fineStamp: "end" },
  { ...NYISO, columns: [["PTID"], ["N.Y.C.", "Time Stamp"], ["NYISO"]], zonesAreForecasts: true },
  {
    name: "AEMO",
    columns: [
      ["SETTLEMENTDATE", "RRP"],
      ["SETTLEMENTDATE", "TOTALDEMAND"],
      ["INTERVAL_DATETIME", "REGIONID"],
    ],
    timeZone: "UTC+10",
    stamp: "end",
    price: ["RRP"],
    load: ["TOTALDEMAND", "OPERATIONAL_DEMAND"],
    rows: { INTERVENTION: "0" },
  },
  {
    name: "AESO",
    columns: [["Date (HE)"]],
    timeZone: "America/Edmonton",
    dateOrder: "mdy",
    price: ["Price ($)"],
    load: ["AIL Demand (MW)"],
  },
  {
    name: "CAISO",
    columns: [["INTERVALSTARTTIME_GMT", "LMP_TYPE"]],
    price: ["MW", "VALUE", "PRC"],
    rows: { LMP_TYPE: "LMP" },
  },
  { name: "CAISO", columns: [["INTERVALSTARTTIME_GMT", "TAC_AREA_NAME"]], load: ["MW"] },
  {
    name: "EIA-930",
    columns: [["Balancing Authority", "UTC Time at End of Hour"]],
    dateOrder: "mdy",
    decimal: ".",
    load: ["Demand (MW)"],
  },
  {
    name: "ERCOT",
    columns: [
      ["DeliveryDate", "DSTFlag"],
      ["OperDay", "DSTFlag"],
      ["DeliveryDate", "RepeatedHourFlag"],
      ["Hour Ending", "COAST", "ERCOT"],
    ],
    timeZone: "America/Chicago",
    dateOrder: "mdy",
    stamp: "end",
  },
  {
    name: "IESO",
    columns: [
      ["Date", "Hour", "Ontario Demand"],
      ["Date", "Hour", "HOEP"],
    ],
    timeZone: "UTC-5",
    stamp: "end",
    price: ["HOEP"],
    load: ["Ontario Demand"],
  },
  {
    name: "ISO New England",
    columns: [["Hour Ending", "Location ID", "Locational Marginal Price"]],
    text: /^(Real-Time|Day-Ahead) .*Hourly .*(Load|LMP|Demand) Report/,
    timeZone: "America/New_York",
    dateOrder: "mdy",
  },
  { name: "JEPX", columns: [["受渡日", "時刻コード"]], timeZone: "Asia/Tokyo", periodMinutes: 30 },
  {
    name: "MISO",
    columns: [["Market Day", "HourEnding", "MISO ActualLoad (MWh)"]],
    text: /^All Hours-Ending are Eastern Standard Time/,
    timeZone: "UTC-5",
    dateOrder: "mdy",
    rows: { Value: "LMP" },
  },
  {
    name: "NESO",
    columns: [["SETTLEMENT_DATE", "SETTLEMENT_PERIOD", "ND"]],
    timeZone: "Europe/London",
    periodMinutes: 30,
    load: ["ND"],
  },
  {
    ...OMIE,
    text: /^MARGINALPDBC(PT)?$/,
    header: ["year", "month", "day", "period", "Portugal (EUR/MWh)", "Spain (EUR/MWh)"],
    price: ["Spain (EUR/MWh)"],
  },
  { ...OMIE, text: /^OMIE - Mercado de electricidad/ },
  {
    name: "PJM",
    columns: [["datetime_beginning_utc", "datetime_beginning_ept"]],
    dateOrder: "mdy",
    price: ["total_lmp_da", "total_lmp_rt"],
    load: ["mw"],
    rows: { row_is_current: "true" },
  },
  { name: "SPP", columns: [["GMTIntervalEnd"]], dateOrder: "mdy", price: ["LMP"] },
  { name: "ENTSO-E", text: /^mtu\b|total load.*\[MW\]|total load.*\(MW\)|bzn\|/i, dateOrder: "dmy" },

  { name: "Ausgrid", columns: [["Customer", "Generator Capacity", "Consumption Category"]], dateOrder: "dmy" },
  { name: "Datadis", columns: [["CUPS", "Fecha", "Hora"]], usualZone: "Europe/Madrid", dateOrder: "dmy", stamp: "end" },
  {
    name: "Enedis",
    columns: [["Horodate", "Valeur"]],
    text: /^Identifiant PRM$/,
    timeZone: "Europe/Paris",
    stamp: "end",
  },
  {
    name: "Fluvius",
    columns: [
      ["EAN code", "Register", "Volume"],
      ["EAN", "Register", "Volume"],
    ],
    timeZone: "Europe/Brussels",
    dateOrder: "dmy",
  },
  { name: "NEM12", text: /^NEM12$/, timeZone: "UTC+10" },
  { name: "Green Button", text: /^Green Button XML$/ },
  { name: "Low Carbon London", columns: [["LCLid"], ["TariffDateTime", "Tariff"]], timeZone: "UTC" },
];

export function operatorOf(header: string[], above: Cell[][]): Operator | undefined {
  const keys = new Set(header.map(keyOf));
  const texts = [...header, ...above.flat().map(textOf)].map((text) => text.slice(0, 200));
  return OPERATORS.find(
    ({ columns = [], text }) =>
      columns.some((names) => names.every((name) => keys.has(keyOf(name)))) || texts.some((cell) => text?.test(cell)),
  );
}
