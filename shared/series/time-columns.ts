/** Finds the columns that together say when a row is. */

import { least, max, min } from "d3-array";
import { InputError } from "../model/errors.ts";
import { type Cell, distinct, listed, quoted, type Table, textOf, truthOf } from "../tables/cells.ts";
import { anyOf, columnsNamed, keyOf, requireColumn, wordsOf } from "../tables/columns.ts";
import type { Marks } from "./options.ts";
import { zoneNamedIn } from "./time-zone.ts";
import { anyStamp, DAY, parseStamp, type Stamp } from "./times.ts";

export const TIME_NAME =
  /time|date|mtu|period|hour|interval|utc|zeit|datum|dato|fecha|hora|\b(from|start|end|tid|ts|data|ora|year|month|day)\b/i;
/** Times of something else than the reading. */
export const SIDE_TIME = /update|creat|publi|changed|modif|issued/i;
const QUANTITY = /price|load|demand|consum|(?<![a-z])[kmg]?wh?(?![a-z])/i;
const END =
  /\b(end(ing|e|s)?|until|to|bis|he|fin|fine|hasta|til|tot|slutt?|eind)\b|\b(interval|period|hour|time)end|\bend(time|date)|\beind(tijd|datum)/;
const START =
  /\b(start(ing)?|begin(ning|n)?|from|von|hb|d[eé]but|inicio|inizio|desde|fra|van)\b|\b(interval|period|hour|time)(start|begin)|\bstart(time|date)/;
const HOUR_NAME =
  /\b(\w*hours?|hour\w+|hr|he|hb|time|uhrzeit|stunde|tid|timme|tunti|klokkeslett|heure|h?ora|uur|godzina|hodina)\b/;
const PERIOD_NAME = /period|interval|slot|quarter|block|\b(sp|tp|ptu|isp|hh|qh)\b|時刻|コマ/;
const DATE_PARTS = [
  /^(year|yyyy|jahr|año|ano|anno|année|år)$/,
  /^(month|monat|mes|mês|mese|mois|måned)$/,
  /^(day|tag|d[ií]a|giorno|jour|dag)$/,
];

export interface TimeColumns {
  /** A whole time or a date; or year, month and day. */
  date: number[];
  /** The time of day as a clock, or as hour and minute. */
  clock?: number[];
  /** The number of the hour, half hour or quarter in its day, and of a part of that hour. */
  period?: number;
  part?: number;
  /** The interval's end or its length. */
  end?: number;
  duration?: number;
  /** A yes or no that tells the two passes of autumn's repeated hour apart. */
  flag?: number;
  /** A zone's abbreviation or an offset. */
  zone?: number;
}

export interface TimeHints {
  timeColumn?: string;
  /** Names to take before all others, the likeliest first. */
  usual?: string[];
  /** Whether a column in local time is better than one in UTC. */
  prefersLocal?: boolean;
  /** Columns that hold something else. */
  taken?: number[];
}

export function marksIn(name: string): Marks | undefined {
  const words = wordsOf(name);
  return START.test(words) ? "start" : END.test(words) ? "end" : undefined;
}

/** Without the `*`, `X`, `A` or `B` that tells the passes of a repeated hour apart, as in `02X` and `2B:00`. */
export function withoutRepeatMark(text: string): string {
  return text.replace(/(?<=\d) ?[*xab](?=$|:\d\d)/i, "");
}

export function isSecondPass(text: string): boolean {
  return /\d ?[*xb]($|:\d\d)/i.test(text);
}

/** A time of day, or the first of a span of two. A workbook stores one as that time on its day zero. */
export function clockIn(cell: Cell): Stamp | undefined {
  const text = withoutRepeatMark(textOf(cell))
    .replace(/^1899-12-31T00:00:00$/, "24:00")
    .replace(/^1899-12-3[01]T/, "");
  if (!/^\d\d?(:\d\d| ?[ap]m)/i.test(text)) return undefined;
  return parseStamp(`1970-01-01 ${text.replace(/^(\d\d?:\d\d(?: ?[ap]m)?) ?[-–] ?\d\d?:\d\d.*$/i, "$1")}`, "dmy");
}

/** A period's number, or the first of a span of hours such as `0 - 1`. */
export function periodIn(cell: Cell): number {
  return Number(/^(?:HE? ?)?(\d{1,3})(?::00|[.,]0|\s?[-–]\s?\d\d?)?$/i.exec(withoutRepeatMark(textOf(cell)))?.[1]);
}

/** The length of periods of which a day, of 23 to 25 hours, has this many. */
export function minutesOfPeriods(count: number): number | undefined {
  return [60, 30, 15, 10, 5].find((minutes) => [23, 24, 25].includes((count * minutes) / 60));
}

export function isHourName(name: string): boolean {
  return HOUR_NAME.test(wordsOf(name)) && !/half|quarter/i.test(name);
}

export function allColumns({ date, clock = [], ...single }: TimeColumns): number[] {
  return [...date, ...clock, ...Object.values(single)].filter((column) => column !== undefined);
}

interface Candidate {
  column: number;
  hasClock: boolean;
  isZoned: boolean;
  count: number;
}

export function findTimeColumns(table: Table, hints: TimeHints): TimeColumns {
  const named =
    hints.timeColumn === undefined ? undefined : requireColumn(table, hints.timeColumn, "Check --time-column.");
  const free = [...table.header.keys()].filter((column) => !hints.taken?.includes(column));
  const candidates = free.flatMap((column) => candidateOf(table, column, column === named) ?? []);
  const parts = DATE_PARTS.map((name) => table.header.findIndex((header) => name.test(wordsOf(header))));
  const best = candidates.find(({ column }) => column === named) ?? bestOf(table, candidates, hints);
  // A named column may be the clock or the period beside a date.
  const isBeside = named !== undefined && named !== best?.column;
  if (!best && parts.includes(-1)) {
    if (named !== undefined) return { date: [named] };
    throw new InputError(
      `${table.name}: no column holds times such as 2025-01-31 13:00. The columns are ${listed(table.header)}. Name it with --time-column.`,
    );
  }
  const date = best ? [best.column] : parts;
  const others = free.filter((column) => !date.includes(column) && !SIDE_TIME.test(table.header[column]));
  const holding = (test: (text: string) => boolean, name = /(?:)/): number | undefined =>
    others.find((column) => name.test(wordsOf(table.header[column])) && isMostly(table, column, test));
  const common = {
    duration: holding((text) => /^PT\d+[HMS]$/.test(text)),
    flag: holding((text) => truthOf(text) !== undefined, /\bdst|repeated|summer ?time|daylight/),
    zone: holding(() => true, /^(time ?zone|tz|utc ?offset)$/),
  };
  const timeOfDay = best?.hasClock ? undefined : findTimeOfDay(table, isBeside ? [named] : others);
  if (timeOfDay) return { date, ...timeOfDay, ...common };
  if (isBeside) return { date: [named] };
  if (!best?.hasClock && !(best?.count === 1 && /:|^\d{9,}$/.test(String(table.rows[0][date[0]])))) {
    throw new InputError(
      `${table.name}: the column ${quoted(table.header[date[0]])} has dates but no time of day that can be read. Use hourly or finer readings, with date and time in one column, as in 2025-01-31 13:00.`,
    );
  }
  const isEnd = (column: number): boolean => marksIn(table.header[column]) === "end";
  const end = candidates.find(
    (other) =>
      other.hasClock && isEnd(other.column) && other.isZoned === best?.isZoned && other.count >= best.count / 2,
  );
  return { date, end: isEnd(date[0]) ? undefined : end?.column, ...common };
}

function candidateOf(table: Table, column: number, isNamed: boolean): Candidate | undefined {
  const name = table.header[column];
  const stampOf = (text: string): Stamp | undefined => anyStamp(withoutRepeatMark(text));
  if (!isMostly(table, column, (text) => stampOf(text) !== undefined)) return undefined;
  const cells = distinct(table, column);
  // A load of 45,000 MW would pass for a spreadsheet's date.
  const isBareNumber = cells.slice(0, 50).some((cell) => /^\d+([.,]\d+)?$/.test(cell));
  if (isBareNumber && !isNamed && (QUANTITY.test(name) || !(TIME_NAME.test(name) || column === 0))) return undefined;
  const first = cells.slice(0, 50).map(stampOf).find(Boolean);
  return {
    column,
    hasClock: cells.some((cell) => (stampOf(cell)?.wall ?? 0) % DAY !== 0),
    isZoned: first?.offset !== undefined || /^UTC/.test(zoneNamedIn(name) ?? ""),
    count: cells.length,
  };
}

function bestOf(table: Table, candidates: Candidate[], { usual = [], prefersLocal }: TimeHints): Candidate | undefined {
  const most = max(candidates, ({ count }) => count) ?? 0;
  const favourite = usual.flatMap((name) => candidates.filter(({ column }) => anyOf([name])(table.header[column])))[0]
    ?.column;
  return least(candidates, ({ column, hasClock, isZoned, count }) => {
    const name = table.header[column];
    const faults = [
      SIDE_TIME.test(name),
      !TIME_NAME.test(name) && /^\d+$/.test(textOf(table.rows[0][column])),
      count < most / 4,
      prefersLocal && column !== favourite,
      !hasClock,
      prefersLocal ? isZoned : !isZoned,
      marksIn(name) === "end",
      column !== favourite,
    ];
    return faults.reduce((rank, fault) => 2 * rank + Number(Boolean(fault)), 0);
  });
}

function findTimeOfDay(
  table: Table,
  columns: number[],
): Pick<TimeColumns, "clock" | "end" | "period" | "part"> | undefined {
  const { header } = table;
  const numbersOf = (column: number): number[] => distinct(table, column).map(periodIn);
  const isEnd = (column: number): boolean => marksIn(header[column]) === "end";
  const clocks = columns.filter(
    (column) => isMostly(table, column, (text) => clockIn(text) !== undefined) && !numbersOf(column).includes(25),
  );
  const start = clocks.find((column) => !isEnd(column));
  const counts = columns
    .filter(
      (column) =>
        (isHourName(header[column]) || PERIOD_NAME.test(wordsOf(header[column]))) && !QUANTITY.test(header[column]),
    )
    .filter((column) => isMostly(table, column, (text) => periodIn(text) <= 300));
  const parts = counts.filter(
    (column) =>
      !isHourName(header[column]) && min(numbersOf(column)) === 1 && [2, 4, 12].includes(max(numbersOf(column)) ?? 0),
  );
  const hour = counts.find((column) => isHourName(header[column]));
  if (hour !== undefined && parts.length > 0 && (clocks.length === 0 || clocks.includes(hour)))
    return { period: hour, part: parts[0] };
  if (clocks.length > 0)
    return { clock: [start ?? clocks[0]], end: start === undefined ? undefined : clocks.find(isEnd) };
  const [minute] = columnsNamed(table, (name) => /^min(ute|uto)?s?$/.test(keyOf(name)));
  if (hour !== undefined && minute !== undefined) return { clock: [hour, minute] };
  const period = least(counts, (column) => -numbersOf(column).length - Number(column === hour) / 2);
  return period === undefined ? undefined : { period };
}

/** Judged by the first cells, of which a few may be notes or totals. */
function isMostly(table: Table, column: number, test: (text: string) => boolean): boolean {
  const cells = table.rows.slice(0, 50).map((row) => textOf(row[column]));
  return cells.length > 0 && cells.filter(test).length >= cells.length / 2;
}
