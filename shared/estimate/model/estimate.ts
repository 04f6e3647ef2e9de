import { deviation, mean, sum } from "d3-array";
import { habitEffect, priceEffect } from "./effects.ts";
import { type Fit, fitModel } from "./fit.ts";
import { fleetOf, type Household, unfitted } from "./fleet.ts";
import { type Runner, runHere } from "./jobs.ts";
import { type Measured, measure } from "./measure.ts";
import { hasBaseline } from "./meters.ts";
import { type Pause, pausesOf } from "./pauses.ts";
import { responseEffect } from "./placebo.ts";
import { type Effect, exceedsChance } from "./regression.ts";
import type { Trial } from "./trial.ts";
import { type EstimatedWorld, type Interval, intervalOf, worldsOf } from "./worlds.ts";

/** The most that chance alone should show each effect, as a part of all trials. */
export const LEVELS = { response: 0.01, price: 0.01, habit: 0.01, fatigue: 0.025, fit: 0.0001, slopeBesideFit: 0.05 };
/** Less fatigue than this is within the fit's own error. */
const LEAST_FATIGUE = 0.1;
/** Days to tell an effect from the weather by: all days for a response, and event days for habit and fatigue. */
export const FEWEST_DAYS = 5;

export type Obstacle = "no events" | "no baseline" | "few days" | "no response" | "same history" | "few events";

export type Finding = { status: "shown" | "not shown"; effect: Effect } | { status: "untestable"; obstacle: Obstacle };

export interface Estimate {
  value: number;
  /** 95%. */
  interval: Interval;
}

/** What is known once households are shown to respond. */
export interface Fitted {
  /** These two only if habit is shown. */
  eta?: Estimate;
  meanRho?: Estimate;
  /** In kWh, of all the fleet's rows. */
  capacity: Estimate;
  /** Unless it is untestable. */
  fatigue?: Estimate;
  /** Only if responses rise with price. */
  hesitation?: number;
  fadesUncalled: boolean;
  worlds: EstimatedWorld[];
  pauses: Pause[];
  profile: Fit["profile"];
}

export interface ModelEstimate {
  measured: Measured;
  findings: Record<"response" | "habit" | "fatigue", Finding>;
  households: Household[];
  fitted?: Fitted;
}

const untestable = (obstacle: Obstacle): Finding => ({ status: "untestable", obstacle });

function judged(effect: Effect | undefined, level: number, isLargeEnough = true): Finding {
  if (!effect) return untestable("same history");
  return { status: isLargeEnough && exceedsChance(effect, level) ? "shown" : "not shown", effect };
}

export async function estimateModel(
  trial: Trial,
  run: Runner = runHere,
  onProgress: (part: number) => void = () => undefined,
): Promise<ModelEstimate> {
  const measured = measure(trial, onProgress);
  const response = responseFinding(measured, trial);
  if (response.status !== "shown") {
    const findings = { response, habit: untestable("no response"), fatigue: untestable("no response") };
    return { measured, findings, households: unfitted(measured) };
  }

  const { series, schedule, expectedUse } = measured;
  const price = priceEffect(series, response.effect.size);
  const pricesMatter = price !== undefined && exceedsChance(price, LEVELS.price);
  const obstacle = dynamicsObstacle(measured, pricesMatter);
  const fitWith = (hasHabit: boolean, mayTire = true): Promise<Fit> =>
    fitModel(series, {
      hasHabit,
      mayTire,
      pricesMatter,
      eventDays: schedule.eventDays,
      expectedUse,
      response: response.effect.size,
      run,
    });
  const first = await fitWith(!obstacle, !obstacle);
  const slope = obstacle ? undefined : habitEffect(series, { ...first, expectedUse });
  let habit = obstacle ? untestable(obstacle) : judged(slope, LEVELS.habit);
  const isTestable = habit.status !== "untestable";
  let fit = habit.status === "shown" || obstacle ? first : await fitWith(false, isTestable);
  // Where prices decide who responds, most of the evidence lies in what each household did, which the slope ignores.
  if (pricesMatter && fit !== first && slope && exceedsChance(slope.amongHouseholds, LEVELS.slopeBesideFit)) {
    const gain = gainOf(first, fit);
    if (exceedsChance(gain, LEVELS.fit)) [habit, fit] = [{ status: "shown", effect: gain }, first];
  }
  const fatigue = isTestable ? judged(fit.fatigue, LEVELS.fatigue, fit.guess.fatigue >= LEAST_FATIGUE) : habit;

  const { households, doubt } = fleetOf(measured, fit, trial);
  const worlds = worldsOf({ fit, withHabit: isTestable ? first : undefined, series, capacity: doubt });
  const kept = households.filter(({ outcome }) => outcome === "kept");
  const estimate = (value: number, inWorld: (world: EstimatedWorld) => number): Estimate => {
    const [low, high] = intervalOf(worlds, inWorld);
    return { value, interval: [Math.min(low, value), Math.max(high, value)] };
  };
  const [capacity, rho] = [sum(kept, (one) => one.capacity), mean(kept, (one) => one.rho) as number];
  const tiring = estimate(fit.guess.fatigue, (world) => world.fatigue);
  // The test is the stricter of the two, and an interval must not claim what it does not show.
  if (fatigue.status !== "shown") tiring.interval[0] = 0;
  const fitted: Fitted = {
    ...(habit.status === "shown" && {
      eta: estimate(fit.guess.eta, ({ eta }) => eta),
      meanRho: estimate(rho, ({ rhoScale }) => Math.min(1, rho * rhoScale)),
    }),
    capacity: estimate(capacity, ({ capacityFactor }) => capacity * capacityFactor),
    fatigue: fatigue.status === "untestable" ? undefined : tiring,
    hesitation: fit.pricing?.hesitation,
    fadesUncalled: fit.guess.fadesUncalled,
    worlds,
    pauses: pausesOf(measured, fit.households),
    profile: isTestable ? first.profile : [],
  };
  return { measured, findings: { response, habit, fatigue }, households, fitted };
}

function responseFinding({ schedule, series, placebo, meters }: Measured, trial: Trial): Finding {
  if (schedule.eventDays.length === 0) return untestable("no events");
  if (series.length === 0 || !placebo.days.some(({ isEvent }) => isEvent)) return untestable("no baseline");
  if (placebo.days.length < FEWEST_DAYS) return untestable("few days");
  return judged(responseEffect(placebo.days, meters.filter(hasBaseline), trial), LEVELS.response);
}

/** Habit and fatigue show only where what households gave differs for reasons that are not their own. */
function dynamicsObstacle({ series, placebo }: Measured, pricesMatter: boolean): Obstacle | undefined {
  const [pauses, days] = [
    sum(series, ({ skipped, day }) => sum(skipped, (hours, t) => Number(t > 0 && hours > 0 && day[t] !== day[t - 1]))),
    sum(series, ({ day }) => new Set(day).size),
  ];
  const requestsVary = series.some(({ requested }) => requested.some((value) => value !== requested[0]));
  if (!pricesMatter && !requestsVary && pauses < days / 50) return "same history";
  return placebo.days.filter(({ isEvent }) => isEvent).length < FEWEST_DAYS ? "few events" : undefined;
}

/** How much better one fit explains a household than another, in log-likelihood. */
function gainOf(one: Fit, other: Fit): Effect {
  const gains = one.households.map(({ evidence }, at) => evidence - other.households[at].evidence);
  const error = (deviation(gains) ?? 0) / Math.sqrt(gains.length);
  return { size: mean(gains) as number, error, freedom: gains.length - 1 };
}
