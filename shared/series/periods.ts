/** Hours, half hours and quarters that are numbered through their day. */

import { greatest, group, max, min } from "d3-array";
import { InputError } from "../model/errors.ts";
import { quoted } from "../tables/cells.ts";
import type { Marks } from "./options.ts";
import type { Moment } from "./place.ts";
import { isHourName } from "./time-words.ts";
import { type Clock, clockOf, USUAL_ZONES } from "./time-zone.ts";
import { DAY, HOUR, isoDate, MINUTE } from "./times.ts";

export interface Period {
  /** The wall time of its day's midnight. */
  day: number;
  number: number;
  /** Which part of that hour, from 1. */
  part: number;
}

export interface PeriodContext {
  file: string;
  /** The column's name. */
  name: string;
  marks?: Marks;
  minutes?: number;
  clock?: Clock;
}

export interface Numbering {
  /** Of a period, or of its part. */
  length: number;
  first: 0 | 1;
  momentOf(period: Period): Moment;
}

/** How a file with these periods, in the order in which they first appear, numbers its days. */
export function numberingOf(periods: Period[], context: PeriodContext): Numbering {
  const days = group(periods, ({ day }) => day);
  const first = firstNumber(periods, context);
  const highest = (ofDay: Period[]): number => (max(ofDay, ({ number }) => number) as number) - first + 1;
  const length = lengthOf([...days.values()].map(highest), context);
  const parts = max(periods, ({ part }) => part) ?? 1;
  const perDay = DAY / length;

  /** On a day of 23 or 25 hours, periods either follow the clock or count the time gone since midnight. */
  const ways = new Map<number, "clock" | "elapsed" | "extra">();
  for (const [day, ofDay] of days) {
    const numbers = [...new Set(ofDay.map(({ number }) => number - first + 1))];
    const [low, high] = [min(numbers) as number, highest(ofDay)];
    const isUnbroken = numbers.length === high - low + 1;
    const clocks = context.clock
      ? [context.clock]
      : high === perDay - HOUR / length && isUnbroken
        ? USUAL_ZONES.map(clockOf)
        : [];
    const spare =
      (greatest(
        clocks.map((clock) => lengthOfDay(clock, day) - DAY),
        Math.abs,
      ) ?? 0) / length;
    const isCount = !isHourName(context.name);
    const isElapsed =
      high > perDay ||
      (spare > 0 ? isCount && high < perDay : spare < 0 && high <= perDay + spare && (isUnbroken || isCount));
    if (!isElapsed) continue;
    const where = `${context.file}, column ${quoted(context.name)}: ${isoDate(day / DAY)} has ${high} periods`;
    if (!context.clock)
      throw new InputError(`${where}, so its clocks change. Say where, as in --time-zone Europe/Madrid.`);
    if (high > perDay + Math.max(0, spare))
      throw new InputError(`${where}, which is more than that day has in ${context.clock.name}. Check --time-zone.`);
    // Some operators call the repeated hour 25, and list it where it falls.
    ways.set(day, length === HOUR && numbers.join().startsWith("1,2,25,3,") ? "extra" : "elapsed");
  }

  return {
    length: length / parts,
    first,
    momentOf({ day, number, part }: Period): Moment {
      const way = ways.get(day);
      const isExtra = way === "extra" && number - first === 24;
      const since = (isExtra ? 1 : number - first) * length + ((part - 1) * length) / parts;
      if (way === "elapsed" && context.clock) {
        const instant = midnight(context.clock, day) + since;
        const wall = context.clock.wallOf(instant);
        return { wall, offset: wall - instant, length: length / parts };
      }
      if (first === 0) return { wall: day + since, length: length / parts };
      return {
        wall: day + since + length / parts,
        isEnd: true,
        length: length / parts,
        ...(isExtra && { isSecond: true }),
      };
    },
  };
}

function firstNumber(periods: Period[], { file, name, marks, minutes }: PeriodContext): 0 | 1 {
  const daysWith = (wanted: number): number =>
    new Set(periods.flatMap(({ day, number }) => (number === wanted ? day : []))).size;
  const [zeros, lasts] = [daysWith(0), daysWith(24)];
  const isHours = isHourName(name) && periods.every(({ number }) => number <= 25);
  // Hours from 0 reach 24 only on autumn's long day.
  if (zeros > 0 && (!isHours || lasts === 0 || lasts < zeros / 2)) return 0;
  if (zeros === 0 && (!isHours || lasts > 0 || minutes)) return 1;
  if (zeros === 0 && marks) return marks === "end" ? 1 : 0;
  const remedy =
    zeros > 0
      ? "Write date and time in one column, as in 2025-01-31 13:00"
      : "Say so with --stamp start (from 0) or --stamp end (from 1)";
  throw new InputError(
    `${file}: nothing shows whether the column ${quoted(name)} counts hours from 0 or from 1. ${remedy}.`,
  );
}

/** From the most periods that a day has, or from the column's name where no day is whole. */
function lengthOf(counts: number[], { file, name, minutes }: PeriodContext): number {
  const most = max(counts) ?? 0;
  const named =
    minutes ??
    (/half|settlement.?period/i.test(name) ? 30 : /quarter/i.test(name) ? 15 : isHourName(name) ? 60 : undefined);
  const shown = [60, 30, 15, 10, 5].find((length) => most * length >= 23 * 60 && most * length <= 25 * 60);
  // A day of half hours that stops at noon must not pass for a whole day of hours.
  const length = named && most * named <= 25 * 60 && !(shown === 60 && counts.length > 1 && !minutes) ? named : shown;
  if (!length) {
    throw new InputError(
      `${file}: the column ${quoted(name)} counts to ${most}, which does not show how long its periods are. Use whole days, or write date and time in one column.`,
    );
  }
  const coarser = counts.filter((count) => Math.abs(count * length - 6 * 60) <= 15 || (length === 30 && count === 24));
  if (coarser.length > 2 || (length === 15 && coarser.length > 0 && counts.length > 1 && !named)) {
    throw new InputError(
      `${file}: the column ${quoted(name)} counts hours on some days and shorter periods on others. Give them as two files.`,
    );
  }
  return length * MINUTE;
}

/** Where the clocks skip midnight, the day starts at one. */
function midnight(clock: Clock, day: number): number {
  return clock.instantsOf(day)[0] ?? clock.instantsOf(day + HOUR)[0];
}

function lengthOfDay(clock: Clock, day: number): number {
  return midnight(clock, day + DAY) - midnight(clock, day);
}
