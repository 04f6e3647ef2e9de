import { deviation, mean, quantile, sum } from "d3-array";
import { type Random, randomStream } from "../../simulate/random.ts";
import { expectedShares } from "./effects.ts";
import { type Draw, ETA_RANGE, type Fit } from "./fit.ts";
import { PLACEHOLDER_RHO } from "./fleet.ts";
import { meanRho } from "./priors.ts";
import { drawnFrom, type Effect } from "./regression.ts";
import type { Series } from "./series.ts";
import { thinned } from "./trial.ts";

/** Standard errors for what the filter and the grids get wrong however much data there is, as seen where the truth is known. */
const OWN_ERROR = { logEta: 0.04, fatigue: 0.02, rho: 0.03, capacity: 0.045, cost: 0.05 };
/** Where the trial says nothing: η from a slow habit to a quick one, and fatigue up to a strong one in half of the worlds. */
const UNTESTED = { eta: [2, 12], rhoScale: [0.1, 1.5], fatigue: 0.5 };

/** A row of `FLEET.worlds.csv`. */
export interface EstimatedWorld {
  eta: number;
  rhoScale: number;
  fatigue: number;
  costFactor: number;
  capacityFactor: number;
}

export type Interval = [low: number, high: number];

export const intervalOf = (worlds: EstimatedWorld[], value: (world: EstimatedWorld) => number): Interval => [
  quantile(worlds, 0.025, value) as number,
  quantile(worlds, 0.975, value) as number,
];

export interface Doubts {
  /** The fit that the fleet comes from. */
  fit: Fit;
  /** Where that has no habit: the fit with one, if the trial allowed one. */
  withHabit?: Fit;
  series: Series[];
  capacity: Effect;
}

const clamped = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** Worlds that the data allow. Unless habit is shown, every other one has none. */
export function worldsOf({ fit, withHabit, series, capacity }: Doubts): EstimatedWorld[] {
  const random = randomStream("estimate", "worlds");
  const hasHabit = Number.isFinite(fit.guess.eta);
  const fleetRho = hasHabit ? meanRho(fit.guess.rho) : PLACEHOLDER_RHO;
  const costs = fit.households.map(({ cost }) => cost);
  const costError = fit.pricing
    ? Math.hypot(OWN_ERROR.cost, (deviation(costs) ?? 0) / Math.abs(mean(costs) || 1) / Math.sqrt(costs.length))
    : 0;
  return fit.draws.map((own, row) => {
    let draw = own;
    if (!hasHabit && row % 2 === 1) {
      const other = withHabit?.draws[row] ?? untested(series, fit, random);
      const level = withHabit ? withHabit.guess.capacity.mean / fit.guess.capacity.mean : 1;
      draw = { ...other, capacityFactor: other.capacityFactor * level };
    }
    const isHabit = Number.isFinite(draw.eta);
    return {
      eta: isHabit ? draw.eta * Math.exp(OWN_ERROR.logEta * random.normal()) : ETA_RANGE[1],
      rhoScale: isHabit ? Math.max(0.01, draw.meanRho + OWN_ERROR.rho * random.normal()) / fleetRho : 0,
      fatigue: draw.fatigue > 0 ? clamped(draw.fatigue + OWN_ERROR.fatigue * random.normal(), 0, 1) : 0,
      costFactor: Math.exp(Math.min(0.5, costError) * random.normal()),
      capacityFactor:
        draw.capacityFactor * Math.max(0.05, drawnFrom(capacity, random) + OWN_ERROR.capacity * random.normal()),
    };
  });
}

/** A habit that the trial could not have seen, with the capacity at which it would have given the same mean response. */
function untested(series: Series[], { guess }: Fit, random: Random): Draw {
  const between = ([from, to]: number[]): number => from + (to - from) * random.uniform();
  const eta = Math.exp(between(UNTESTED.eta.map(Math.log)));
  const fatigue = Math.max(0, between([-UNTESTED.fatigue, UNTESTED.fatigue]));
  const sample = thinned(series, 5);
  const given = (behaviour: typeof guess): number =>
    sum(sample, (one) => sum(expectedShares(one, new Float64Array(one.step.length).fill(1), behaviour)));
  const capacityFactor = given(guess) / given({ ...guess, eta, fatigue }) || 1;
  return { eta, fatigue, meanRho: PLACEHOLDER_RHO * between(UNTESTED.rhoScale), capacityFactor };
}
