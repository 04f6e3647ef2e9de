import { InputError } from "../../errors.ts";
import { type Cell, isBlank, quoted, type Table } from "./cells.ts";
import { DAY, isoDate, parseStamp, type Stamp } from "./times.ts";

/** A workbook stores a time of day as that time on its day zero. */
const CLOCK = /^(?:1899-12-3[01]T)?(\d\d?:\d\d.*)$/;
const CLOCK_NAME = /^(start[ _]?|delivery[ _]?)?(time|hour|hr|he|uhrzeit|stunde|tid|klokkeslett|heure)(?![a-z])/i;

/** A cell's time in whichever order of day and month fits: enough to tell times from other things. */
export function anyStamp(cell: Cell): Stamp | undefined {
  return parseStamp(cell, "dmy") ?? parseStamp(cell, "mdy");
}

/**
 * Gives a row's time as one cell. Where `column` holds dates alone, the time of day comes from another column: a
 * clock, or hours counted from 0 to 23 or from 1 to 24.
 */
export function timeCellOf(table: Table, column: number): (row: Cell[]) => Cell {
  const atMidnight = (row: Cell[]): boolean => (anyStamp(row[column])?.wall ?? 0) % DAY === 0;
  if (!table.rows.every(atMidnight)) return (row) => row[column];
  const filled = table.rows.filter((row) => anyStamp(row[column]));
  const dateOf = (row: Cell[]): string => {
    const text = String(row[column]).trim();
    const serial = /^[\d.]+$/.test(text) && !/\..*\./.test(text) ? anyStamp(text) : undefined;
    return serial ? isoDate(serial.wall / DAY) : text.replace(/[T ]0?0:00.*/, "");
  };

  for (const [other, name] of table.header.entries()) {
    if (other === column || filled.length === 0) continue;
    const clockOf = (row: Cell[]): string | undefined => CLOCK.exec(String(row[other]).trim())?.[1];
    if (filled.every(clockOf) && !/end/i.test(name)) return (row) => `${dateOf(row)} ${clockOf(row) ?? row[other]}`;
    if (!CLOCK_NAME.test(name)) continue;
    const hourOf = (row: Cell[]): number =>
      isBlank(row[other]) ? NaN : Number(String(row[other]).replace(/:00$/, ""));
    const hours = new Set(filled.map(hourOf));
    if (hours.has(0) !== hours.has(24)) return (row) => `${dateOf(row)} ${hourOf(row) - Number(hours.has(24))}:00`;
    throw new InputError(
      `${table.name}: nothing shows whether the column ${quoted(name)} counts hours from 0 or from 1. Write date and time in one column, as in 2025-01-31 13:00.`,
    );
  }
  if (
    filled.every(
      (row) => /:|^[\d.,]{9,}$/.test(String(row[column])) && !/^\d\d\.\d\d\.\d{4}$/.test(String(row[column])),
    )
  ) {
    return (row) => row[column];
  }
  throw new InputError(
    `${table.name}: the column ${quoted(table.header[column])} has dates but no time of day. Use hourly or finer readings.`,
  );
}
