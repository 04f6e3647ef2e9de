/** Puts a series' readings in order of time, through the clock changes. */

import { greatest, sum } from "d3-array";
import { type Clock, mayBeClockChange } from "./time-zone.ts";
import { DAY, HOUR } from "./times.ts";

/** When a row says that it is. All in milliseconds. */
export interface Moment {
  /** The date and the clock as written, counted as though they were UTC. */
  wall: number;
  /** How far that clock is ahead of UTC, if the row says. */
  offset?: number;
  /** Whether `wall` is the interval's end. */
  isEnd?: boolean;
  /** The interval's length, if the row says. */
  length?: number;
  /** Whether that length is the difference of two clock readings, which a clock change falsifies. */
  isByClock?: boolean;
  /** Marked as the second pass of autumn's repeated hour. */
  isSecond?: boolean;
}

export interface Reading {
  /** An instant. Times that have no zone at all are taken for UTC. */
  start: number;
  /** 0 where only the start is known. */
  length: number;
  /** Whether the file states the length. For an end alone it is the series' shortest step. */
  isStated: boolean;
  /** How far the file's clock is ahead of UTC at the start. */
  offset: number;
  /** NaN where the file marks the value as missing. */
  value: number;
  /** Its place among the moments given. */
  index: number;
}

/** Its start on its own clock. */
export const wallStart = ({ start, offset }: Reading): number => start + offset;

export interface Placed {
  /** By start. Readings of one time are all kept. */
  readings: Reading[];
  /** The places of values at times that the clock skips, which are left out. */
  skipped: number[];
}

/** Places one series, given in the file's order. `clock` is the zone of moments that have no offset. */
export function placed(moments: Moment[], values: ArrayLike<number>, clock?: Clock): Placed {
  const isReversed = moments.length > 1 && moments[0].wall > moments[moments.length - 1].wall;
  const step = moments.some(({ isEnd, length }) => isEnd && !length)
    ? shortestStep(moments.map(({ wall }) => wall))
    : 0;
  const result: Placed = { readings: [], skipped: [] };
  const instantOf = instantChooser(clock, result.skipped);
  let isSorted = true;
  for (let count = 0; count < moments.length; count++) {
    const index = isReversed ? moments.length - 1 - count : count;
    const [moment, value] = [moments[index], values[index]];
    const instant = moment.offset === undefined ? instantOf(moment, value, index) : moment.wall - moment.offset;
    if (instant === undefined) continue;
    const stated = moment.isByClock
      ? trueLength(moment, instant, moments[index + (isReversed ? 1 : -1)], clock)
      : (moment.length ?? 0);
    const length = stated > 0 ? stated : moment.isEnd ? step : 0;
    const start = moment.isEnd ? instant - length : instant;
    const offset =
      moment.isEnd && clock && moment.offset === undefined ? clock.wallOf(start) - start : moment.wall - instant;
    isSorted &&= count === 0 || start >= (result.readings.at(-1)?.start ?? start);
    result.readings.push({ start, length, isStated: stated > 0, offset, value, index });
  }
  if (!isSorted) result.readings.sort((a, b) => a.start - b.start);
  if (step > 0) keepOffsetsOfStarts(result.readings, moments);
  return result;
}

/** The repeated hour comes first in summer time and then in winter time, unless a mark says which it is. */
function instantChooser(
  clock: Clock | undefined,
  skipped: number[],
): (moment: Moment, value: number, index: number) => number | undefined {
  if (!clock) return ({ wall }) => wall;
  const taken = new Map<number, { wall: number; value: number }>();
  return ({ wall, isEnd, isSecond }, value, index) => {
    // An interval that ends as the clocks change may be stamped by the old clock or by the new.
    const [byNew, byOld] = [
      clock.instantsOf(wall),
      isEnd ? clock.instantsOf(wall - 1).map((instant) => instant + 1) : [],
    ];
    if (byNew.length === 1 && (!isEnd || (byOld.length === 1 && byOld[0] === byNew[0]))) return byNew[0];
    const instants = [...new Set([...byOld, ...byNew])].sort((a, b) => a - b);
    const free = instants.find((instant) => !taken.has(instant));
    const instant =
      (isSecond ? undefined : (free ?? instants.find((one) => taken.get(one)?.value === value))) ?? instants.at(-1);
    const earlier = instant === undefined ? undefined : taken.get(instant);
    const isTwoNames = instants.length === 1 && earlier && earlier.wall !== wall && !Number.isNaN(earlier.value);
    if (instant === undefined || isTwoNames) {
      if (!Number.isNaN(value)) skipped.push(index);
      return undefined;
    }
    taken.set(instant, { wall, value });
    return instant;
  };
}

function trueLength({ wall, length = 0 }: Moment, start: number, before: Moment | undefined, clock?: Clock): number {
  if (!clock) {
    // With no zone to ask, 02:45 to 02:00 and 01:45 to 03:00 on such a night can only be quarters of an hour.
    if (!mayBeClockChange(wall)) return length;
    return length <= 0 ? length + HOUR : length > HOUR && length - HOUR === before?.length ? length - HOUR : length;
  }
  if (length > 0 && clock.wallOf(start + length - 1) === wall + length - 1) return length;
  const ends = [...clock.instantsOf(wall + length), ...clock.instantsOf(wall + length - 1).map((end) => end + 1)];
  const end = Math.min(...ends.filter((instant) => instant > start));
  return Number.isFinite(end) ? end - start : length;
}

/** An interval that ends at the very change, and is stamped with the new offset, began under the old one. */
function keepOffsetsOfStarts(readings: Reading[], moments: Moment[]): void {
  for (let at = readings.length - 1; at > 0; at--) {
    const [{ offset: old }, reading] = [readings[at - 1], readings[at]];
    if (reading.offset === old || moments[reading.index].offset === undefined) continue;
    const end = reading.start + reading.length;
    // Europe changes at 01:00 UTC; others at 02:00 by the old clock, or 03:00 in the southern autumn.
    const isEurope = old >= -HOUR && old <= 3 * HOUR;
    const change = isEurope ? HOUR : (old > 0 && reading.offset < old ? 3 : 2) * HOUR - old;
    if ((end - change) % DAY === 0) reading.offset = old;
  }
}

/** Gives readings the offsets of another clock, if there is one. */
export function onClock(readings: Reading[], clock: Clock | undefined): Reading[] {
  if (clock) for (const reading of readings) reading.offset = clock.wallOf(reading.start) - reading.start;
  return readings;
}

/** The least time between two of these, up to an hour. */
export function shortestStep(times: number[]): number {
  const sorted = Float64Array.from(times).sort();
  return sorted.reduce(
    (least, time, index) => (index > 0 && time > sorted[index - 1] ? Math.min(least, time - sorted[index - 1]) : least),
    HOUR,
  );
}

/** The commonest time between readings, the shorter in a tie, and the part of all steps that it is. */
export function usualStep(readings: Reading[]): { step: number; share: number } {
  const counts = new Map<number, number>();
  for (let at = 1, run = 1; at < readings.length; at++, run++) {
    const gap = readings[at].start - readings[at - 1].start;
    if (at + 1 < readings.length && readings[at + 1].start - readings[at].start === gap) continue;
    if (gap > 0) counts.set(gap, (counts.get(gap) ?? 0) + run);
    run = 0;
  }
  const [step, count] = greatest(counts, (a, b) => a[1] - b[1] || b[0] - a[0]) ?? [HOUR, 0];
  return { step, share: count / Math.max(1, sum(counts.values())) };
}

/** Readings that are regularly some hours apart stand for all the time between them. */
export function withLongSteps(readings: Reading[], moments: Moment[]): Reading[] {
  if (readings.length < 5 || readings[1].start - readings[0].start <= HOUR || readings[0].isStated) return readings;
  const { step, share } = usualStep(readings);
  if (step <= HOUR || step > 12 * HOUR || DAY % step !== 0 || share < 0.8) return readings;
  return readings.map((reading, at) => {
    const { isEnd } = moments[reading.index];
    // Blocks keep to the clock, so one is an hour longer or shorter at each change.
    const gap = Math.abs((readings[isEnd ? at - 1 : at + 1]?.start ?? Number.NaN) - reading.start);
    const length = Math.abs(gap - step) === HOUR ? gap : step;
    return {
      ...reading,
      start: isEnd ? reading.start + reading.length - length : reading.start,
      length,
      isStated: true,
    };
  });
}
