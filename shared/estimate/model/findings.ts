import { deviation, mean, quantile, sum } from "d3-array";
import { habitEffect, priceEffect } from "./effects.ts";
import { BUDGET, type Fit, fitModel } from "./fit.ts";
import type { Runner } from "./jobs.ts";
import type { Measured } from "./measure.ts";
import { reporting } from "./progress.ts";
import { type Effect, exceedsChance, type Slope } from "./regression.ts";
import { responseEffect } from "./response.ts";
import type { Trial } from "./trial.ts";

/** The most that chance alone should show each effect, as a part of all trials. */
export const LEVELS = { response: 0.01, agreement: 0.05, price: 0.01, habit: 0.01, fatigue: 0.025 };
/** The same for the two tests that must agree for a better fit to show a habit. */
const BY_FIT = { gain: 0.0005, slope: 0.05 };
/** A gain in log-likelihood for each called hour that is ten times what lasting noise was seen to give. */
const DECISIVE_GAIN = 0.05;
/** Less fatigue than this is within the fit's own error. */
const LEAST_FATIGUE = 0.1;
/** Days to tell an effect from the weather by: all days for a response, and event days for habit and fatigue. */
export const FEWEST_DAYS = 5;

export type Obstacle = "no events" | "no baseline" | "few days" | "no response" | "same history" | "few events";

export type Finding = { status: "shown" | "not shown" } | { status: "untestable"; obstacle: Obstacle };
/**
 * `isLone` says that the days show a response, but that one or two households make all of it, and `isShared` that those
 * who were not called seem to have given about as much.
 */
export type ResponseFinding =
  { status: "shown" | "not shown"; effect: Effect; isLone: boolean; isShared: boolean } | ReturnType<typeof untestable>;

export const untestable = (obstacle: Obstacle): { status: "untestable"; obstacle: Obstacle } => ({
  status: "untestable",
  obstacle,
});

const judged = (isShown: boolean): { status: "shown" | "not shown" } => ({ status: isShown ? "shown" : "not shown" });

export function responseFinding(measured: Measured, trial: Trial): ResponseFinding {
  const { schedule, series, placebo, called } = measured;
  if (schedule.eventDays.length === 0) return untestable("no events");
  if (series.length === 0 || !placebo.days.some(({ isEvent }) => isEvent)) return untestable("no baseline");
  if (placebo.days.length < FEWEST_DAYS) return untestable("few days");
  const effect = responseEffect(placebo.days, called, trial);
  const isClear = exceedsChance(effect, LEVELS.response);
  const isLone = isClear && series.length > 1 && !exceedsChance(meanOf(responsesOf(measured)), LEVELS.agreement);
  const isShared = isClear && !standsOutFromUncalled(measured, trial);
  return { ...judged(isClear && !isLone && !isShared), effect, isLone, isShared };
}

/** A baseline follows the uncalled only as far as it did on quiet days, so an odd day lowers both groups against it. */
function standsOutFromUncalled({ placebo: { days }, called }: Measured, trial: Trial): boolean {
  const contrasts = days.flatMap((day) => (day.contrast === undefined ? [] : { ...day, response: day.contrast }));
  const [compared, all] = [contrasts, days].map((some) => some.filter(({ isEvent }) => isEvent).length);
  if (compared < all / 2 || contrasts.length < FEWEST_DAYS) return true;
  return exceedsChance(responseEffect(contrasts, called, trial), LEVELS.agreement);
}

/** Each household's part in the mean response. */
function responsesOf({ series, called, weightOf }: Measured): number[] {
  return series.map(({ response, price }, at) => sum(response, (value, t) => weightOf(called[at], price[t]) * value));
}

function meanOf(values: number[]): Effect {
  const error = Math.max(1e-12, (deviation(values) ?? 0) / Math.sqrt(values.length));
  return { size: mean(values) as number, error, freedom: values.length - 1 };
}

export interface Dynamic {
  habit: Finding;
  fatigue: Finding;
  /** It has a habit only if one is shown. */
  fit: Fit;
  /** Unless habit is untestable. */
  withHabit?: Fit;
}

/** Tests habit and fatigue, and fits the model that the tests allow. `response` is the mean one, in parts of usual use. */
export async function dynamicsOf(
  measured: Measured,
  response: number,
  runner: Runner,
  onProgress: (part: number) => void,
): Promise<Dynamic> {
  const { series, schedule, expectedUse } = measured;
  const price = priceEffect(series, response);
  const pricesMatter = price !== undefined && exceedsChance(price, LEVELS.price);
  const run = reporting(runner, series, Object.values(BUDGET), pricesMatter, onProgress);
  const options = { pricesMatter, eventDays: schedule.eventDays, expectedUse, response, run };
  const blocked = async (obstacle: Obstacle): Promise<Dynamic> => ({
    habit: untestable(obstacle),
    fatigue: untestable(obstacle),
    fit: await fitModel(series, { ...options, hasHabit: false, mayTire: false }),
  });
  const obstacle = obstacleOf(measured, pricesMatter);
  if (obstacle) return blocked(obstacle);

  const withHabit = await fitModel(series, { ...options, hasHabit: true, mayTire: true });
  const slope = habitEffect(series, { ...withHabit, expectedUse });
  if (!slope) return blocked("same history");
  const shown = { habit: judged(true), fatigue: judged(isTiring(withHabit)), fit: withHabit, withHabit };
  if (exceedsChance(slope, LEVELS.habit)) return shown;
  const without = await fitModel(series, { ...options, hasHabit: false, mayTire: true });
  if (fitsBetter(withHabit, without, slope)) return shown;
  // A habit that went unseen also lowers responses over time, so fatigue must show with one as well.
  return { habit: judged(false), fatigue: judged(isTiring(without) && isTiring(withHabit)), fit: without, withHabit };
}

/** Habit and fatigue show only where what households gave differs for reasons that are not their own. */
function obstacleOf({ series, placebo }: Measured, pricesMatter: boolean): Obstacle | undefined {
  const pauses = sum(series, ({ skipped, day }) =>
    sum(skipped, (hours, t) => Number(t > 0 && hours > 0 && day[t] !== day[t - 1])),
  );
  const days = sum(series, ({ day }) => new Set(day).size);
  const requestsVary = series.some(({ requested }) => requested.some((value) => value !== requested[0]));
  if (!pricesMatter && !requestsVary && pauses < days / 50) return "same history";
  return placebo.days.filter(({ isEvent }) => isEvent).length < FEWEST_DAYS ? "few events" : undefined;
}

/**
 * Where prices decide who responds, most of the evidence lies in what each household did, which the slope ignores.
 * Noise that lasts can make a habit fit better too, so the slope must agree unless the gain is far beyond that.
 */
function fitsBetter(withHabit: Fit, without: Fit, slope: Slope): boolean {
  const gains = withHabit.households.map(({ evidence }, at) => evidence - without.households[at].evidence);
  const isDecisive = sum(gains) > DECISIVE_GAIN * sum(withHabit.households, ({ shares }) => shares.length);
  const agrees = isDecisive || exceedsChance(slope.amongHouseholds, BY_FIT.slope);
  return agrees && exceedsChance(meanOf(gains), BY_FIT.gain);
}

/** By the regression, or where prices weaken that, by a clear fatigue in all but a few resamplings. */
function isTiring({ fatigue, guess, pricing, draws }: Fit): boolean {
  if (fatigue && exceedsChance(fatigue, LEVELS.fatigue) && guess.fatigue >= LEAST_FATIGUE) return true;
  return (
    pricing !== undefined &&
    (quantile(draws, LEVELS.fatigue / 2, (draw) => draw.fatigue) as number) >= 1.5 * LEAST_FATIGUE
  );
}
