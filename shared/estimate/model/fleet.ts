import { mean, median, min, sum } from "d3-array";
import type { Capacity } from "./filter.ts";
import type { Fit } from "./fit.ts";
import type { Home } from "./homes.ts";
import type { Measured } from "./measure.ts";
import type { Effect } from "./regression.ts";
import { responseEffect } from "./response.ts";
import { observedHours } from "./series.ts";
import type { Trial } from "./trial.ts";

/** With fewer called hours than this, a household's values are mostly the fleet's. */
export const FEW_HOURS = 10;
/** Stands in where no habit is shown, since a fleet must have a ρ. */
export const PLACEHOLDER_RHO = 0.5;

export const OUTCOMES = {
  no_use: "its meter reads nothing, or next to nothing, on most days",
  no_capacity: "it shows no capacity",
  no_response: "the households as a whole show no response",
  kept: "it has readings and some capacity",
};

export interface Household {
  id: string;
  outcome: keyof typeof OUTCOMES;
  /** Those with a reading and a baseline. */
  calledHours: number;
  /** kWh in an hour of the programme. */
  usual: number;
  /** These are set where there is a response. */
  cost?: number;
  capacity?: number;
  capacityError?: number;
  rho?: number;
  /** It has too little data for values of its own. */
  isPooled?: boolean;
}

export function unfitted({ homes, called, series }: Measured): Household[] {
  const hours = new Map(called.map((home, at) => [home, observedHours(series[at])]));
  return homes.map((home) => ({
    id: home.household.id,
    outcome: home.isDead ? "no_use" : "no_response",
    calledHours: hours.get(home) ?? 0,
    usual: home.usual,
  }));
}

/** Each household's posterior means, and the doubt in their total capacity as a part of it. */
export function fleetOf(measured: Measured, fit: Fit, trial: Trial): { households: Household[]; doubt: Effect } {
  const { homes, called } = measured;
  const { guess } = fit;
  const hasHabit = Number.isFinite(guess.eta);
  const own = new Map(called.map((home, at) => [home, fit.households[at]]));
  // Without a price that it was seen to refuse, all that is known of a cost is that the lowest price covered it.
  const costOf = (home: Home): number | undefined =>
    fit.pricing ? own.get(home)?.cost : min(home.household.calls.price);
  const showsCapacity = ({ mean, variance }: Capacity): boolean =>
    mean > Math.min(2 * Math.sqrt(variance), guess.capacity.mean / 10);
  const pooled = {
    cost: median(called, costOf) ?? 0,
    rho: mean(fit.households, ({ rho }) => rho) as number,
    capacity: {
      ...guess.capacity,
      mean: mean(fit.households, ({ capacity }) => (showsCapacity(capacity) ? capacity.mean : 0)) as number,
    },
  };
  const level = levelOf(measured, fit, trial, (at) => showsCapacity(fit.households[at].capacity));

  const households = unfitted(measured).map((household, at): Household => {
    if (household.outcome === "no_use") return household;
    const { capacity, rho } = own.get(homes[at]) ?? pooled;
    const kwh = level.size * household.usual;
    return {
      ...household,
      outcome: (own.has(homes[at]) ? showsCapacity(capacity) : capacity.mean > 0) ? "kept" : "no_capacity",
      cost: costOf(homes[at]) ?? pooled.cost,
      capacity: kwh * capacity.mean,
      capacityError: kwh * Math.sqrt(capacity.variance),
      rho: hasHabit ? rho : PLACEHOLDER_RHO,
      isPooled: household.calledHours < FEW_HOURS,
    };
  });
  const kept = households.filter(({ outcome }) => outcome === "kept");
  const singly = Math.sqrt(sum(kept, (one) => (one.capacityError as number) ** 2)) / sum(kept, (one) => one.capacity);
  return {
    households,
    doubt: { size: 1, error: Math.hypot(level.error / level.size, singly), freedom: level.freedom },
  };
}

/**
 * What the fitted capacities must be multiplied by for the model to give the mean response that was measured. A fit
 * that bounds large residuals finds the typical response, but an operator is paid for the mean.
 */
function levelOf(measured: Measured, fit: Fit, trial: Trial, isKept: (at: number) => boolean): Effect {
  const { called, series, weightOf, placebo } = measured;
  const [weights, fitted] = [0, 1].map(() => new Float64Array(trial.days.length));
  for (const [at, { day, price, response }] of series.entries()) {
    const { capacity, shares } = fit.households[at];
    for (let t = 0; t < day.length; t++) {
      if (Number.isNaN(response[t])) continue;
      const weight = weightOf(called[at], price[t]);
      weights[day[t]] += weight;
      if (isKept(at)) fitted[day[t]] += weight * capacity.mean * shares[t];
    }
  }
  const fittedOn = (day: number): number => fitted[day] / weights[day] || 0;
  const events = placebo.days.filter(({ isEvent }) => isEvent);
  const expected = sum(events, ({ day, weight }) => weight * fittedOn(day)) / sum(events, ({ weight }) => weight);
  const size = responseEffect(placebo.days, called, trial).size / expected;
  const misses = placebo.days.map((one) => ({ ...one, response: one.response - size * fittedOn(one.day) }));
  const { error, freedom } = responseEffect(misses, called, trial);
  return { size, error: error / expected, freedom };
}
