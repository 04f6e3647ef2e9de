import { quantile } from "d3-array";
import { type Around, addAround, aroundOf, noAround } from "./around.ts";
import { baselines } from "./baseline.ts";
import { type Home, hasBaseline, homesOf } from "./homes.ts";
import { surprisesOf } from "./noise.ts";
import { addDays, noDaySums, type Placebo, placeboOf } from "./placebo.ts";
import { addHours, noHourSums, observedHours, removeShared, type Series, seriesOf } from "./series.ts";
import { type Schedule, scheduleOf, type Trial, thinned } from "./trial.ts";

/** What the readings show before any model is fitted. */
export interface Measured {
  schedule: Schedule;
  homes: Home[];
  /** The households with a baseline and a reading in an hour that they were called, and their series. */
  called: Home[];
  series: Series[];
  /** How much a household's hour at a price counts in a day's mean response. */
  weightOf: (home: Home, price: number) => number;
  /** The households' mean baseline in each event hour, in parts of usual use. */
  expectedUse: Float64Array;
  /** The part of the event hours in which several households were not called. */
  comparedPart: number;
  placebo: Placebo;
  around: Around[];
}

export function measure(trial: Trial, onProgress: (part: number) => void): Measured {
  const schedule = scheduleOf(trial);
  const homes = homesOf(trial, schedule);
  const usable = homes.filter(hasBaseline);
  const weightOf = weights(usable);
  const baselineOf = baselines(usable, trial, schedule);
  const [daySums, hourSums, aroundSums] = [noDaySums(trial), noHourSums(schedule), noAround()];
  const [called, series]: [Home[], Series[]] = [[], []];
  for (const [index, home] of usable.entries()) {
    const baseline = baselineOf(home);
    const surprises = surprisesOf(baseline, home.isClean, schedule.hours);
    addDays(daySums, home, baseline, trial, schedule, (price) => weightOf(home, price));
    addHours(hourSums, home, baseline, surprises, schedule);
    const own = seriesOf(home, baseline, surprises, schedule);
    if (observedHours(own) > 0) {
      called.push(home);
      series.push(own);
    }
    onProgress((index + 1) / usable.length);
  }
  removeShared(series, hourSums);
  for (const home of thinned(usable, 2000)) addAround(aroundSums, home, trial, schedule);
  return {
    schedule,
    homes,
    called,
    series,
    weightOf,
    expectedUse: hourSums.expectedUse.map((total, step) => total / hourSums.households[step] || 1),
    comparedPart: hourSums.uncalled.filter((count) => count >= 3).length / hourSums.uncalled.length,
    placebo: placeboOf(daySums, schedule),
    around: aroundOf(aroundSums),
  };
}

/** Households count by their use, but none for more than the largest tenth. Hours count less if they paid little. */
function weights(homes: Home[]): Measured["weightOf"] {
  const large = quantile(homes, 0.9, ({ usual }) => usual) as number;
  const fullPrices = new Map(
    homes.map((home) => [home, quantile(home.household.calls.price, 0.75, (price) => (price > 0 ? price : undefined))]),
  );
  return (home, price) => {
    const worth = Math.max(0, Math.min(1, price / (fullPrices.get(home) ?? Number.NaN)));
    return Math.min(1, home.usual / large) * (Number.isNaN(worth) ? 1 : worth);
  };
}
