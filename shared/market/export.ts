import { InputError } from "../model/errors.ts";
import { seriesOf } from "../series/open.ts";
import { type Moment, placed, type Reading, withLongSteps } from "../series/place.ts";
import { type Condition, whatParts } from "../series/selection.ts";
import { allColumns } from "../series/time-columns.ts";
import type { Clock } from "../series/time-zone.ts";
import { DAY, HOUR } from "../series/times.ts";
import { badTime, type Timing, timingOf } from "../series/timing.ts";
import { isMissing, listed, place, quoted, type Table, textOf } from "../tables/cells.ts";
import { isSynthetic, keyOf } from "../tables/columns.ts";
import { openGrid } from "../tables/grid.ts";
import { numberReader } from "../tables/numbers.ts";
import { warn } from "../tables/options.ts";
import type { Source } from "../tables/source.ts";
import { counted } from "../text/numbers.ts";
import { findValueColumn, isLoadForecast, knownColumns, namesZone, wantedColumns } from "./columns.ts";
import type { ExportOptions, Quantity } from "./options.ts";
import { chooseRows } from "./rows.ts";

const LONGEST_INTERVAL = 32 * DAY;
const MOST_VALUES = 4_000_000;

export interface Value {
  /** NaN where the file marks the value as missing. */
  value: number;
  /** How far the file's clock is ahead of UTC. */
  offset: number;
  rowNumber: number;
}

/** One file's series of price or load. */
export interface Export {
  name: string;
  column: string;
  isForecast: boolean;
  zone?: string;
  where: Condition[];
  /** How its times were read, in words. */
  times: string;
  /** The time zone that the file names. */
  clock?: Clock;
  /** By the instant at which they start. */
  readings: Map<number, Value>;
  synthetic: boolean;
}

export async function readExport(source: Source, quantity: Quantity, options: ExportOptions): Promise<Export> {
  const wanted = wantedColumns(options);
  const series = await seriesOf(
    await openGrid(source, wanted, options),
    wanted,
    options,
    knownColumns(quantity, options),
  );
  const { operator, across } = series;
  const { table, zone, where } = await chooseRows(series, quantity, options);
  const timing = await timingOf(table, operator, { ...options, taken: across === undefined ? [] : [across] });
  const column = across ?? findValueColumn(table, quantity, allColumns(timing.columns), operator, options);
  if (zone === undefined && across === undefined)
    requireZone(table, column, options[`${quantity}Column`] ? undefined : options.zone);
  if (quantity === "price") requireOneCurrency(table, column);
  return {
    name: source.name,
    column: table.header[column],
    isForecast: quantity === "load" && isLoadForecast(table.header[column], operator),
    zone,
    where,
    times: `${timing.note}${operator ? ` (${operator.name}'s layout)` : ""}`,
    clock: timing.stated,
    readings: valuesOf(table, timing, column),
    synthetic: isSynthetic(table),
  };
}

/** `DE_LU_price` is no price of the zone FR, even if it is the only one. */
function requireZone({ name, header }: Table, column: number, zone: string | undefined): void {
  const [, prefix] = /^(?!DA_|RT_|ID_)([A-Z]{2}(?:_?[A-Z]{2}|_?\d)?)_/.exec(header[column]) ?? [];
  if (
    zone === undefined ||
    prefix === undefined ||
    /^(LBMP|SPOT|LOAD)$/.test(prefix) ||
    namesZone(header[column], zone)
  )
    return;
  throw new InputError(
    `${name}: it has no zone ${quoted(zone)}, and ${quoted(header[column])} is of ${prefix}. Check --zone, or name the column.`,
  );
}

/** Some zones changed currency within a year. */
function requireOneCurrency(table: Table, price: number): void {
  const column = table.header.findIndex((name) => keyOf(name) === "currency");
  const priced = table.rows.filter((row) => !isMissing(row[price]));
  const codes = priced.flatMap((row) => /[A-Z]{3}$/.exec(textOf(row[column < 0 ? price : column]))?.[0] ?? []);
  if (new Set(codes).size <= 1) return;
  throw new InputError(
    `${table.name}: the prices are in ${listed([...new Set(codes)])}. Convert them, or keep the rows of one currency.`,
  );
}

function valuesOf(whole: Table, timing: Timing, column: number): Map<number, Value> {
  const readNumber = numberReader(whole, column);
  const table: Table = { ...whole, rows: [], rowNumbers: [] };
  const [moments, values]: [Moment[], number[]] = [[], []];
  for (const [index, row] of whole.rows.entries()) {
    const [moment, rowNumber] = [timing.momentOf(row), whole.rowNumbers[index]];
    if (!moment && isMissing(row[column])) continue;
    if (!moment) throw badTime(whole, timing, row, rowNumber);
    if (moment.offset === undefined && !timing.clock) {
      throw new InputError(
        `${place(whole, rowNumber, timing.columns.date[0])}: the file does not say its time zone. Name it, as in --time-zone Europe/Oslo or --time-zone UTC.`,
      );
    }
    moments.push(moment);
    values.push(readNumber(row[column], rowNumber));
    table.rows.push(row);
    table.rowNumbers.push(rowNumber);
  }
  const { readings, skipped } = placed(moments, values, timing.clock);
  const byStart = new Map<number, Value>();
  for (const { start, value, offset, index } of inEqualPieces(table, withLongSteps(readings, moments))) {
    const earlier = byStart.get(start);
    if (!earlier || Number.isNaN(earlier.value))
      byStart.set(start, { value, offset, rowNumber: table.rowNumbers[index] });
    else if (!Number.isNaN(value) && value !== earlier.value) {
      const rows = readings
        .filter((one) => one.start === start || one.index === index)
        .map((one) => table.rows[one.index]);
      const parts = whatParts(table, rows, [...allColumns(timing.columns), column]);
      throw new InputError(
        `${table.name}, rows ${earlier.rowNumber} and ${table.rowNumbers[index]}: two values, ${earlier.value} and ${value}, for one time. ${parts ? `${parts}, or with --zone.` : "Keep one series in the file; if this is a clock change, check --time-zone."}`,
      );
    }
  }
  if (readings.length > 0)
    timing.checkSpan(moments[readings[0].index].wall, moments[readings[readings.length - 1].index].wall);
  checkSummerTime(table, timing, readings, skipped, values);
  return byStart;
}

/** Intervals of stated lengths are cut to one length, so that a plain mean weighs each by its time. */
function* inEqualPieces(table: Table, readings: Reading[]): Generator<Reading> {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const piece = readings.reduce((common, { isStated, length }) => (isStated ? divisor(common, length) : common), HOUR);
  let count = 0;
  for (const reading of readings) {
    const length = reading.isStated ? reading.length : piece;
    count += length / piece;
    if (length > LONGEST_INTERVAL || count > MOST_VALUES) {
      throw new InputError(
        `${table.name}, row ${table.rowNumbers[reading.index]}: the intervals up to here are too long. Check their ends.`,
      );
    }
    for (let since = 0; since < length; since += piece)
      yield since === 0 ? reading : { ...reading, start: reading.start + since };
  }
}

/** A file with all 24 hours on the days of the changes may keep standard time, and its summer would be an hour off. */
function checkSummerTime(
  table: Table,
  { clock, stated }: Timing,
  readings: Reading[],
  skipped: number[],
  values: number[],
): void {
  const remedy = "If the file has no summer time, give it a fixed zone, as in --time-zone UTC+1";
  if (skipped.length > 0) {
    const where = `${table.name}, row ${table.rowNumbers[skipped[0]]}`;
    const what = `${counted(skipped.length, "reading")} in an hour that the clocks of ${clock?.name} skip`;
    const isFiller = (index: number): boolean => [0, values[index - 1], values[index + 1]].includes(values[index]);
    if (!stated && !skipped.every(isFiller))
      throw new InputError(`${where}: ${what}. ${remedy}. Otherwise delete that hour.`);
    warn(table.options, `${where}: left out ${what}. ${remedy}.`);
  }
  const afterGap = readings.find(
    ({ start, offset }, at) =>
      at > 0 &&
      offset < readings[at - 1].offset &&
      start - readings[at - 1].start > HOUR &&
      start - readings[at - 1].start <= 2 * HOUR,
  );
  if (afterGap && clock && !stated) {
    warn(
      table.options,
      `${table.name}, row ${table.rowNumbers[afterGap.index]}: the hour that the clocks of ${clock.name} repeat is there only once. ${remedy}.`,
    );
  }
}
