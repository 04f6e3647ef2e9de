import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { mean, range, sum } from "d3-array";
import type { Random } from "../../simulate/random.ts";
import { addRow, fittedAt, type Moments, noMoments, plus, solved } from "./least-squares.ts";
import { pull, pullSlope } from "./noise.ts";
import type { Series } from "./series.ts";

const GROUPS = 40;
const ROUNDS = 4;

/** An effect and its doubt. */
export interface Effect {
  size: number;
  error: number;
  /** The degrees of freedom of the error. */
  freedom: number;
}

export interface Slope extends Effect {
  /** The same effect, with the error that differences between households alone would give. */
  amongHouseholds: Effect;
}

/** Whether an effect lies so far above 0 that chance would put it there in no more than `level` of trials. */
export const exceedsChance = ({ size, error, freedom }: Effect, level: number): boolean =>
  freedom >= 1 && error > 0 && size > error * tQuantile(1 - level, freedom);

/** A size that the effect may have. */
export const drawnFrom = ({ size, error, freedom }: Effect, random: Random): number =>
  size + error * tQuantile(random.uniform(), Math.max(2, freedom));

/** A household's regressors, each with a value for every call. It gets a coefficient of its own for `own`. */
export interface Regressors {
  tested: ArrayLike<number>;
  own: ArrayLike<number>;
  others: ArrayLike<number>[];
}

export interface Regression {
  regressorsOf(series: Series): Regressors;
  /** How much a response varies by itself, which adds to the noise. */
  scatter: number;
  /** Whether each day gets a coefficient for `own` too, so that only differences within a day count. */
  isWithinDays?: boolean;
}

/** A row for each called hour with a reading, in scales of its noise. */
interface Table {
  width: number;
  /** The regressors, and then room for the outcome. */
  rows: Float64Array;
  own: Float64Array;
  observed: Float64Array;
  household: Int32Array;
  day: Int32Array;
}

/**
 * Regresses all households' responses on what was done to them, with large residuals bounded, and gives the effect of
 * the tested regressor. Its error is the larger of two jackknives, over days and over groups of households. Gives
 * nothing if the other regressors leave the tested one no variation of its own.
 */
export function regress(all: Series[], regression: Regression): Slope | undefined {
  const table = tableOf(all, regression);
  const { width, rows, observed, household, day } = table;
  const squares = sum(observed, (_, row) => rows[row * width] ** 2);
  const sweep = (from: number, to: number): void => {
    for (const units of regression.isWithinDays ? [household, day, household, day] : [household])
      removeOwn(table, units, from, to);
  };
  sweep(0, width - 1);

  // Huber's iteration. Its last round is a Newton step, so that least squares then has the bounded fit's errors.
  const [outcome, residual] = [observed.slice(), observed.slice()];
  for (let round = 1; round <= ROUNDS; round++) {
    for (let row = 0; row < outcome.length; row++) rows[(row + 1) * width - 1] = outcome[row];
    sweep(width - 1, width);
    if (round === ROUNDS) break;
    const coefficients = solved(momentsBy(table, () => 0)[0]);
    for (let row = 0; row < outcome.length; row++)
      residual[row] =
        observed[row] - outcome[row] + rows[(row + 1) * width - 1] - fittedAt(coefficients, rows, row * width);
    const slope = round === ROUNDS - 1 ? Math.max(0.2, mean(residual, pullSlope) as number) : 0.9;
    for (let row = 0; row < outcome.length; row++)
      outcome[row] = observed[row] - residual[row] + pull(residual[row]) / slope;
  }

  const byDay = momentsBy(table, (row) => day[row]);
  const total = byDay.reduce((a, b) => plus(a, b));
  const information = informationOf(total, byDay, width);
  if (byDay.length < 2 || !(sum(information) > 1e-4 * squares)) return undefined;
  const size = solved(total)[0];
  const jackknife = (parts: Moments[]): number =>
    ((parts.length - 1) / parts.length) * sum(parts, (part) => (solved(plus(total, part, -1))[0] - size) ** 2);
  const byHouseholds = all.length < 8 ? 0 : jackknife(momentsBy(table, (row) => household[row] % GROUPS));
  // Readings without noise would leave only rounding to test against.
  const errorOf = (variance: number): number => Math.max(Math.sqrt(variance), regression.scatter / 50);
  // Days count as fewer where a few of them carry the evidence.
  const days = sum(information) ** 2 / sum(information, (part) => part * part);
  return {
    size,
    error: errorOf(Math.max(jackknife(byDay), byHouseholds)),
    freedom: Math.min(days, byDay.length - 1),
    amongHouseholds: {
      size,
      error: errorOf(all.length < 8 ? jackknife(byDay) : byHouseholds),
      freedom: Math.min(GROUPS, all.length) - 1,
    },
  };
}

function tableOf(all: Series[], { regressorsOf, scatter }: Regression): Table {
  const calls = all.map(({ surprise }) => range(surprise.length).filter((t) => !Number.isNaN(surprise[t])));
  const count = sum(calls, ({ length }) => length);
  const width = regressorsOf(all[0]).others.length + 2;
  const [rows, own, observed] = [count * width, count, count].map((length) => new Float64Array(length));
  const [household, day] = [new Int32Array(count), new Int32Array(count)];
  let row = 0;
  for (const [index, series] of all.entries()) {
    const { surprise, carry, scale, skipped } = series;
    const regressors = regressorsOf(series);
    const columns = [regressors.tested, ...regressors.others];
    for (const t of calls[index]) {
      const weight = 1 / Math.sqrt(scale[t] * scale[t] + scatter * scatter);
      const [before, carried] = t > 0 && skipped[t] === 0 ? [t - 1, carry[t]] : [t, 0];
      for (let column = 0; column < columns.length; column++)
        rows[row * width + column] = weight * (columns[column][t] - carried * columns[column][before]);
      own[row] = weight * (regressors.own[t] - carried * regressors.own[before]);
      observed[row] = weight * surprise[t];
      household[row] = index;
      day[row++] = series.day[t];
    }
  }
  return { width, rows, own, observed, household, day };
}

/** Takes from some columns their part along `own`, within each household or day. */
function removeOwn({ width, rows, own }: Table, units: Int32Array, from: number, to: number): void {
  const squares = new Float64Array(units.reduce((a, b) => Math.max(a, b), 0) + 1);
  for (let row = 0; row < own.length; row++) squares[units[row]] += own[row] * own[row];
  for (let column = from; column < to; column++) {
    const along = new Float64Array(squares.length);
    for (let row = 0; row < own.length; row++) along[units[row]] += own[row] * rows[row * width + column];
    for (let row = 0; row < own.length; row++)
      rows[row * width + column] -= (own[row] * along[units[row]]) / (squares[units[row]] || 1);
  }
}

function momentsBy({ width, rows, own }: Table, unitOf: (row: number) => number): Moments[] {
  const moments: Moments[] = [];
  for (let row = 0; row < own.length; row++) {
    moments[unitOf(row)] ??= noMoments(width - 1);
    addRow(moments[unitOf(row)], rows, row * width, width);
  }
  return moments.filter(Boolean);
}

/** For each part, the squares of what is left of the first regressor once the others have explained what they can. */
function informationOf(total: Moments, parts: Moments[], width: number): number[] {
  const size = width - 1;
  const at = (moments: Moments, i: number, j: number): number => moments[Math.max(i, j) * width + Math.min(i, j)];
  const reordered = new Float64Array(size * size).map((_, cell) =>
    at(total, (Math.floor(cell / size) + 1) % size, ((cell % size) + 1) % size),
  );
  const weights = [1, ...solved(reordered).map((value) => -value)];
  return parts.map((part) => sum(weights, (a, i) => sum(weights, (b, j) => a * b * at(part, i, j))));
}
