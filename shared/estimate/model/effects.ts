/**
 * The tests of price, habit and fatigue. Their regressors follow from the calls and prices alone, never from what a
 * household was seen to do, so noise that lasts cannot pass for an effect.
 */

import { bisectCenter, bisectLeft, bisectRight, quantileSorted } from "d3-array";
import { candidateOf, type Dynamics, FATIGUE_RATE, saturation } from "./filter.ts";
import type { Guess } from "./jobs.ts";
import { chancesOf, type Pricing, sortedPrices } from "./pricing.ts";
import { fewRhos, type RhoSpread } from "./priors.ts";
import { type Effect, type Regressors, regress, type Slope } from "./regression.ts";
import type { Series } from "./series.ts";
import { thinned } from "./trial.ts";

/** Called hours that a test looks at, at most. */
const BUDGET = 200_000;
/** The habit that the test looks for. It is set beforehand, since the best of many would often fit noise. */
const TYPICAL_HABIT = { eta: 4, fatigue: 0, rho: { centre: 0, width: 1.2 } };
const TYPICAL_FATIGUE = 0.4;
const NO_HABIT = { ...TYPICAL_HABIT, eta: Number.POSITIVE_INFINITY };

type Behaviour = Dynamics & { rho: RhoSpread };

const sampleOf = (all: Series[]): Series[] => thinned(all, BUDGET, ({ step }) => step.length);
const filled = ({ step }: Series, value: (t: number) => number): Float64Array =>
  new Float64Array(step.length).map((_, t) => value(t));
const less = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, t) => value - b[t]);

/** Whether a household's response rises with its price. Gives nothing if no household's price varies. */
export function priceEffect(all: Series[], response: number): Effect | undefined {
  if (all.every(({ price }) => price.every((value) => !(value > price[0] || value < price[0])))) return undefined;
  const prices = sortedPrices(all);
  const rank = (price: number): number => (bisectLeft(prices, price) + bisectRight(prices, price)) / prices.length;
  return regress(sampleOf(all), {
    scatter: response,
    regressorsOf: (series) => ({
      tested: series.price.map(rank),
      own: filled(series, () => 1),
      others: [...requests(series, 2 * response), filled(series, (t) => Number(isFirstHour(series, t)))],
    }),
  });
}

const isFirstHour = ({ day, skipped }: Series, t: number): boolean => t <= 0 || skipped[t] > 0 || day[t] !== day[t - 1];

/** What households with a small, a middling and a large capacity would give of a request. */
function requests({ requested }: Series, capacity: number): Float32Array[] {
  return [0.5, 1, 2].map((factor) => requested.map((value) => Math.min(1, value / (factor * capacity))));
}

/** What a test of the dynamics builds on. `expectedUse` is the households' mean baseline in each event hour. */
export interface Setting {
  guess: Guess;
  pricing?: Pricing;
  expectedUse: Float64Array;
}

/** Whether, on one day, those households give more whom a typical habit would have kept engaged. */
export function habitEffect(all: Series[], setting: Setting): Slope | undefined {
  return slopeOf(all, setting, true, (path, series) => {
    const steady = path(NO_HABIT);
    const where = (holds: (t: number) => boolean): Float64Array => steady.map((value, t) => (holds(t) ? value : 0));
    return {
      tested: less(path(TYPICAL_HABIT), steady),
      own: steady,
      others: [
        less(path({ ...NO_HABIT, fatigue: TYPICAL_FATIGUE }), steady),
        // Households may be slow to start in every event.
        where((t) => isFirstHour(series, t)),
        where((t) => !isFirstHour(series, t) && isFirstHour(series, t - 1)),
      ],
    };
  });
}

/** The fatigue that explains what the fitted habit, and habits near it, do not. */
export function fatigueEffect(all: Series[], setting: Setting): Effect | undefined {
  const rested = { ...setting.guess, fatigue: 0 };
  const nearby = Number.isFinite(rested.eta)
    ? [
        { ...rested, eta: rested.eta * 1.3 },
        { ...rested, rho: { ...rested.rho, centre: rested.rho.centre + 0.4 } },
      ]
    : [TYPICAL_HABIT, { ...TYPICAL_HABIT, eta: 2 }];
  const slope = slopeOf(all, setting, false, (path) => {
    const own = path(rested);
    const [tested, ...others] = [{ ...rested, fatigue: TYPICAL_FATIGUE }, ...nearby].map((one) => less(path(one), own));
    return { tested, own, others };
  });
  const unit = TYPICAL_FATIGUE / rested.capacity.mean;
  return slope && { size: unit * slope.size, error: unit * slope.error, freedom: slope.freedom };
}

/** Adds to the chosen regressors those for the price, the request and the load. */
function slopeOf(
  all: Series[],
  { pricing, guess, expectedUse }: Setting,
  isWithinDays: boolean,
  choose: (path: (behaviour: Behaviour) => Float64Array, series: Series) => Regressors,
): Slope | undefined {
  const prices = pricing ? sortedPrices(all) : [];
  const levels = [
    ...new Set((pricing ? [0, 0.25, 0.5, 0.75, 1] : []).map((part) => quantileSorted(prices, part) as number)),
  ];
  const hasRequests = all.some(({ requested }) => requested.some(Number.isFinite));
  const regressorsOf = (series: Series): Regressors => {
    const chance = pricing ? chancesOf(series, pricing) : filled(series, () => 1);
    const chosen = choose((behaviour) => expectedShares(series, chance, { ...guess, ...behaviour }), series);
    const others = [
      ...chosen.others,
      ...levels.map((_, at) => series.price.map((price) => Number(bisectCenter(levels, price) === at))),
      ...(hasRequests ? requests(series, guess.capacity.mean) : []).map((parts) => chance.map((q, t) => q * parts[t])),
      // A response may be a part of the load rather than a fixed amount.
      filled(series, (t) => chosen.own[t] * expectedUse[series.step[t]]),
    ];
    return { ...chosen, others };
  };
  return regress(sampleOf(all), { regressorsOf, isWithinDays, scatter: (pricing ? 0.6 : 0.15) * guess.capacity.mean });
}

/** The mean share in each call of households that behave so. */
export function expectedShares(series: Series, chance: Float64Array, guess: Guess): Float64Array {
  const { eta, fatigue, rho: spread, capacity, fadesUncalled } = guess;
  const shares = new Float64Array(chance.length);
  const { rhos, weights } = fewRhos(Number.isFinite(eta), spread);
  for (const [node, rho] of rhos.entries()) {
    const { stateLeft, tirednessLeft } = candidateOf(series, rho, fadesUncalled);
    let [state, tiredness] = [1, 0];
    for (let t = 0; t < shares.length; t++) {
      state *= stateLeft[t];
      tiredness *= tirednessLeft[t];
      const available = saturation(eta * state) * (1 - fatigue * tiredness);
      const share = chance[t] * Math.min(available, series.requested[t] / capacity.mean);
      shares[t] += weights[node] * share;
      state += rho * (share - state);
      tiredness += FATIGUE_RATE * (share - tiredness);
    }
  }
  return shares;
}
