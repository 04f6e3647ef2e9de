import { quantile, range } from "d3-array";
import { randomStream } from "../../simulate/random.ts";
import { fatigueEffect } from "./effects.ts";
import type { Dynamics } from "./filter.ts";
import { type Grid, type Guess, type HouseholdFit, hoursOf, inGroups, type Runner, type Subject } from "./jobs.ts";
import { nodesOver } from "./polynomial.ts";
import { fadesUncalled, firstPricing, type Pricing, setChances, withBestHesitation } from "./pricing.ts";
import { fitCapacity, meanRho } from "./priors.ts";
import { drawnFrom, type Effect } from "./regression.ts";
import type { Series } from "./series.ts";
import { etaProfile, type Peak, peakOf, resampledPeaks, type Surface, surfaceOf } from "./surface.ts";
import { thinned } from "./trial.ts";

export const ETA_RANGE = [1, 25];
/** Where the search runs: in the logarithm of η, in fatigue, and in the centre and the logarithmic width of ρ's spread. */
const WHOLE = [ETA_RANGE.map(Math.log), [0, 0.9], [-3, 3], [0.35, 2.2].map(Math.log)];
/** How far the second search reaches beyond the likely peaks of the first. */
const MARGINS = [0.25, 0.15, 0.4, 0.4];
/** Called hours that find the rough place of the peak, and that place it at last. All households are then fitted to it. */
export const BUDGET = { rough: 16_000, fine: 400_000 };
/** Below this η many households lapse for good, which the first guess takes for a high cost, so the search is repeated. */
const LAPSING_ETA = 4;
/** Blocks of days to resample. */
const BLOCKS = 12;
export const DRAWS = 400;
/** A fatigue that is less certain than this is drawn towards 0, since capacity rises and falls with it. */
const USUAL_FATIGUE = 0.3;

export interface Draw extends Dynamics {
  meanRho: number;
  /** Of the fitted capacities. */
  capacityFactor: number;
}

export interface Fit {
  guess: Guess;
  pricing?: Pricing;
  /** In the order of the series. Cost is known only where prices matter. */
  households: (HouseholdFit & { cost?: number })[];
  /** The test of fatigue, if the trial allows one. */
  fatigue?: Effect;
  /** What other households and other days might have given. */
  draws: Draw[];
  profile: ReturnType<typeof etaProfile>;
}

export interface FitOptions {
  hasHabit: boolean;
  mayTire: boolean;
  pricesMatter: boolean;
  eventDays: number[];
  expectedUse: Float64Array;
  /** The mean response, in parts of usual use, which is where the search for capacity starts. */
  response: number;
  run: Runner;
}

/** Fits the simulator's model to all households at once: roughly on a sample, then closely around what that found. */
export async function fitModel(all: Series[], options: FitOptions): Promise<Fit> {
  const { hasHabit, pricesMatter, eventDays, run } = options;
  const subjects = all.map((series) => ({ series, chance: new Float64Array(series.step.length).fill(1) }));
  const sample = thinned(subjects, BUDGET.rough, hoursOf);
  let guess = firstGuess(options);
  const fitEach = async (subjects: Subject[]): Promise<HouseholdFit[]> =>
    (await inGroups(run, { name: "households", subjects, task: guess })).flat();
  const poolCapacity = async (): Promise<void> => {
    const found = (await fitEach(sample)).map(({ capacity }) => capacity);
    guess = { ...guess, capacity: fitCapacity(found, guess.capacity) };
  };
  const survey = async (subjects: Subject[], grid: Grid): Promise<Surface> =>
    surfaceOf(grid, await inGroups(run, { name: "surfaces", subjects, task: { guess, grid } }));

  let pricing = pricesMatter ? firstPricing(all) : undefined;
  if (pricing) {
    if (hasHabit) guess.fadesUncalled = await fadesUncalled(sample, guess, pricing, run);
    await setChances(sample, guess, pricing, run);
    await poolCapacity();
    pricing = await withBestHesitation(sample, guess, pricing, [0.3, 1, 2.5], run);
    await setChances(sample, guess, pricing, run);
  }
  const searchRoughly = async (): Promise<Surface> => {
    await poolCapacity();
    const surface = await survey(sample, gridOver(WHOLE, [8, 3, 7, 3], 1, options));
    guess = movedTo(guess, peakOf(surface));
    await poolCapacity();
    return surface;
  };
  let rough = await searchRoughly();
  if (pricing && guess.eta < LAPSING_ETA) {
    await setChances(sample, guess, pricing, run);
    rough = await searchRoughly();
  }
  let costs: number[] | undefined;
  if (pricing) {
    pricing = await withBestHesitation(sample, guess, pricing, [0.3, 0.55, 0.75, 1, 1.35, 1.8], run);
    ({ costs, pricing } = await setChances(subjects, guess, pricing, run));
    await poolCapacity();
  }

  const near = around(resampledPeaks(rough, 60, randomStream("estimate", "rough")), pricesMatter);
  const counts = [near[0][1] - near[0][0] > 1.2 ? 7 : 5, 4, 5, 3];
  const grid = gridOver(near, counts, Math.min(BLOCKS, eventDays.length), options);
  const fine = await survey(thinned(subjects, BUDGET.fine, hoursOf), grid);

  // On real noise the likelihood finds too little fatigue. The regression does not, but needs all who are called to respond.
  const fatigue = options.mayTire
    ? fatigueEffect(all, { guess: movedTo(guess, peakOf(fine)), pricing, expectedUse: options.expectedUse })
    : undefined;
  const given = pricing ? undefined : fatigue;
  const bounded = (value: number): number => Math.max(WHOLE[1][0], Math.min(WHOLE[1][1], value));
  const peak = peakOf(fine, given && bounded(given.size / (1 + (given.error / USUAL_FATIGUE) ** 2)));
  guess = movedTo(guess, peak);
  const random = randomStream("estimate", "fine");
  const draws = resampledPeaks(fine, DRAWS, random, given && (() => bounded(drawnFrom(given, random)))).map((draw) => ({
    eta: draw.eta,
    fatigue: draw.fatigue,
    meanRho: meanRho(draw.rho),
    capacityFactor: Math.max(1 / 3, Math.min(3, 1 + (draw.shift - peak.shift) / guess.capacity.mean)),
  }));
  const households = (await fitEach(subjects)).map((fit, at) => ({ ...fit, cost: costs?.[at] }));
  return { guess, pricing, households, fatigue, draws, profile: etaProfile(rough) };
}

export function firstGuess({
  hasHabit,
  pricesMatter,
  response,
}: Pick<FitOptions, "hasHabit" | "pricesMatter" | "response">): Guess {
  const mean = Math.max(0.02, (pricesMatter ? 1.7 : 1.2) * response);
  return {
    eta: hasHabit ? 5 : Number.POSITIVE_INFINITY,
    fatigue: 0,
    rho: { centre: 0, width: 1.3 },
    capacity: { mean, variance: (pricesMatter ? mean : mean / 2) ** 2 },
    fadesUncalled: true,
  };
}

function movedTo(guess: Guess, { shift, ...peak }: Peak): Guess {
  const mean = Math.max(guess.capacity.mean / 2, guess.capacity.mean + shift);
  return { ...guess, ...peak, capacity: { ...guess.capacity, mean } };
}

function around(peaks: Peak[], pricesMatter: boolean): number[][] {
  const places = peaks.map(({ eta, fatigue, rho }) => [Math.log(eta), fatigue, rho.centre, Math.log(rho.width)]);
  return WHOLE.map(([least, most], axis) => {
    if (axis === 1 && !pricesMatter) return [least, most];
    const [low, high] = [0.01, 0.99].map((part) => quantile(places, part, (place) => place[axis]) as number);
    return [Math.max(least, low - MARGINS[axis]), Math.min(most, high + MARGINS[axis])];
  });
}

function gridOver(
  ranges: number[][],
  counts: number[],
  blocks: number,
  { hasHabit, mayTire, eventDays }: FitOptions,
): Grid {
  const [etas, fatigues, centres, widths] = ranges.map((ends, axis) => nodesOver(ends, counts[axis]));
  return {
    etas: hasHabit ? etas.map(Math.exp) : [Number.POSITIVE_INFINITY],
    fatigues: mayTire ? fatigues : [0],
    centres: hasHabit ? centres : [0],
    widths: hasHabit ? widths.map(Math.exp) : [1],
    cutDays: range(1, blocks + 1).map((block) => eventDays[Math.ceil((block * eventDays.length) / blocks) - 1] + 1),
  };
}
