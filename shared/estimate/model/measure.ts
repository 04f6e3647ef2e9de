import { quantile } from "d3-array";
import { type Around, addAround, aroundOf, noAround } from "./around.ts";
import { baselines } from "./baseline.ts";
import { hasBaseline, type Meter, metersOf } from "./meters.ts";
import { surprisesOf } from "./noise.ts";
import { addDays, noDaySums, type Placebo, placeboOf } from "./placebo.ts";
import { addHours, noHourSums, observedHours, removeShared, type Series, seriesOf } from "./series.ts";
import { type Schedule, scheduleOf, type Trial, thinned } from "./trial.ts";

/** What the readings show before any model is fitted. */
export interface Measured {
  schedule: Schedule;
  meters: Meter[];
  /** The households with a baseline and a reading in an hour that they were called, and their series. */
  called: Meter[];
  series: Series[];
  /** How much a household's hour at a price counts in a day's mean response. */
  weightOf: (meter: Meter, price: number) => number;
  /** The households' mean baseline in each event hour, in parts of usual use. */
  expectedUse: Float64Array;
  /** The part of the event hours in which several households were not called. */
  comparedPart: number;
  placebo: Placebo;
  around: Around[];
}

export function measure(trial: Trial, onProgress: (part: number) => void): Measured {
  const schedule = scheduleOf(trial);
  const meters = metersOf(trial, schedule);
  const usable = meters.filter(hasBaseline);
  const weightOf = weights(usable);
  const baselineOf = baselines(usable, trial, schedule);
  const [daySums, hourSums, aroundSums] = [noDaySums(trial), noHourSums(schedule), noAround()];
  const [called, series]: [Meter[], Series[]] = [[], []];
  for (const [index, meter] of usable.entries()) {
    const baseline = baselineOf(meter);
    const surprises = surprisesOf(baseline, meter.isClean, schedule.hours);
    addDays(daySums, meter, baseline, trial, schedule, (price) => weightOf(meter, price));
    addHours(hourSums, meter, baseline, surprises, schedule);
    const own = seriesOf(meter, baseline, surprises, schedule);
    if (observedHours(own) > 0) {
      called.push(meter);
      series.push(own);
    }
    onProgress((index + 1) / usable.length);
  }
  removeShared(series, hourSums);
  for (const meter of thinned(usable, 2000)) addAround(aroundSums, meter, trial, schedule);
  return {
    schedule,
    meters,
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
function weights(meters: Meter[]): Measured["weightOf"] {
  const large = quantile(meters, 0.9, ({ usual }) => usual) as number;
  const fullPrices = new Map(
    meters.map((meter) => [
      meter,
      quantile(meter.household.calls.price, 0.75, (price) => (price > 0 ? price : undefined)),
    ]),
  );
  return (meter, price) => {
    const worth = Math.max(0, Math.min(1, price / (fullPrices.get(meter) ?? Number.NaN)));
    return Math.min(1, meter.usual / large) * (Number.isNaN(worth) ? 1 : worth);
  };
}
