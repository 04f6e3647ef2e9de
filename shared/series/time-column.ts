import { InputError } from "../model/errors.ts";
import { type Cell, quoted, type Table, textOf } from "../tables/cells.ts";
import { DAY, isoDate, parseStamp, type Stamp } from "./times.ts";

/** A time of day or a span of two. A workbook stores a time of day as that time on its day zero. */
const CLOCK = /^(?:1899-12-3[01]T)?(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)(?: ?[-–] ?\d\d?:\d\d)?$/i;
const HOUR_NAME = /^(start[ _]?|delivery[ _]?)?(time|hours?|hr|he|uhrzeit|stunde|tid|klokkeslett|heure)(?![a-z])/i;

/** A cell's time in whichever order of day and month fits: enough to tell times from other things. */
export function anyStamp(cell: Cell): Stamp | undefined {
  return parseStamp(cell, "dmy") ?? parseStamp(cell, "mdy");
}

/**
 * Gives a row's time as one cell. Where `column` holds dates alone, the time of day comes from another column: a
 * clock, or hours counted from 0 to 23 or from 1 to 24.
 */
export function timeCellOf(table: Table, column: number): (row: Cell[]) => Cell {
  const alone = (row: Cell[]): Cell => row[column];
  if (table.rows.some((row) => (anyStamp(row[column])?.wall ?? 0) % DAY !== 0)) return alone;
  const dated = table.rows.filter((row) => anyStamp(row[column]));
  if (dated.length === 0) return alone;

  for (const [other, name] of table.header.entries()) {
    if (other === column) continue;
    const clockOf = (row: Cell[]): string | undefined => CLOCK.exec(textOf(row[other]))?.[1];
    const hourOf = (row: Cell[]): number =>
      Number(/^(\d\d?)(?::00|[.,]0|\s?[-–]\s?\d\d?)?$/.exec(textOf(row[other]))?.[1]);
    const hours = new Set(dated.map(hourOf));
    if (dated.every(clockOf) && !hours.has(24) && !/end/i.test(name)) {
      return (row) => `${dateOf(row[column])} ${clockOf(row) ?? row[other]}`;
    }
    if (!HOUR_NAME.test(name)) continue;
    if (hours.has(0) !== hours.has(24))
      return (row) => `${dateOf(row[column])} ${hourOf(row) - Number(hours.has(24))}:00`;
    throw new InputError(
      `${table.name}: nothing shows whether the column ${quoted(name)} counts hours from 0 or from 1. Write date and time in one column, as in 2025-01-31 13:00.`,
    );
  }
  // The top of a file that is sorted by time can be all one midnight.
  const cells = new Set(dated.map(alone));
  if (cells.size === 1 && /:|^\d+$/.test(String(dated[0][column]))) return alone;
  throw new InputError(
    `${table.name}: the column ${quoted(table.header[column])} has dates but no time of day that can be read. Use hourly or finer readings, with date and time in one column, as in 2025-01-31 13:00.`,
  );
}

/** Whether some row is at midnight, which alone shows whether a file's hours run from 0 to 23 or from 1 to 24. */
export function showsMidnight(table: Table, column: number): boolean {
  const distinct = (other: number): string[] => [...new Set(table.rows.map((row) => row[other]))].map(textOf);
  const atMidnight = distinct(column)
    .flatMap((cell) => anyStamp(cell) ?? [])
    .map(({ wall }) => wall % DAY === 0);
  const hours = table.header.findIndex(
    (name, other) => other !== column && (HOUR_NAME.test(name) || CLOCK.test(textOf(table.rows[0]?.[other] ?? ""))),
  );
  if (hours < 0 || atMidnight.includes(false)) return atMidnight.includes(true);
  return distinct(hours).some((cell) => /^(1899-12-3[01]T)?(00?|24)(:00.*|[.,]0|\s?[-–].*)?$|^12:00.*am$/i.test(cell));
}

function dateOf(cell: Cell): string {
  const text = String(cell).trim();
  const serial = /^\d+(\.0+)?$/.test(text) ? anyStamp(text) : undefined;
  return serial ? isoDate(serial.wall / DAY) : text.replace(/[T ]0?0:00.*/, "");
}
