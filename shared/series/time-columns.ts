/** Finds the columns that together say when a row is. */

import { least, max, min } from "d3-array";
import { InputError } from "../model/errors.ts";
import { distinct, listed, quoted, type Table, textOf, truthOf } from "../tables/cells.ts";
import { anyOf, columnsNamed, keyOf, requireColumn, wordsOf } from "../tables/columns.ts";
import {
  clockIn,
  HOUR_NAME,
  isHourName,
  marksIn,
  PERIOD_NAME,
  periodIn,
  QUANTITY,
  SIDE_TIME,
  TIME_NAME,
  withColon,
  withoutRepeatMark,
} from "./time-words.ts";
import { zoneNamedIn } from "./time-zone.ts";
import { anyStamp, DAY, type Stamp } from "./times.ts";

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
  // A date with its time of day beside it tells more times apart than it does alone.
  const beside = candidates.every(({ hasClock }) => hasClock) ? undefined : findTimeOfDay(table, free);
  const perDay = beside ? distinct(table, beside.period ?? beside.clock?.[0] ?? 0).length : 1;
  const timesOf = ({ hasClock, count }: Candidate): number =>
    hasClock ? count : Math.min(count * perDay, table.rows.length);
  const best = candidates.find(({ column }) => column === named) ?? bestOf(table, candidates, timesOf, hints);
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
  const halfDay = holding((text) => /^[ap]\.?m\.?$/i.test(text));
  if (halfDay !== undefined) {
    throw new InputError(
      `${table.name}: ${quoted(table.header[halfDay])} has AM and PM apart from the time. Put them in one column, as in 1:00 PM.`,
    );
  }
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

function bestOf(
  table: Table,
  candidates: Candidate[],
  timesOf: (candidate: Candidate) => number,
  { usual = [], prefersLocal }: TimeHints,
): Candidate | undefined {
  const most = max(candidates, timesOf) ?? 0;
  const favourite = usual.flatMap((name) => candidates.filter(({ column }) => anyOf([name])(table.header[column])))[0]
    ?.column;
  return least(candidates, (candidate) => {
    const { column, hasClock, isZoned } = candidate;
    const name = table.header[column];
    const faults = [
      SIDE_TIME.test(name),
      !TIME_NAME.test(name) && /^\d+$/.test(textOf(table.rows[0][column])),
      timesOf(candidate) < most / 4,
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
  const isClock = (column: number, text: string): boolean =>
    clockIn(isHourName(header[column]) ? withColon(text) : text) !== undefined;
  const clocks = columns.filter(
    (column) => isMostly(table, column, (text) => isClock(column, text)) && !numbersOf(column).includes(25),
  );
  const start = clocks.find((column) => !isEnd(column));
  const counts = columns
    .filter(
      (column) =>
        [HOUR_NAME, PERIOD_NAME].some((name) => name.test(wordsOf(header[column]))) && !QUANTITY.test(header[column]),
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
  const period = least(
    counts.filter((column) => numbersOf(column).filter(Number.isNaN).length <= 4),
    (column) => -numbersOf(column).length - Number(column === hour) / 2,
  );
  return period === undefined ? undefined : { period };
}

/** Judged by the first cells, of which a few may be notes or totals. */
function isMostly(table: Table, column: number, test: (text: string) => boolean): boolean {
  const cells = table.rows.slice(0, 50).map((row) => textOf(row[column]));
  return cells.length > 0 && cells.filter(test).length >= cells.length / 2;
}
