import { INFORMATION, TAILS } from "./noise.ts";
import type { Series } from "./series.ts";

/** The simulator's default. One trial cannot tell it apart from the size of fatigue. */
export const FATIGUE_RATE = 0.1;

/** What the households share. With no habit, η is infinite and ρ is 0. */
export interface Dynamics {
  eta: number;
  fatigue: number;
}

/** A normal distribution of capacity, in parts of usual use. */
export interface Capacity {
  mean: number;
  variance: number;
}

/** A household with a given ρ, ready to be filtered under any dynamics. */
export interface Candidate {
  series: Series;
  rho: number;
  /** What is left of its state and of its tiredness after the hours that it skipped. */
  stateLeft: Float64Array;
  tirednessLeft: Float64Array;
}

export function candidateOf(series: Series, rho: number, fadesUncalled: boolean): Candidate {
  const left = (rate: number): Float64Array => {
    const parts = new Float64Array(series.skipped.length).fill(1);
    for (let t = 0; fadesUncalled && t < parts.length; t++) {
      // Much quicker than a power, for the few hours that are usually skipped.
      for (let hour = Math.min(series.skipped[t], 1000); hour > 0 && parts[t] > 1e-100; hour--) parts[t] *= 1 - rate;
    }
    return parts;
  };
  return { series, rho, stateLeft: left(rho), tirednessLeft: left(FATIGUE_RATE) };
}

const [TABLE_END, TABLE_DENSITY] = [16, 128];
const DECAY = Float64Array.from({ length: TABLE_END * TABLE_DENSITY + 1 }, (_, at) => Math.exp(-at / TABLE_DENSITY));

/** 1 − exp(−x), from a table, since the fit spends most of its time here. */
export function saturation(x: number): number {
  if (!(x < TABLE_END)) return 1;
  const place = x * TABLE_DENSITY;
  const at = place | 0;
  // Kept apart from the table's 1, so that a state near 0 is not rounded away and can still recover.
  return 1 - DECAY[at] + (place - at) * (DECAY[at] - DECAY[at + 1]);
}

/** Each cut of a filtering leaves three numbers: the log-likelihood so far, and the capacity's mean and variance. */
export const PER_CUT = 3;

/**
 * Follows a household through its calls. In each it responds with the given `chance`, and the reading then says how
 * likely it is that it did. Its capacity and its state are carried as a mean and a variance, as in a Kalman filter.
 * Results go to `out` after as many calls as each of `cuts` says. `shares` gets the share of capacity in each call.
 */
export function filter(
  { series, rho, stateLeft, tirednessLeft }: Candidate,
  chance: Float64Array,
  { eta, fatigue }: Dynamics,
  prior: Capacity,
  cuts: ArrayLike<number>,
  out: Float64Array,
  shares?: Float64Array,
): void {
  const { surprise, carry, scale, requested, skipped } = series;
  const hasHabit = Number.isFinite(eta);
  let capacity = prior.mean;
  let capacityVariance = prior.variance;
  let state = 1;
  let stateVariance = 0;
  let tiredness = 0;
  let share = 0;
  let logLikelihood = 0;
  let likelihood = 1;
  let t = 0;
  for (let cut = 0; cut < cuts.length; cut++) {
    for (; t < cuts[cut]; t++) {
      if (skipped[t] > 0) share = 0;
      state *= stateLeft[t];
      stateVariance *= stateLeft[t] * stateLeft[t];
      tiredness *= tirednessLeft[t];
      const fresh = 1 - fatigue * tiredness;
      // `offer` is its share if it responds, and the two slopes say how its energy then moves with state and capacity.
      let offer = fresh;
      let byState = 0;
      if (stateVariance > 1e-12 && hasHabit) {
        // The mean over a gamma distribution of states.
        const blur = (eta * stateVariance) / state;
        const available = saturation((eta * state) / (1 + blur / 2));
        offer *= available;
        byState = (fresh * eta * (1 - available)) / (1 + blur);
      } else if (hasHabit) offer *= saturation(eta * state);
      let byCapacity = offer;
      if (requested[t] < Number.POSITIVE_INFINITY) {
        // A smooth minimum of the request and what it has, as wide as the doubt in its capacity.
        const size = Math.max(capacity, prior.mean / 10);
        const excess = size * offer - requested[t];
        const width = Math.sqrt(excess * excess + 0.64 * capacityVariance * offer * offer + 1e-18);
        const unbound = (1 - excess / width) / 2;
        byCapacity *= unbound;
        byState *= unbound;
        offer = Math.max(0, offer - (excess + width) / 2 / size);
      }

      let responded = chance[t];
      let stateShift = 0;
      let varianceIfResponded = stateVariance;
      if (!Number.isNaN(surprise[t])) {
        const noise = scale[t] * scale[t];
        const carried = carry[t] * share;
        const slope = byCapacity - carried;
        const stateSlope = capacity * byState;
        const error = surprise[t] - capacity * (offer - carried);
        const variance = noise + capacityVariance * slope * slope + stateVariance * stateSlope * stateSlope;
        const precision = 1 / variance;
        const near = TAILS / (TAILS + error * error * precision);
        const pull = ((TAILS + 1) / TAILS) * near * error * precision;
        // The cube is Student's density at five degrees of freedom.
        const ifResponded = responded * near * near * near * Math.sqrt(noise * precision);
        let shift = slope * pull;
        let learnt = slope * slope * precision * INFORMATION;
        if (responded < 1) {
          const idleError = surprise[t] + capacity * carried;
          const idleNear = (TAILS * noise) / (TAILS * noise + idleError * idleError);
          const either = ifResponded + (1 - responded) * idleNear * idleNear * idleNear;
          likelihood *= either;
          responded = ifResponded / either;
          learnt = responded * Math.max(0, learnt - (1 - responded) * shift * shift);
          shift *= responded;
        } else likelihood *= ifResponded;
        capacity += capacityVariance * shift;
        capacityVariance *= 1 - capacityVariance * learnt;
        stateShift = Math.max(-state, Math.min(1 - state, stateVariance * stateSlope * pull));
        varianceIfResponded *= 1 - INFORMATION * stateVariance * stateSlope * stateSlope * precision;
        if (likelihood < 1e-100) {
          logLikelihood += Math.log(likelihood);
          likelihood = 1;
        }
      }

      offer = Math.max(0, Math.min(1, offer + byState * stateShift));
      share = responded * offer;
      if (shares) shares[t] = share;
      tiredness += FATIGUE_RATE * (share - tiredness);
      const kept = 1 - rho;
      const jump = kept * stateShift + rho * offer;
      const growth = kept + rho * byState;
      state = kept * state + responded * jump;
      stateVariance = Math.min(
        state * (1 - state),
        responded * growth * growth * varianceIfResponded +
          (1 - responded) * (kept * kept * stateVariance + responded * jump * jump),
      );
    }
    out[PER_CUT * cut] = logLikelihood + Math.log(likelihood);
    out[PER_CUT * cut + 1] = capacity;
    out[PER_CUT * cut + 2] = capacityVariance;
  }
}
