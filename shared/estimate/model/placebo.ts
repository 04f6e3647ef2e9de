import { median, range, sum } from "d3-array";
import type { Baseline } from "./baseline.ts";
import { FEWEST_UNCALLED, isUncalled } from "./deviations.ts";
import { type Home, readingAt } from "./homes.ts";
import type { Schedule, Trial } from "./trial.ts";

/** One hour's residual counts for at most this many times the household's usual use. */
const LARGEST = 5;

/** Sums by day over the hours in which households were called, or on a quiet day would have been. */
export type DaySums = Record<"weight" | "response" | "tenInTenWeight" | "tenInTen", Float64Array> & {
  /** By the plain baseline: the response of the called, and that of the households that were left out. */
  plain: Float64Array;
  uncalled: Record<"households" | "weight" | "plain", Float64Array>;
  /** Over single hours of households on the days when they were not called, where both baselines have a value. */
  hourly: Record<"use" | "model" | "tenInTen" | "modelBias" | "tenInTenBias", number>;
};

/** A day's mean response, in parts of usual use. On a quiet day it should be 0. */
export interface DayResponse {
  day: number;
  isEvent: boolean;
  response: number;
  tenInTen?: number;
  /** How much more the called seemed to give than those who were left out, if there were enough of those. */
  contrast?: number;
  /** 1 for a day with as many called hours as is usual. */
  weight: number;
}

/** How a baseline does where there is nothing to find, in parts of use. */
export interface Accuracy {
  bias: number;
  /** The mean size of its error in one household's hour. */
  hourlyError: number;
  /** The root mean square of its error in a whole event, if there are quiet days. */
  eventError: number | null;
}

export interface Placebo {
  days: DayResponse[];
  model: Accuracy;
  tenInTen: Accuracy;
}

export function noDaySums({ days }: Trial): DaySums {
  const zeros = (): Float64Array => new Float64Array(days.length);
  const hourly = { use: 0, model: 0, tenInTen: 0, modelBias: 0, tenInTenBias: 0 };
  const uncalled = { households: zeros(), weight: zeros(), plain: zeros() };
  return {
    uncalled,
    plain: zeros(),
    weight: zeros(),
    response: zeros(),
    tenInTenWeight: zeros(),
    tenInTen: zeros(),
    hourly,
  };
}

/** `weightOf` says how much an hour of this household counts at a price, or at an unknown one. */
export function addDays(
  sums: DaySums,
  home: Home,
  { residual, plain }: Baseline,
  { isDayOff }: Trial,
  schedule: Schedule,
  weightOf: (price: number) => number,
): void {
  const { hours, template, step, eventDays } = schedule;
  const { calls } = home.household;
  const weights = new Float64Array(step.length);
  for (let t = 0; t < calls.at.length; t++) weights[calls.at[t]] = weightOf(calls.price[t]);
  const hasEvents = [false, true].map((kind) => eventDays.some((day) => isDayOff[day] === kind));
  const bounded = (value: number): number => Math.max(-LARGEST, Math.min(LARGEST, value));
  // The usual baseline: the last ten ordinary working days, or for a day off the last four of those.
  const earlier: number[][] = [[], []];
  for (let day = 0; day < template.length; day++) {
    const kind = Number(isDayOff[day]);
    const like = earlier[kind].slice(kind ? -4 : -10);
    if (home.isClean[day]) earlier[kind].push(day);
    if (!hasEvents[kind] || !(home.isClean[day] || home.isCalled[day])) continue;
    const leftOut = isUncalled(home, schedule, day) ? weightOf(Number.NaN) : 0;
    if (leftOut > 0) sums.uncalled.households[day]++;
    for (let column = 0; column < hours.length; column++) {
      const response = bounded(residual[day * hours.length + column]);
      if (Number.isNaN(response)) continue;
      sums.uncalled.weight[day] += leftOut;
      const unadjusted = bounded(plain[day * hours.length + column]) || 0;
      sums.uncalled.plain[day] += leftOut * unadjusted;
      const weight = weights[24 * template[day] + hours[column]];
      const kwh = readingAt(home, 24 * day + hours[column]);
      const tenInTen = bounded((meanReading(home, like, hours[column]) - kwh) / home.usual);
      sums.weight[day] += weight;
      sums.plain[day] += weight * unadjusted;
      sums.response[day] += weight * response;
      if (Number.isNaN(tenInTen)) continue;
      sums.tenInTenWeight[day] += weight;
      sums.tenInTen[day] += weight * tenInTen;
      if (!home.isClean[day]) continue;
      const size = weightOf(Number.NaN);
      sums.hourly.use += (size * Math.abs(kwh)) / home.usual;
      sums.hourly.model += size * Math.abs(response);
      sums.hourly.tenInTen += size * Math.abs(tenInTen);
      sums.hourly.modelBias += size * response;
      sums.hourly.tenInTenBias += size * tenInTen;
    }
  }
}

function meanReading(home: Home, days: number[], hour: number): number {
  let total = 0;
  let count = 0;
  for (const day of days) {
    const kwh = readingAt(home, 24 * day + hour);
    if (Number.isNaN(kwh)) continue;
    total += kwh;
    count++;
  }
  return total / count;
}

export function placeboOf(sums: DaySums, { template }: Schedule): Placebo {
  const counted = range(template.length).filter((day) => sums.weight[day] > 0);
  const usual = median(counted, (day) => sums.weight[day]) as number;
  const days = counted.map((day) => ({
    day,
    isEvent: template[day] === day,
    response: sums.response[day] / sums.weight[day],
    tenInTen: sums.tenInTenWeight[day] > 0 ? sums.tenInTen[day] / sums.tenInTenWeight[day] : undefined,
    contrast:
      sums.uncalled.households[day] >= FEWEST_UNCALLED && sums.uncalled.weight[day] > 0
        ? sums.plain[day] / sums.weight[day] - sums.uncalled.plain[day] / sums.uncalled.weight[day]
        : undefined,
    weight: Math.min(1, sums.weight[day] / usual),
  }));
  const quiet = days.filter(({ isEvent, tenInTen }) => !isEvent && tenInTen !== undefined);
  const accuracy = (name: "model" | "tenInTen", errorOf: (day: DayResponse) => number): Accuracy => ({
    bias: sums.hourly[`${name}Bias`] / sums.hourly.use,
    hourlyError: sums.hourly[name] / sums.hourly.use,
    eventError:
      quiet.length === 0
        ? null
        : Math.sqrt(sum(quiet, (day) => day.weight * errorOf(day) ** 2) / sum(quiet, ({ weight }) => weight)),
  });
  return {
    days,
    model: accuracy("model", ({ response }) => response),
    tenInTen: accuracy("tenInTen", ({ tenInTen }) => tenInTen as number),
  };
}
