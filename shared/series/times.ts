import { InputError } from "../model/errors.ts";
import { type Cell, detached, place, quoted, type Table } from "../tables/cells.ts";
import { type DateOrder, spellOption, warn } from "../tables/options.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A time as a file writes it. */
export interface Stamp {
  /** The date and the clock as written, in milliseconds, counted as though they were UTC. */
  wall: number;
  /** How far that clock is ahead of UTC, in milliseconds, if the stamp says. */
  offset?: number;
  /** A zone's abbreviation after the time, such as `CEST`. */
  tag?: string;
  /** Set if the clock says 24:00. */
  endsDay?: true;
}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DATE = String.raw`(\d{1,4}|[a-z]{3,9})([-/. ])\s*(\d{1,2}|[a-z]{3,9})[-/.,]?\s*(?<=\D)(\d{1,4})\.?`;
const CLOCK = String.raw`(\d{1,2})(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)?\s*([ap]m)?`;
const ZONE = String.raw`(?:(?:utc|gmt)?([-+])(\d\d?):?(\d\d)?|\(?([a-z]{1,5}(?:/[a-z]{3,5})?)\)?)?(?:\[.*\])?`;
const STAMP = new RegExp(String.raw`^${DATE}(?:(?:t|,?\s+)${CLOCK}\s*${ZONE})?$`, "i");

const LONGEST_STAMP = 120;
const MOST_REMEMBERED = 100_000;
/** Each household's file has the same times as the last. */
const remembered = { dmy: new Map<Cell, Stamp>(), mdy: new Map<Cell, Stamp>() };

/** The time in a cell, or the start of an interval "from - to". Undefined if it is none. */
export function parseStamp(cell: Cell, order: DateOrder): Stamp | undefined {
  const known = remembered[order];
  if (known.has(cell)) return known.get(cell);
  const stamp = String(cell).length > LONGEST_STAMP ? undefined : stampIn(cell, order);
  if (known.size >= MOST_REMEMBERED) known.clear();
  if (stamp) known.set(detached(cell), stamp);
  return stamp;
}

function stampIn(cell: Cell, order: DateOrder): Stamp | undefined {
  const text = startOf(cell);
  if (/^\d+([.,]\d+)?$/.test(text)) return stampOfNumber(text);
  const match = STAMP.exec(text);
  if (!match) return undefined;
  const [, first, , second, third, hours = "0", minutes = "0", seconds = "0", half, sign, ahead, aheadMinutes, tag] =
    match;
  const monthFirst = /^\D/.test(first) || (order === "mdy" && /^\d/.test(second));
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : [third.length === 2 ? `20${third}` : third, monthFirst ? first : second, monthFirst ? second : first];
  const monthIndex = /^\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3).toLowerCase());
  const date = new Date(Date.UTC(Number(year), monthIndex, Number(day)));
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const clock = hour * HOUR + Number(minutes) * 60_000 + Number(seconds) * 1000;
  if (!/^(19[7-9]|20\d)\d$/.test(year) || date.getUTCMonth() !== monthIndex || clock > DAY || Number(minutes) > 59)
    return undefined;
  const wall = date.getTime() + clock;
  const written: Stamp = clock === DAY ? { wall, endsDay: true } : { wall };
  if (sign) {
    const size = Number(ahead) * HOUR + Number(aheadMinutes ?? 0) * 60_000;
    return size > 14 * HOUR ? undefined : { ...written, offset: sign === "-" ? 0 - size : size };
  }
  if (!tag) return written;
  return /^(z|utc|gmt)$/i.test(tag) ? { ...written, offset: 0 } : { ...written, tag: tag.toUpperCase() };
}

/** A cell's time in whichever order of day and month fits: enough to tell times from other things. */
export function anyStamp(cell: Cell): Stamp | undefined {
  return parseStamp(cell, "dmy") ?? parseStamp(cell, "mdy");
}

/** What follows the start of an interval "from - to": a time, or a time of day alone. */
export function endOf(cell: Cell): string | undefined {
  const match =
    /\s(?:[-–—]|to)\s+(\d.*)$|(?<=:\d\d(?:Z|[-+]\d\d:\d\d)?)\/(\d{4}-.*)$|^(?:\d\d?[./]\d\d?[./]\d+ )?\d\d?:\d\d[-–](\d\d?:\d\d)$/.exec(
      String(cell).trim(),
    );
  return match?.slice(1).find(Boolean);
}

function startOf(cell: Cell): string {
  return (
    String(cell)
      .trim()
      .replace(/\s+(?:[-–—]|to)\s+\d.*$|(?<=:\d\d(?:Z|[-+]\d\d:\d\d)?)\/\d{4}-.*$/, "")
      // After a date with dots or slashes, 04:00-05:00 is an hour and not an offset from UTC.
      .replace(/^(\d\d?[./]\d\d?[./]\d+ \d\d?:\d\d)[-–]\d\d?:\d\d$/, "$1")
      .replace(/^(\d{4})(\d\d)(\d\d)[T ](\d\d):?(\d\d):?(\d\d)?/, (_, y, m, d, h, min, s = "00") => {
        return `${y}-${m}-${d} ${h}:${min}:${s}`;
      })
  );
}

/** A spreadsheet's days since 1900, digits as in 202102010600, or Unix time. Their ranges do not overlap. */
function stampOfNumber(text: string): Stamp | undefined {
  const digits = /^(20\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?$/.exec(text);
  if (digits) {
    const [, year, month, day, hour = "00", minute = "00"] = digits;
    return parseStamp(`${year}-${month}-${day} ${hour}:${minute}`, "dmy");
  }
  const value = Number(text.replace(",", "."));
  // Serial numbers are often saved with five decimals, which is good to a second or so.
  if (value >= 32_874 && value < 73_051) return { wall: Math.round((value - 25_569) * 1440) * 60_000 };
  const unit = [1e-3, 1, 1e3, 1e6].find((perMillisecond) => value / perMillisecond < 2e12);
  return unit && value / unit > 6e11 ? { wall: Math.round(value / unit), offset: 0 } : undefined;
}

/** Whether a date begins with a day or a month. Dates with dots are day first wherever they are in use. */
export function mayBeEitherOrder(cell: Cell): boolean {
  return /^\s*\d\d?[-/ ]+\d/.test(String(cell));
}

/** The order of day and month, if some cell can be read in one order only. */
export function orderShownBy(cells: Iterable<Cell>): DateOrder | undefined {
  for (const cell of cells) {
    if (!/^\s*\d\d?[-/. ]+\d/.test(String(cell))) continue;
    const dayFirst = parseStamp(cell, "dmy") !== undefined;
    if (dayFirst !== (parseStamp(cell, "mdy") !== undefined)) return dayFirst ? "dmy" : "mdy";
  }
  return undefined;
}

/**
 * The order of day and month in a column of these cells: what the dates show, else the user's option, else the one
 * order in which all days follow one another, else the order that is `known` of the file's origin.
 */
export function settleDateOrder(table: Table, column: number, cells: Cell[], known?: DateOrder): DateOrder {
  const order = orderShownBy(cells) ?? table.options.dateOrder;
  if (order) return order;
  const ambiguous = cells.find(
    (cell) => mayBeEitherOrder(cell) && parseStamp(cell, "dmy")?.wall !== parseStamp(cell, "mdy")?.wall,
  );
  if (ambiguous === undefined) return "dmy";
  const [dayFirst, monthFirst] = (["dmy", "mdy"] as const).map((candidate) => {
    const days = new Set(cells.flatMap((cell) => parseStamp(cell, candidate) ?? []).map(dayOfStamp));
    return {
      unbroken: days.size > 1 && Math.max(...days) - Math.min(...days) === days.size - 1,
      reading: `${isoDate(dayOfStamp(parseStamp(ambiguous, candidate) as Stamp))} (${spellOption(table.options, "dateOrder", candidate)})`,
    };
  });
  const unbroken = dayFirst.unbroken === monthFirst.unbroken ? undefined : dayFirst.unbroken ? "dmy" : "mdy";
  if (known && (unbroken ?? known) === known) return known;
  const where = `${table.name}, column ${quoted(table.header[column])}: ${quoted(ambiguous)}`;
  if (!unbroken) {
    throw new InputError(
      `${where} is ambiguous, as nothing in the file shows whether the day or the month comes first. Say whether it is ${dayFirst.reading} or ${monthFirst.reading}.`,
    );
  }
  const [taken, other] = dayFirst.unbroken ? [dayFirst, monthFirst] : [monthFirst, dayFirst];
  warn(
    table.options,
    `${where} was read as ${taken.reading}, not ${other.reading}, so that the days follow one another.`,
  );
  return unbroken;
}

export function notATime(table: Table, rowNumber: number, column: number, cell: Cell): InputError {
  return new InputError(
    `${place(table, rowNumber, column)}: ${quoted(cell)} is not a date and time like the others. Write it as 2025-01-31 13:00.`,
  );
}

/** Days since 1970-01-01. */
function dayOfStamp({ wall }: Stamp): number {
  return Math.floor(wall / DAY);
}

export function isoDate(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** Day 0 was a Thursday. */
export function isWeekend(day: number): boolean {
  return day % 7 === 2 || day % 7 === 3;
}

/** A wall time as `2024-01-15T17:00`. */
export function isoMinute(wall: number): string {
  return new Date(wall).toISOString().slice(0, 16);
}

/** Quicker than a remainder, on numbers as large as these. */
export function floorTo(time: number, step: number): number {
  return Math.floor(time / step) * step;
}
