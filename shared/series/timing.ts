/** Works out how a file writes its times, and reads each row's. */

import { InputError } from "../model/errors.ts";
import { type Cell, detached, quoted, type Rows, type Table, textOf, truthOf } from "../tables/cells.ts";
import { type DateOrder, warn } from "../tables/options.ts";
import type { Operator } from "./operators.ts";
import type { Marks, SeriesOptions } from "./options.ts";
import { numberingOf, type Period } from "./periods.ts";
import { type Moment, shortestStep } from "./place.ts";
import { zoneAbove } from "./preamble.ts";
import {
  allColumns,
  clockIn,
  findTimeColumns,
  isSecondPass,
  marksIn,
  periodIn,
  type TimeColumns,
  type TimeHints,
  withoutRepeatMark,
} from "./time-columns.ts";
import { type Clock, clockOf, offsetOfTag, zoneNamedIn } from "./time-zone.ts";
import {
  anyStamp,
  DAY,
  endOf,
  HOUR,
  isoMinute,
  MINUTE,
  mayBeEitherOrder,
  notATime,
  orderShownBy,
  parseStamp,
  type Stamp,
  settleDateOrder,
} from "./times.ts";

const HOUR_SPAN = /^\d\d? ?[-–] ?(\d\d?)$/;

export interface Timing {
  columns: TimeColumns;
  /** The time zone that the file or its operator names. */
  stated?: Clock;
  /** The zone of times that have no offset: that one, or else the user's. */
  clock?: Clock;
  /** How the times were read, in words. */
  note: string;
  /** Whether readings are less than a minute apart. */
  countsSeconds: boolean;
  /** The same for rows with the same time. */
  keyOf(row: Cell[]): Cell;
  /** Undefined if the row has no time. */
  momentOf(row: Cell[]): Moment | undefined;
  /** Refuses a file whose first and last times leave it open what they mark. */
  checkSpan(first: number, last: number): void;
}

/** `again` gives all the rows of a file of which `head` is only the top, should that not show enough. */
export async function timingOf(
  head: Table,
  operator: Operator | undefined,
  options: SeriesOptions & TimeHints,
  again?: () => Promise<AsyncIterable<Rows>>,
): Promise<Timing> {
  const { columns, keyOf, rows } = await survey(head, options, again);
  const table = { ...head, rows };
  const [date] = columns.date;
  const main = columns.period ?? columns.clock?.[0] ?? date;
  const names = [...new Set([...columns.date, ...(columns.clock ?? []), main])].map((column) => head.header[column]);
  const order =
    columns.date.length > 1
      ? "dmy"
      : settleDateOrder(
          table,
          date,
          rows.map((row) => row[date]),
          operator?.dateOrder,
        );
  const stampOf = stampReader(columns, order);
  const stamps = rows.flatMap((row) => stampOf(row) ?? []);
  const step = shortestStep(stamps.map(({ wall }) => wall));

  const tagOf = (row: Cell[], stamp?: Stamp): string => stamp?.tag ?? textOf(row[columns.zone ?? -1] ?? "");
  const zoneName =
    zoneNamedIn(names.join(" ")) ?? operator?.timeZone ?? zoneNamedIn(tagOf(rows[0], stamps[0])) ?? zoneAbove(head);
  const stated = zoneName === undefined ? undefined : clockOf(zoneName);
  const assumed = options.timeZone ?? operator?.usualZone;
  const clock = stated ?? (assumed === undefined ? undefined : clockOf(assumed));

  const isSpan =
    columns.end !== undefined || endOf(rows[0][main]) !== undefined || HOUR_SPAN.test(textOf(rows[0][main]));
  const lateMidnight = columns.clock !== undefined && endsWithMidnight(stamps);
  const midnights = stamps.filter(({ wall }) => wall % DAY === 0);
  const runsTo24 =
    columns.period === undefined &&
    (lateMidnight || (midnights.length > 0 && midnights.every(({ endsDay }) => endsDay)));
  const said = isSpan
    ? "start"
    : (marksIn(head.header[main]) ??
      marksIn(head.header[date]) ??
      (step < HOUR ? operator?.fineStamp : undefined) ??
      operator?.stamp);
  const marks: Marks | undefined = said ?? options.stamp ?? (runsTo24 ? "end" : undefined);
  if (said && options.stamp && said !== options.stamp) {
    warn(
      options,
      `${head.name}: its times are the ${said}s of their intervals, so --stamp ${options.stamp} was not applied to it.`,
    );
  }

  const periodOf = (row: Cell[], { wall }: Stamp): Period => ({
    day: wall,
    number: periodIn(row[main]),
    part: columns.part === undefined ? undefined : periodIn(row[columns.part]),
  });
  const isPeriod = ({ day, number, part = 1 }: Period): boolean => day % DAY === 0 && number >= 0 && part >= 1;
  const numbering =
    columns.period === undefined
      ? undefined
      : numberingOf(
          rows
            .flatMap((row) => [stampOf(row)].flatMap((stamp) => (stamp ? periodOf(row, stamp) : [])))
            .filter(isPeriod),
          {
            file: head.name,
            name: head.header[main],
            marks,
            minutes: operator?.periodMinutes,
            clock,
          },
        );
  // An end may be written as the interval's last minute, as in 00:14.
  const lastMinute = marks === "end" && stamps.every(({ wall }) => wall % (5 * MINUTE) === 4 * MINUTE) ? MINUTE : 0;

  const plainMoment = (row: Cell[]): Moment | undefined => {
    const stamp = stampOf(row);
    if (!stamp) return undefined;
    const offset = stamp.offset ?? offsetOfTag(tagOf(row, stamp).toUpperCase());
    if (numbering) {
      const period = periodOf(row, stamp);
      if (!isPeriod(period)) return undefined;
      const hours = Number(HOUR_SPAN.exec(textOf(row[main]))?.[1]) - period.number;
      return {
        offset: columns.zone === undefined ? undefined : offset,
        ...numbering.momentOf(period),
        ...(hours > 1 && { length: hours * HOUR, isByClock: true }),
      };
    }
    const wall = stamp.wall + lastMinute + (lateMidnight && stamp.wall % DAY === 0 && !stamp.endsDay ? DAY : 0);
    return { wall, offset, isEnd: marks === "end", ...lengthOf(row, stamp, columns, main, order) };
  };
  const isFlagged = (row: Cell[]): boolean | undefined => truthOf(row[columns.flag ?? -1] ?? "");
  // A flag marks either the repeated hour alone, or all of summer time and so the first pass.
  const flagsSummer =
    columns.flag !== undefined && rows.some((row) => isFlagged(row) && (plainMoment(row)?.wall ?? 0) % DAY > 4 * HOUR);
  const hasOffsets = !numbering && stamps.every(({ offset }) => offset !== undefined);
  const zone = hasOffsets
    ? stamps.every(({ offset }) => offset === 0)
      ? "in UTC"
      : "with their offsets"
    : clock
      ? `in ${clock.name}`
      : "as written";
  const kind = numbering
    ? `${numbering.length / MINUTE}-minute periods from ${numbering.first}`
    : `${marks ?? "start"}s`;

  return {
    columns,
    stated,
    clock,
    note: `${names.map(quoted).join(" and ")} as ${kind}, ${zone}`,
    countsSeconds:
      !numbering &&
      stamps.length > 10 &&
      stamps.filter((stamp, index) => index > 0 && Math.abs(stamp.wall - stamps[index - 1].wall) < 50_000).length >
        0.9 * stamps.length &&
      new Set(stamps.map(({ wall }) => Math.round(wall / MINUTE) % 5)).size > 3,
    keyOf,
    momentOf(row: Cell[]): Moment | undefined {
      const moment = plainMoment(row);
      const isSecond =
        isSecondPass(String(row[main])) || (columns.flag !== undefined && isFlagged(row) === !flagsSummer);
      return moment && isSecond ? { ...moment, isSecond } : moment;
    },
    checkSpan(first: number, last: number): void {
      // Days of UTC, moved to a clock an hour ahead, run from 01:00 to 00:00 too.
      const isUtcDay = stamps[0]?.offset === step;
      if (marks || numbering || isUtcDay || last % DAY !== 0 || first % DAY !== step % DAY || stamps.length < 12)
        return;
      throw new InputError(
        `${head.name}: its times run from ${isoMinute(first)} to ${isoMinute(last)}, as the ends of intervals would, but nothing says that they are. Give --stamp end or --stamp start.`,
      );
    },
  };
}

/** The time columns, and a row for each time: of the head, and of as much more as it takes to settle what they mean. */
async function survey(
  head: Table,
  options: SeriesOptions & TimeHints,
  again?: () => Promise<AsyncIterable<Rows>>,
): Promise<Pick<Timing, "columns" | "keyOf"> & { rows: Cell[][] }> {
  let columns = findTimeColumns(head, options);
  const [first] = head.rows;
  const isLike = (row: Cell[]): boolean => row[columns.date[0]] === first[columns.date[0]];
  // The top of a file that is sorted by time can be all one midnight, which looks like a date.
  if (again && String(first[columns.date[0]]).includes(":") && head.rows.every(isLike)) {
    for await (const { rows } of await again()) {
      if (rows.every(isLike)) continue;
      columns = findTimeColumns({ ...head, rows: [...head.rows, ...rows] }, options);
      break;
    }
  }
  const used = allColumns(columns);
  const keyOf =
    used.length === 1
      ? (row: Cell[]): Cell => row[used[0]]
      : (row: Cell[]): Cell => used.map((column) => row[column]).join("\t");
  const seen = new Map<Cell, Cell[]>();
  const known = { order: options.dateOrder !== undefined, midnight: false };
  const isSettledBy = (rows: Cell[][]): boolean => {
    for (const row of rows) {
      if (seen.has(keyOf(row))) continue;
      const copy = again ? row.map((cell, column) => (used.includes(column) ? detached(cell) : "")) : row;
      seen.set(keyOf(copy), copy);
      if (known.order && known.midnight) continue;
      const date = row[columns.date[0]];
      const stamp = stampReader(columns, "dmy")(row) ?? stampReader(columns, "mdy")(row);
      known.order ||= stamp !== undefined && (!mayBeEitherOrder(date) || orderShownBy([date]) !== undefined);
      known.midnight ||= stamp !== undefined && stamp.wall % DAY === 0;
    }
    return known.order && known.midnight && columns.period === undefined;
  };
  if (!isSettledBy(head.rows) && again) for await (const { rows } of await again()) if (isSettledBy(rows)) break;
  return { columns, keyOf, rows: [...seen.values()] };
}

/** A row's time, or its date where periods are numbered. */
function stampReader({ date, clock }: TimeColumns, order: DateOrder): (row: Cell[]) => Stamp | undefined {
  return (row) => {
    const cell =
      date.length === 1
        ? withoutRepeatMark(String(row[date[0]]).trim())
        : date.map((column) => textOf(row[column])).join("-");
    const day = parseStamp(cell, order);
    if (!day || !clock) return day;
    const time = clockIn(
      clock.length === 1 ? row[clock[0]] : `${textOf(row[clock[0]])}:${textOf(row[clock[1]]).padStart(2, "0")}`,
    );
    return time && day.wall % DAY === 0 ? { ...time, wall: day.wall + time.wall } : undefined;
  };
}

/** Whether a day's clock runs up to 00:00 under that day's own date. */
function endsWithMidnight(stamps: Stamp[]): boolean {
  const at = stamps.findIndex(({ wall }) => wall % DAY === 0);
  const before = stamps.slice(Math.max(0, at - 3), Math.max(0, at)).map(({ wall }) => wall - stamps[at].wall);
  return (
    before.length === 3 && before[0] < before[1] && before[1] < before[2] && before[2] >= 23 * HOUR && before[2] < DAY
  );
}

/** The length that a row states: as a duration, in a column of ends, or in the cell of its start. */
function lengthOf(
  row: Cell[],
  start: Stamp,
  columns: TimeColumns,
  main: number,
  order: DateOrder,
): Pick<Moment, "length" | "isByClock"> {
  const [, count, unit] = /^PT(\d+)([HMS])$/.exec(textOf(row[columns.duration ?? -1] ?? "")) ?? [];
  if (count) return { length: Number(count) * (unit === "H" ? HOUR : unit === "M" ? MINUTE : 1000) || undefined };
  const text = columns.end === undefined ? endOf(row[main]) : row[columns.end];
  const [clock, stamp] = text === undefined ? [] : [clockIn(text), parseStamp(text, order) ?? anyStamp(text)];
  const end = clock ?? stamp;
  if (!end) return {};
  const isByClock = start.offset === undefined || end.offset === undefined;
  const gap = end.wall - start.wall - (isByClock ? 0 : (end.offset as number) - (start.offset as number));
  const minutes = Math.round((clock ? (((gap % DAY) + DAY + HOUR) % DAY) - HOUR : gap) / MINUTE);
  return { length: (minutes % 5 === 4 && minutes > 4 ? minutes + 1 : minutes) * MINUTE, isByClock };
}

export function badTime(table: Table, { columns }: Timing, row: Cell[], rowNumber: number): InputError {
  const parts = [...columns.date, ...(columns.clock ?? []), columns.period ?? [], columns.part ?? []].flat();
  return notATime(table, rowNumber, parts[0], parts.map((column) => row[column]).join(" "));
}
