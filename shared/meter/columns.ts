import { TIME_NAME } from "../series/time-words.ts";
import { type Cell, distinct, type Table, type Wanted } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn, requireKwh, wordsOf } from "../tables/columns.ts";
import type { MeterOptions, Role } from "./options.ts";
import { flowOf, flowOfChannel, OTHER_QUANTITY, registerOf, unitOf } from "./quantities.ts";

/** The names by which an id column is known without being told, the likeliest first. */
export const ID_NAMES = [
  ...["id", "household", "household_id", "EAN_code", "meter", "meter_id", "customer", "customer_id"],
  ...[
    "LCLid",
    "CUPS",
    "NMI",
    "MPAN",
    "MPRN",
    "POD",
    "PRM",
    "ESIID",
    "ICP",
    "EAN",
    "dataid",
    "home",
    "home_id",
    "house",
    "house_id",
    "site",
    "site_id",
  ],
  ...[
    "metering_point",
    "metering_point_id",
    "meter_number",
    "meter_serial_number",
    "consumer",
    "consumer_id",
    "account",
    "account_id",
    "account_number",
  ],
];
export const TIME_NAMES = ["from", "timestamp", "datetime", "start", "start_time", "date", "time"];

/** The iFlex experiment's name comes first in each list. A connection outlives its meters, so its code comes before theirs. */
export const USUAL_NAMES: Record<Role, string[]> = {
  id: ID_NAMES,
  consumption: ["demand_kwh", "consumption", "kwh", "demand", "energy", "usage"],
  price: ["experiment_price_nok_kwh", "incentive_price", "incentive", "price"],
  signal: ["price_signal"],
  temperature: ["temperature"],
};
export const ANY_VALUE =
  /^(value|valeur|valor|wert|volume|volum|quantity|amount|reading|read value|meter reading|load|power|column \d+)\b/;
const CHANNEL_NAME = /regist|channel|direction|\bflow\b|suffix|obis|richtung|\bsens\b/;

export type RoleColumns = Partial<Record<Exclude<Role, "consumption">, number>>;

export function wantedColumns(options: MeterOptions): Wanted {
  const roles = Object.keys(USUAL_NAMES) as Role[];
  const named = anyOf([
    ...roles.flatMap((role) => options[`${role}Column`] ?? USUAL_NAMES[role]),
    ...[options.timeColumn ?? TIME_NAMES].flat(),
  ]);
  return (name) =>
    named(name) ||
    (name.length < 60 && (TIME_NAME.test(name) || unitOf(name) !== undefined || ANY_VALUE.test(wordsOf(name))));
}

export function findRoleColumns(table: Table, options: MeterOptions): RoleColumns {
  const [id, price, signal, temperature] = (["id", "price", "signal", "temperature"] as const).map((role) => {
    const given = options[`${role}Column`];
    if (given !== undefined) return requireColumn(table, given, `Check --${role}-column.`);
    return firstFound(USUAL_NAMES[role], (name) => {
      const column = findColumn(table, name);
      return role === "id" && name !== "id" && column !== undefined && isMeasured(table, column) ? undefined : column;
    });
  });
  if (price !== undefined) requireKwh(table, price, "money per kWh", "Convert its numbers and rename it.");
  return { id, price, signal, temperature };
}

/** A column "Meter (kWh)" or "home" may hold readings. */
function isMeasured(table: Table, column: number): boolean {
  const cells = table.rows.slice(0, 50).map((row) => String(row[column]));
  return (
    unitOf(table.header[column]) !== undefined ||
    new Set(cells.filter((cell) => /^\d*[.,]\d*[1-9]0*$/.test(cell))).size > 0.6 * cells.length
  );
}

/** Columns whose cells say which of a meter's channels a row is of, such as "Offtake Night". */
export function findChannelColumns(table: Table, id: number | undefined, taken: number[]): number[] {
  const isKnown = (value: string): unknown =>
    flowOfChannel(value) ?? (registerOf(value) || OTHER_QUANTITY.test(wordsOf(value)));
  const count = (keyOf: (row: Cell[]) => string): number => new Set(table.rows.map(keyOf)).size;
  return [...table.header.keys()].filter((column) => {
    const values = taken.includes(column) ? [] : distinct(table, column);
    if (values.length === 0 || values.length > 30 || !values.every(isKnown)) return false;
    const name = wordsOf(table.header[column]);
    if (CHANNEL_NAME.test(name) || (/\b(type|category)\b/.test(name) && values.every(flowOf))) return true;
    // What is the same in all of a household's rows describes the household: its heating may be gas.
    return values.length > 1 && count((row) => `${row[id ?? -1]}\t${row[column]}`) > count((row) => `${row[id ?? -1]}`);
  });
}

export function firstFound<Found>(names: string[], find: (name: string) => Found | undefined): Found | undefined {
  for (const name of names) {
    const found = find(name);
    if (found !== undefined) return found;
  }
  return undefined;
}
