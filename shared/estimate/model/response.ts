import { max, mean, range, sum } from "d3-array";
import { REACH } from "./baseline.ts";
import type { Home } from "./homes.ts";
import type { DayResponse } from "./placebo.ts";
import type { Effect } from "./regression.ts";
import { nearbyMeans } from "./smoother.ts";
import type { Trial } from "./trial.ts";

/** In parts of usual use. Readings without noise would leave only rounding to test against. */
const LEAST_ERROR = 0.001;

/** The mean response on event days. Its error comes from how days differ, since households share their weather. */
export function responseEffect(days: DayResponse[], called: Home[], trial: Trial): Effect {
  const [events, quiet] = [true, false].map((kind) => days.filter(({ isEvent }) => isEvent === kind));
  const weight = sum(events, (day) => day.weight);
  const size = sum(events, (day) => day.weight * day.response) / weight;
  const [eventSquares, quietSquares] = [
    sum(events, (day) => day.weight * (day.response - size) ** 2),
    sum(quiet, (day) => day.weight * day.response ** 2),
  ];
  const { variance, freedom } = dayVariance(
    eventSquares,
    events.length - 1,
    quietSquares,
    Math.max(0, quiet.length - 1),
  );
  const independent = 1 / weight + (mean(called, ({ cleanDays }) => 1 / cleanDays) as number);
  const isBaseline = Uint8Array.from(trial.days, (_, day) => Number(called.some(({ isClean }) => isClean[day])));
  const error = Math.sqrt(variance * Math.max(independent, lastingPart(days, isBaseline, trial)));
  return { size, freedom, error: Math.max(LEAST_ERROR, error) };
}

/**
 * Events are often called in unusual weather, so their days are never taken to be calmer than the quiet ones. If they
 * differ more than twice as much, that is the response itself, and does not count against it.
 */
function dayVariance(
  eventSquares: number,
  events: number,
  quietSquares: number,
  quiet: number,
): { variance: number; freedom: number } {
  const variance = Math.max((eventSquares + quietSquares) / (events + quiet), eventSquares / events || 0);
  const most = quiet >= 8 ? (4 * quietSquares) / quiet : Number.POSITIVE_INFINITY;
  return variance > most ? { variance: most, freedom: quiet } : { variance, freedom: events + quiet };
}

/**
 * The variance of the events' mean error over that of one day's, if errors last as weather does. It is large where
 * the events lie together, far from the days that give their baseline.
 */
function lastingPart(days: DayResponse[], isBaseline: Uint8Array, trial: Trial): number {
  const count = trial.days.length;
  const identity = new Float64Array(count * count);
  for (let day = 0; day < count; day++) identity[day * count + day] = 1;
  const means = nearbyMeans(identity, isBaseline, trial, REACH.level);
  const contrast = (some: DayResponse[]): number[] => {
    const total = sum(some, ({ weight }) => weight);
    return range(count).map((other) =>
      sum(some, ({ day, weight }) => (weight / total) * ((means[day * count + other] || 0) - Number(day === other))),
    );
  };
  const varianceOf = (weights: number[], persistence: number): number => {
    let [total, running] = [0, 0];
    for (let day = 0; day < count; day++) {
      if (day > 0) running = (running + weights[day - 1]) * persistence ** (trial.days[day] - trial.days[day - 1]);
      total += weights[day] * (weights[day] + 2 * running);
    }
    return total;
  };
  const quiet = days.filter(({ isEvent }) => !isEvent);
  const [together, singly] = [
    contrast(days.filter(({ isEvent }) => isEvent)),
    (quiet.length > 0 ? quiet : days).map((day) => contrast([day])),
  ];
  const part = (persistence: number): number =>
    varianceOf(together, persistence) / (mean(singly, (weights) => varianceOf(weights, persistence)) as number);
  return max([0.5, 0.8, 0.95], part) ?? 0;
}
