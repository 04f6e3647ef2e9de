/** Turns one channel's readings into intervals of known length, each with its energy in kWh. */

import { mode } from "d3-array";
import { type Reading, usualStep, wallStart } from "../series/place.ts";
import { mayBeRepeated } from "../series/time-zone.ts";
import { DAY, floorTo, HOUR, MINUTE } from "../series/times.ts";
import { risesOf } from "./running-totals.ts";

export type Kind = "energy" | "power" | "total";

/** What was noticed on the way. */
export interface Findings {
  repeats: number;
  strays: number;
  resets: number;
  /** Readings longer than an hour, which were spread over their hours. */
  spread: number;
  /** Series with readings in the hour that their zone skips. */
  unchanging: number;
  /** Days with a row that has no value. They are days of the record, even if no row of theirs has one. */
  blankDays: Set<number>;
  /** Two different readings for one time. */
  conflict?: [Reading, Reading];
}

const STEPS = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60].map((minutes) => minutes * MINUTE);

/** The readings are in order of time, and are changed in place. */
export function intervalsOf(all: Reading[], kind: Kind, findings: Findings): Reading[] {
  const readings = withoutRepeats(all, kind, findings);
  if (kind === "total") return risesOf(readings, findings);
  const intervals = readings.every(({ isStated }) => isStated) ? readings : withLengths(readings, kind, findings);
  if (kind === "power") for (const interval of intervals) interval.value *= interval.length / HOUR;
  return intervals;
}

/** Where autumn's repeated hour cannot be told from its first pass, the two are averaged. */
function withoutRepeats(readings: Reading[], kind: Kind, findings: Findings): Reading[] {
  const kept: Reading[] = [];
  let count = 1;
  for (const reading of readings) {
    if (Number.isNaN(reading.value)) continue;
    const last = kept[kept.length - 1];
    count = last?.start === reading.start ? count + 1 : 1;
    if (count === 1) kept.push(reading);
    else if (mayBeRepeated(wallStart(reading)))
      last.value += kind === "total" ? 0 : (reading.value - last.value) / count;
    else if (Math.abs(last.value - reading.value) < 5e-10 && last.length === reading.length) findings.repeats++;
    else findings.conflict ??= [last, reading];
  }
  return kept;
}

/** Gives readings the length of their day's step, since a meter may be changed for a finer one. */
function withLengths(readings: Reading[], kind: Kind, findings: Findings): Reading[] {
  const isHourly = readings.every((reading) => Number.isInteger(wallStart(reading) / HOUR));
  const { step } = isHourly ? { step: HOUR } : usualStep(readings);
  const isSampled = step < HOUR && (!nearestStep(step) || (kind === "power" && step < 5 * MINUTE));
  if (isHourly || isSampled) {
    // A sample holds until the next, unless readings are plainly missing.
    const longest = kind === "power" ? Math.max(15 * MINUTE, 2 * step) : 1.5 * step;
    for (const [at, reading] of readings.entries()) {
      const gap = isSampled ? readings[at + 1]?.start - reading.start : step;
      reading.length = gap <= longest ? gap : step;
    }
    return readings;
  }
  const kept: Reading[] = [];
  for (let first = 0, end = 1; first < readings.length; first = end++) {
    const midnight = floorTo(wallStart(readings[first]), DAY) + DAY;
    while (end < readings.length && wallStart(readings[end]) < midnight) end++;
    const day = readings.slice(first, end);
    for (const reading of onGrid(day, stepOfDay(day) ?? nearestStep(step) ?? HOUR, findings)) kept.push(reading);
  }
  return kept;
}

/** Meters' clocks drift, so 14 and 16 minutes are both a quarter of an hour. */
function nearestStep(gap: number): number | undefined {
  return STEPS.find((step) => Math.abs(gap - step) <= step / 14);
}

/** The finest step that comes three times running, which no stray reading can bring about. */
function stepOfDay(day: Reading[]): number | undefined {
  let [finest, step, lastGap, run]: [number | undefined, number | undefined, number, number] = [
    undefined,
    undefined,
    0,
    0,
  ];
  for (let at = 1; at < day.length; at++) {
    const gap = day[at].start - day[at - 1].start;
    const next: number | undefined = gap === lastGap ? step : nearestStep(gap);
    run = next === step ? run + 1 : 1;
    step = next;
    lastGap = gap;
    if (step && run >= 3) finest = Math.min(step, finest ?? HOUR);
  }
  return finest;
}

/** The reading nearest to each of the step's slots. The others are strays. */
function onGrid(day: Reading[], step: number, findings: Findings): Reading[] {
  const phaseOf = (reading: Reading): number => wallStart(reading) - floorTo(wallStart(reading), step);
  const phase = day.every((reading) => phaseOf(reading) === 0) ? 0 : (mode(day, phaseOf) as number);
  const kept: Reading[] = [];
  let lastMiss = 0;
  for (const reading of day) {
    const slot = floorTo(wallStart(reading) - phase + step / 2, step);
    const miss = Math.abs(wallStart(reading) - phase - slot);
    reading.start = slot - reading.offset;
    reading.length = step;
    const hasRival = kept.length > 0 && kept[kept.length - 1].start === reading.start;
    if (hasRival || miss > step / 4) findings.strays++;
    if (miss > step / 4 || (hasRival && lastMiss <= miss)) continue;
    kept[kept.length - Number(hasRival)] = reading;
    lastMiss = miss;
  }
  return kept;
}
