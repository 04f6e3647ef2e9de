import { type Cell, textOf, truthOf } from "../tables/cells.ts";
import type { DateOrder } from "../tables/options.ts";
import type { Numbering, Period } from "./periods.ts";
import type { Moment } from "./place.ts";
import type { TimeColumns } from "./time-columns.ts";
import { clockIn, isSecondPass, periodIn, withColon, withoutRepeatMark } from "./time-words.ts";
import { offsetOfTag } from "./time-zone.ts";
import { anyStamp, DAY, endOf, HOUR, MINUTE, parseStamp, type Stamp } from "./times.ts";

const HOUR_SPAN = /^\d\d? ?[-–] ?(\d\d?)$/;

export interface TimeForm {
  columns: TimeColumns;
  order: DateOrder;
  isEnd: boolean;
  /** Ends are written as the interval's last minute, as in 00:14. */
  endsEarly: boolean;
  /** 00:00 closes the day under whose date it stands. */
  hasLateMidnight: boolean;
  /** The flag that marks the second pass of the repeated hour. */
  secondFlag: boolean;
  numbering?: Numbering;
}

/** The column with the time of day. */
export function mainColumn({ period, clock, date }: TimeColumns): number {
  return period ?? clock?.[0] ?? date[0];
}

export function momentReader(form: TimeForm): (row: Cell[]) => Moment | undefined {
  const { columns, order, numbering } = form;
  const [stampOf, main] = [stampReader(columns, order), mainColumn(columns)];
  return (row) => {
    const stamp = stampOf(row);
    if (!stamp) return undefined;
    const offset = (numbering ? undefined : stamp.offset) ?? offsetOfTag(zoneTagOf(row, columns, stamp).toUpperCase());
    const isSecond = isSecondPass(String(row[main])) || flagOf(row, columns) === form.secondFlag;
    if (!numbering) {
      const isLate = form.hasLateMidnight && stamp.wall % DAY === 0 && !stamp.endsDay;
      const wall = stamp.wall + (form.endsEarly ? MINUTE : 0) + (isLate ? DAY : 0);
      return { wall, offset, isEnd: form.isEnd, isSecond, ...lengthOf(row, stamp, columns, order) };
    }
    const period = periodOf(row, columns, stamp);
    if (!period) return undefined;
    const hours = Number(HOUR_SPAN.exec(textOf(row[main]))?.[1]) - period.number;
    return {
      offset,
      isSecond,
      ...numbering.momentOf(period),
      ...(hours > 1 && { length: hours * HOUR, isByClock: true }),
    };
  };
}

/** A row's time, or its date where periods are numbered. */
export function stampReader({ date, clock }: TimeColumns, order: DateOrder): (row: Cell[]) => Stamp | undefined {
  return (row) => {
    const cell =
      date.length === 1
        ? withoutRepeatMark(String(row[date[0]]).trim())
        : date.map((column) => textOf(row[column])).join("-");
    const day = parseStamp(cell, order);
    if (!day || !clock) return day;
    const time = clockIn(
      clock.length === 1
        ? withColon(row[clock[0]])
        : `${textOf(row[clock[0]])}:${textOf(row[clock[1]]).padStart(2, "0")}`,
    );
    return time && day.wall % DAY === 0 ? { ...time, wall: day.wall + time.wall } : undefined;
  };
}

export function periodOf(row: Cell[], columns: TimeColumns, date: Stamp | undefined): Period | undefined {
  const [number, part] = [
    periodIn(row[mainColumn(columns)]),
    columns.part === undefined ? 1 : periodIn(row[columns.part]),
  ];
  return date && date.wall % DAY === 0 && number >= 0 && part >= 1 ? { day: date.wall, number, part } : undefined;
}

export function zoneTagOf(row: Cell[], { zone }: TimeColumns, stamp: Stamp | undefined): string {
  return stamp?.tag ?? (zone === undefined ? "" : textOf(row[zone]));
}

export function flagOf(row: Cell[], { flag }: TimeColumns): boolean | undefined {
  return flag === undefined ? undefined : truthOf(row[flag]);
}

/** Whether the row has its interval's end as well as its start. */
export function isSpan(row: Cell[], columns: TimeColumns): boolean {
  const cell = row[mainColumn(columns)];
  return columns.end !== undefined || endOf(cell) !== undefined || HOUR_SPAN.test(textOf(cell));
}

/** The length that a row states: as a duration, in a column of ends, or in the cell of its start. */
function lengthOf(
  row: Cell[],
  start: Stamp,
  columns: TimeColumns,
  order: DateOrder,
): Pick<Moment, "length" | "isByClock"> {
  const [, count, unit] = /^PT(\d+)([HMS])$/.exec(textOf(row[columns.duration ?? -1] ?? "")) ?? [];
  if (count) return { length: Number(count) * (unit === "H" ? HOUR : unit === "M" ? MINUTE : 1000) || undefined };
  const text = columns.end === undefined ? endOf(row[mainColumn(columns)]) : row[columns.end];
  const [clock, stamp] = text === undefined ? [] : [clockIn(text), parseStamp(text, order) ?? anyStamp(text)];
  const end = clock ?? stamp;
  if (!end) return {};
  const isByClock = start.offset === undefined || end.offset === undefined;
  const gap = end.wall - start.wall - (isByClock ? 0 : (end.offset as number) - (start.offset as number));
  const minutes = Math.round((clock ? (((gap % DAY) + DAY + HOUR) % DAY) - HOUR : gap) / MINUTE);
  return { length: (minutes % 5 === 4 && minutes > 4 ? minutes + 1 : minutes) * MINUTE, isByClock };
}
