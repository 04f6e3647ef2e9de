/** Opens one meter file and works out all that its top shows. */

import { InputError } from "../model/errors.ts";
import { type OpenSeries, seriesOf } from "../series/open.ts";
import { factAbove } from "../series/preamble.ts";
import { type Condition, conditionsOf, conditionsOn, rowFilter } from "../series/selection.ts";
import { allColumns } from "../series/time-columns.ts";
import { type Timing, timingOf } from "../series/timing.ts";
import { distinct, listed, quoted, type Table } from "../tables/cells.ts";
import { columnsNamed, wordsOf } from "../tables/columns.ts";
import { type Grid, openGrid, type Progress, streamText } from "../tables/grid.ts";
import { warn } from "../tables/options.ts";
import { noRows } from "../tables/read.ts";
import { readRange, type Source } from "../tables/source.ts";
import { findChannelColumns, findRoleColumns, type RoleColumns, TIME_NAMES, wantedColumns } from "./columns.ts";
import { fromNem12 } from "./nem12.ts";
import type { MeterOptions } from "./options.ts";
import { flowOfChannel, type Unit, unitOf } from "./quantities.ts";
import { areRunningTotals } from "./running-totals.ts";
import { findValueColumns, type ValueColumn } from "./values.ts";

/** Names of the household above the header, the likeliest first. */
const ID_FACTS = [
  /^(id|household( id)?|(identifiant )?prm|mpan|mprn|nmi|cups|ean( code)?|pod|zählpunkt|meter(ing)? point( id)?)$/,
  /^(meter( (id|number|no|serial( number)?))?|zähler(nummer)?)$/,
  /^(account|customer|service|site) (id|number|no)$|^account$/,
];

export interface MeterFile extends OpenSeries {
  timing: Timing;
  roles: RoleColumns;
  /** None in a tariff. */
  values: (ValueColumn & { defaultUnit: Unit })[];
  /** The columns that name each row's channel. */
  channels: number[];
  /** The household of a file that has only one. */
  id: string;
  /** Whether that is from above the header, and not the file's name. */
  isIdAbove: boolean;
  isCumulative: boolean;
  where: Condition[];
}

/** `name` is the id of a household that the file does not name. */
export async function openMeterFile(
  source: Source,
  name: string,
  options: MeterOptions,
  onProgress?: Progress,
): Promise<MeterFile> {
  const wanted = wantedColumns(options);
  const open = async (told: MeterOptions, progress?: Progress): Promise<OpenSeries> =>
    seriesOf(await gridOfMeter(source, name, told, progress), wanted, told);
  const series = await open(options, onProgress);
  const { head, operator, across } = series;
  if (head.rows.length === 0) throw noRows(source.name);

  const roles = findRoleColumns(head, options);
  const ofRoles = [...Object.values(roles), across].filter((column) => column !== undefined);
  const again = series.isWhole
    ? undefined
    : async (): Promise<OpenSeries["batches"]> => (await open({ ...options, warn: () => undefined })).batches;
  const hints = { usual: TIME_NAMES, prefersLocal: options.timeZone === undefined, taken: ofRoles };
  const timing = await timingOf(head, operator, { ...options, ...hints }, again);
  const taken = [...ofRoles, ...allColumns(timing.columns)];

  const flowAbove = flowOfChannel(
    factAbove(head, (words) => /^(grandeur m[eé]tier|(flow )?direction|channel|register)$/.test(words)) ?? "",
  );
  const found = findValueColumns(series, roles, taken, options);
  const channels = findChannelColumns(head, roles.id, [...taken, ...found.map(({ column }) => column)]);
  const values = found.map((value) => ({
    ...value,
    flow: value.flow === "import" ? (flowAbove ?? value.flow) : value.flow,
    defaultUnit: unitOfColumn(head, value, channels, options),
  }));
  const idAbove = ID_FACTS.map((fact) => factAbove(head, (words) => fact.test(words))).find(Boolean);
  const given = conditionsOf(options.where);
  const isApplied = (one: Condition): boolean =>
    options.appliedToIds?.some(({ column }) => column === one.column) === true;
  const where = given.filter((one) => conditionsOn(head, [one]).length > 0 || !(isApplied(one) || values.length === 0));

  const energies = values.filter(({ defaultUnit }) => defaultUnit.kind === "energy");
  const selected = { ...head, rows: head.rows.filter(rowFilter(head, where)) };
  const parting = roles.id === undefined ? channels : [roles.id, ...channels];
  const isCumulative =
    options.cumulative ??
    areRunningTotals(
      selected,
      timing,
      energies.map(({ column }) => column),
      parting,
      energies[0]?.defaultUnit.perKilo,
    );
  return {
    ...series,
    timing,
    roles,
    values,
    channels,
    where,
    isCumulative,
    id: idAbove ?? name,
    isIdAbove: idAbove !== undefined,
  };
}

export function noReadings({ name, header }: Table): InputError {
  return new InputError(
    `${name}: no column is known as the consumption. The columns are ${listed(header)}. Name it with --consumption-column.`,
  );
}

/** The column of a file that has prices and neither households nor readings. */
export function tariffColumn({ head, roles, values, timing }: MeterFile): number | undefined {
  const named = columnsNamed(head, (name) => /tariff?|price|\brate\b|incentive/i.test(name)).filter(
    (column) => !allColumns(timing.columns).includes(column),
  );
  const hasReadings = values.some(({ column }) => !named.includes(column));
  return roles.id !== undefined || hasReadings ? undefined : (roles.price ?? named[0]);
}

async function gridOfMeter(source: Source, name: string, options: MeterOptions, onProgress?: Progress): Promise<Grid> {
  if (await isFeed(source))
    return (await import("./green-button.ts")).fromGreenButton(source, name, options, onProgress);
  const grid = await openGrid(source, wantedColumns(options), options, onProgress);
  return fromNem12(grid) ?? grid;
}

async function isFeed(source: Source): Promise<boolean> {
  const start = (await readRange(source, 0, 64)).toString("latin1");
  if (!start.startsWith("\x1f\x8b") && !/^[\s\0\xef\xbb\xbf\xfe\xff]*</.test(start)) return false;
  for await (const text of streamText(source, { warn: () => undefined, encoding: "latin1" })) {
    if (text.trim() !== "") return /^\s*</.test(text) && !/^\s*<(!doctype )?html/i.test(text);
  }
  return false;
}

/** From the header, the rows or the lines above, else from the user. */
function unitOfColumn(head: Table, { column, unit }: ValueColumn, channels: number[], options: MeterOptions): Unit {
  const name = head.header[column];
  const inRows = [unit ?? [], channels]
    .flat()
    .flatMap((other) => distinct(head, other).map(unitOf))
    .find(Boolean);
  const stated =
    unitOf(name) ??
    inRows ??
    unitOf(factAbove(head, (words) => /^(units?( of measure(ment)?)?|uom|unit[eé]|einheit)$/.test(words)) ?? "");
  const given = options.unit === undefined ? undefined : unitOf(options.unit);
  if (stated && given && stated.name !== given.name) {
    warn(
      options,
      `${head.name}: it says that ${quoted(name)} is in ${stated.name}, so --unit ${given.name} was not applied to it.`,
    );
  }
  if (!stated && !given && /\b(power|leistung|puissance|potencia|effekt)\b/.test(wordsOf(name))) {
    throw new InputError(
      `${head.name}: the column ${quoted(name)} is power, but nothing says in what unit. Give --unit kW or --unit W.`,
    );
  }
  return stated ?? given ?? { name: "kWh", kind: "energy", perKilo: 1 };
}
