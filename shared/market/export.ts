import { InputError } from "../model/errors.ts";
import { anyStamp, timeCellOf } from "../series/time-column.ts";
import { type Clock, clockOf, offsetOfTag, zoneNamedIn } from "../series/time-zone.ts";
import { HOUR, marksEnds, notATime, parseStamp, type Stamp, settleDateOrder } from "../series/times.ts";
import { isMissing, listed, place, quoted, type Table, textOf } from "../tables/cells.ts";
import { isSynthetic, keyOf } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { numberReader } from "../tables/numbers.ts";
import { warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { counted } from "../text/numbers.ts";
import { findTimeColumn, findValueColumn, isEntsoe, isLoadForecast, isNyiso, wantedColumns } from "./layout.ts";
import type { ExportOptions, Quantity } from "./options.ts";
import { rowsOfFirstAuction, rowsOfZone } from "./zones.ts";

const MOST_ROWS = 2_000_000;

export interface Reading {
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
  /** The time zone that the file names. */
  clock?: Clock;
  /** By the instant at which they start. */
  readings: Map<number, Reading>;
  synthetic: boolean;
}

interface Row extends Stamp {
  value: number;
  rowNumber: number;
}

export async function readExport(file: InputFile, quantity: Quantity, options: ExportOptions): Promise<Export> {
  const whole = withHeader(await readTable(file, wantedColumns(options), options, { most: MOST_ROWS, of: "rows" }));
  const { table: ofZone, zone } = rowsOfZone(whole, options.zone);
  const table = rowsOfFirstAuction(ofZone);
  const time = findTimeColumn(table, options);
  const column = findValueColumn(table, quantity, time, options);
  const zoneName = timeZoneOf(table, time);
  const clock = zoneName === undefined ? undefined : clockOf(zoneName);
  if (quantity === "price") requireOneCurrency(table, column);
  const rows = readRows(table, time, column);
  return {
    name: file.name,
    column: table.header[column],
    isForecast: quantity === "load" && isLoadForecast(table, column),
    zone,
    clock,
    readings: placeInTime(table, time, rows, clock ?? (options.timeZone ? clockOf(options.timeZone) : undefined)),
    synthetic: isSynthetic(table),
  };
}

/** A bare series of time and value has no header: its first row is a reading. */
function withHeader(table: Table): Table {
  if (!table.header.some((name) => name.includes(":") && anyStamp(name))) return table;
  return {
    ...table,
    header: table.header.map((_, column) => `column ${column + 1}`),
    rows: [table.header, ...table.rows],
    rowNumbers: [table.rowNumbers[0] - 1, ...table.rowNumbers],
  };
}

/** From the header, else from a tag beside the first time, else from whose file it is. */
function timeZoneOf(table: Table, time: number): string | undefined {
  const [first] = table.rows;
  const tag = anyStamp(first[time])?.tag ?? textOf(first[tagColumnOf(table)] ?? "");
  return zoneNamedIn(table.header[time]) ?? (isNyiso(table) ? "America/New_York" : zoneNamedIn(tag));
}

function tagColumnOf(table: Table): number {
  return table.header.findIndex((name) => keyOf(name) === "timezone");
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

function readRows(table: Table, time: number, column: number): Row[] {
  const cells = table.rows.map(timeCellOf(table, time));
  const known = isNyiso(table) ? "mdy" : isEntsoe(table) ? "dmy" : undefined;
  const order = settleDateOrder(table, time, cells, known);
  const readNumber = numberReader(table, column);
  const tagColumn = tagColumnOf(table);

  const rows = table.rows.flatMap((row, index): Row[] => {
    const rowNumber = table.rowNumbers[index];
    const stamp = parseStamp(cells[index], order);
    if (!stamp && isMissing(row[column])) return [];
    if (!stamp) throw notATime(table, rowNumber, time, cells[index]);
    const tag = stamp.tag ?? (tagColumn < 0 ? undefined : textOf(row[tagColumn]).toUpperCase());
    const offset = stamp.offset ?? (tag === undefined ? undefined : offsetOfTag(tag));
    return [{ ...stamp, offset, value: readNumber(row[column], rowNumber), rowNumber }];
  });
  if (rows.length > 0 && rows[0].wall > rows[rows.length - 1].wall) rows.reverse();
  return rows;
}

function placeInTime(table: Table, time: number, rows: Row[], clock: Clock | undefined): Map<number, Reading> {
  const readings = new Map<number, Reading>();
  const name = table.header[time];
  const length = marksEnds(name, rows) ? shortestStep(rows) : 0;
  const skipped: number[] = [];
  for (const { wall: written, offset, value, rowNumber } of rows) {
    if (offset === undefined && !clock) {
      throw new InputError(
        `${place(table, rowNumber, time)}: the file does not say its time zone. Name it, as in --time-zone Europe/Oslo or --time-zone UTC.`,
      );
    }
    const wall = written - length;
    const instants = offset === undefined ? (clock as Clock).instantsOf(wall) : [wall - offset];
    // The hour that autumn repeats comes first in summer time, then in winter time.
    const instant = instants.find((candidate) => !readings.has(candidate)) ?? instants.at(-1);
    if (instant === undefined) {
      if (!Number.isNaN(value)) skipped.push(rowNumber);
      continue;
    }
    const earlier = readings.get(instant);
    if (!earlier || Number.isNaN(earlier.value)) {
      readings.set(instant, { value, offset: wall - instant, rowNumber });
    } else if (!Number.isNaN(value) && instants.every((candidate) => readings.get(candidate)?.value !== value)) {
      throw new InputError(
        `${table.name}, rows ${earlier.rowNumber} and ${rowNumber}: two values, ${earlier.value} and ${value}, for one time in the column ${quoted(name)}. Keep one series in the file; if this is a clock change, check --time-zone.`,
      );
    }
  }
  if (skipped.length > 0) {
    warn(
      table.options,
      `${table.name}, row ${skipped[0]}: left out ${counted(skipped.length, "reading")} in an hour that the clocks of ${clock?.name} skip. If the file has no summer time, give it a fixed zone such as UTC+1.`,
    );
  }
  return readings;
}

/** The length of a reading, up to an hour. */
function shortestStep(stamps: Stamp[]): number {
  const walls = Float64Array.from(new Set(stamps.map(({ wall }) => wall))).sort();
  return walls.reduce((least, wall, index) => (index > 0 ? Math.min(least, wall - walls[index - 1]) : least), HOUR);
}
