import { range, sum } from "d3-array";
import { deviationsOf, othersOf, type Uncalled, uncalledOf } from "./deviations.ts";
import type { Home } from "./homes.ts";
import { addRow, fittedAt, type Moments, noMoments, plus, solved } from "./least-squares.ts";
import { nearbyMeans } from "./smoother.ts";
import { type Schedule, type Trial, thinned } from "./trial.ts";

/** In days: how far a household's level reaches, and how far a passing change of it, such as a week away. */
export const REACH = { level: 20, passing: 3 };
const REGRESSORS = 9;
const WIDTH = REGRESSORS + 1;
/** The fleet's coefficients weigh as much as this many of a household's own days. */
const PRIOR_DAYS = 25;
const FOLDS = 4;
const FEWEST_QUIET = 5;
const POOLED_HOUSEHOLDS = 200;

/** In parts of usual use, with a row for each day and a column for each of `Schedule.hours`. NaN outside the events' hours. */
export interface Baseline {
  expected: Float64Array;
  /** Expected less read. No day helped to predict itself, so those without a call show the noise. */
  residual: Float64Array;
  /** The same by a plain mean of nearby days on which nobody was called, which treats called and uncalled alike. */
  plain: Float64Array;
}

interface Design {
  level: Float64Array;
  load: Float64Array;
  /** The cells that have a row: those of the template's event hours with a reading. */
  cells: number[];
  rows: Float64Array;
  /** Of the clean days, dealt out in turn. */
  folds: Moments[];
  foldOf: Int8Array;
}

/** Learns what the households have in common, and returns the function that gives one of them its baseline. */
export function baselines(homes: Home[], trial: Trial, schedule: Schedule): (home: Home) => Baseline {
  const uncalled = uncalledOf(homes, trial, schedule);
  const sample = thinned(homes, POOLED_HOUSEHOLDS);
  // Each household counts by its precision, so that no erratic meter sets the fleet's coefficients.
  let [pooled, weight] = [noMoments(REGRESSORS), 0];
  for (const home of sample) {
    const own = designOf(home, trial, schedule, uncalled).folds.reduce((a, b) => plus(a, b));
    const precision = 1 / (own[own.length - 1] / home.cleanDays + 0.05);
    pooled = plus(pooled, own, precision);
    weight += precision * home.cleanDays;
  }
  const prior = plus(noMoments(REGRESSORS), pooled, PRIOR_DAYS / weight);

  return (home) => {
    const { level, load, cells, rows, folds, foldOf } = designOf(home, trial, schedule, uncalled);
    const all = folds.reduce((a, b) => plus(a, b), prior);
    const coefficients = [...folds.map((fold) => solved(plus(all, fold, -1))), solved(all)];
    const [expected, residual] = [0, 1].map(() => new Float64Array(load.length).fill(Number.NaN));
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row];
      const fold = foldOf[Math.floor(cell / schedule.hours.length)];
      expected[cell] = level[cell] + fittedAt(coefficients[fold], rows, row * WIDTH);
      residual[cell] = expected[cell] - load[cell];
    }
    const isQuiet = home.isClean.map((isClean, day) => Number(isClean === 1 && schedule.template[day] !== day));
    const quietDays = sum(isQuiet);
    const usual =
      quietDays < FEWEST_QUIET || quietDays === home.cleanDays ? level : nearbyMeans(load, isQuiet, trial, REACH.level);
    return { expected, residual, plain: usual.map((value, cell) => value - load[cell]) };
  };
}

/** Every series is taken as its departure from the household's nearby clean days, which removes hour, season and trend. */
function designOf(home: Home, trial: Trial, schedule: Schedule, uncalled: Uncalled): Design {
  const { hours, step, template } = schedule;
  const { load, deviation } = deviationsOf(home, trial, schedule);
  const near = (values: Float64Array, reach = REACH.level): Float64Array =>
    nearbyMeans(values, home.isClean, trial, reach);
  const others = othersOf(home, deviation, uncalled, schedule);
  const temperature = new Float64Array(load.length);
  for (let cell = 0; cell < load.length; cell++)
    temperature[cell] = trial.temperature[24 * Math.floor(cell / hours.length) + hours[cell % hours.length]];
  const dayOff = Float64Array.from(trial.isDayOff, Number);
  const [level, usualOwn, usualOthers, usualTemperature, usualDayOff] = [
    load,
    deviation,
    others,
    temperature,
    dayOff,
  ].map((values) => near(values));
  const [recentOwn, recentOthers] = [deviation, others].map((values) => near(values, REACH.passing));

  const cells: number[] = [];
  const rows = new Float64Array(load.length * WIDTH);
  const folds = range(FOLDS).map(() => noMoments(REGRESSORS));
  const foldOf = new Int8Array(trial.days.length).fill(FOLDS);
  let turn = 0;
  for (let day = 0; day < trial.days.length; day++) {
    if (home.isClean[day]) foldOf[day] = turn++ % FOLDS;
    const first = day * (hours.length + 1);
    const earlier = first + hours.length;
    const dayMean = (values: Float64Array, usual: Float64Array): number => {
      let sum = 0;
      for (let at = first; at < earlier; at++) sum += values[at] - usual[at] || 0;
      return sum / hours.length;
    };
    const recentDay = dayMean(recentOwn, usualOwn);
    const recentOthersDay = dayMean(recentOthers, usualOthers);
    for (let column = 0; column < hours.length; column++) {
      const cell = day * hours.length + column;
      if (step[24 * template[day] + hours[column]] < 0 || Number.isNaN(load[cell] - level[cell])) continue;
      const row = cells.length * WIDTH;
      cells.push(cell);
      // What is not known is taken to be as usual.
      rows[row] = others[first + column] - usualOthers[first + column] || 0;
      rows[row + 1] = deviation[earlier] - usualOwn[earlier] || 0;
      rows[row + 2] = others[earlier] - usualOthers[earlier] || 0;
      rows[row + 3] = recentOwn[first + column] - usualOwn[first + column] || 0;
      rows[row + 4] = recentDay;
      rows[row + 5] = recentOthersDay;
      rows[row + 6] = temperature[cell] - usualTemperature[cell] || 0;
      rows[row + 7] = dayOff[day] - usualDayOff[day] || 0;
      rows[row + 8] = 1;
      rows[row + 9] = load[cell] - level[cell];
      if (home.isClean[day]) addRow(folds[foldOf[day]], rows, row, WIDTH);
    }
  }
  return { level, load, cells, rows, folds, foldOf };
}
