import type { Curvature } from "./curvature.ts";
import { fitLine } from "./line.ts";
import { fitLogistic, type LogisticFit, type Separation } from "./logistic.ts";
import type { Responses } from "./response.ts";

const FEWEST_EVENT_HOURS = 30;
const RESPONSE_RATES = [0.02, 0.98];
const SIGNIFICANCE = 0.05;

/** What becomes of a household. The first that applies counts. */
export const OUTCOMES = {
  no_events: "no hour with a price",
  no_baseline: "no ordinary weekday before its events, so no baseline",
  few_events: `fewer than ${FEWEST_EVENT_HOURS} event hours with a response`,
  constant_price: "the same price in every event hour",
  rarely_responds: "responds in under 2% of event hours",
  always_responds: "responds in over 98% of event hours",
  separated: "perfectly separated by price, so the logistic fit has no solution",
  slope_not_positive: "responds no more often at higher prices",
  not_significant: `the effect of price is not significant (p ≥ ${SIGNIFICANCE})`,
  cost_not_positive: "the estimated cost is not above 0",
  no_capacity: "no baseline above 0",
  kept: "passed every test",
};

export type Outcome = keyof typeof OUTCOMES;

/** A household's statistics. One that cannot be computed is undefined. */
export interface HouseholdEstimate {
  id: string;
  outcome: Outcome;
  eventHours: number;
  responseRate?: number;
  logistic?: LogisticFit | Separation;
  cost?: number;
  capacity?: number;
  /** The slope of each event hour's response on the one before. */
  beta?: number;
  /** These three are set for kept households, once the whole fleet is known. */
  rho?: number;
  isRhoImputed?: boolean;
  curvature?: Curvature;
}

export function estimateHousehold(id: string, responses: Responses): HouseholdEstimate {
  const { price, response, capacity } = responses;
  const responded = response.map((kwh) => kwh > 0);
  const responseRate = responded.filter(Boolean).length / response.length;
  const priceVaries = price.some((value) => value !== price[0]);
  const logistic = priceVaries && responseRate > 0 && responseRate < 1 ? fitLogistic(price, responded) : undefined;
  const fit = logistic?.kind === "fitted" ? logistic : undefined;
  const cost = fit ? -fit.intercept / fit.slope : Number.NaN;

  const failed: Record<Outcome, boolean> = {
    no_events: responses.pricedHours === 0,
    no_baseline: Number.isNaN(capacity),
    few_events: response.length < FEWEST_EVENT_HOURS,
    constant_price: !priceVaries,
    rarely_responds: responseRate < RESPONSE_RATES[0],
    always_responds: responseRate > RESPONSE_RATES[1],
    separated: !fit,
    slope_not_positive: !(fit && fit.slope > 0),
    not_significant: !(fit && fit.p < SIGNIFICANCE),
    cost_not_positive: !(cost > 0),
    no_capacity: !(capacity > 0),
    kept: true,
  };
  return {
    id,
    outcome: (Object.keys(OUTCOMES) as Outcome[]).find((outcome) => failed[outcome]) as Outcome,
    eventHours: response.length,
    responseRate: finite(responseRate),
    logistic,
    cost: finite(cost),
    capacity: finite(capacity),
    beta: finite(fitLine(response.slice(0, -1), response.slice(1)).slope),
  };
}

function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}

/** How many households were dropped for each reason that occurs, the commonest first. */
export function dropCounts(households: HouseholdEstimate[]): { outcome: Outcome; count: number }[] {
  return (Object.keys(OUTCOMES) as Outcome[])
    .map((outcome) => ({ outcome, count: households.filter((household) => household.outcome === outcome).length }))
    .filter(({ outcome, count }) => outcome !== "kept" && count > 0)
    .sort((a, b) => b.count - a.count);
}
