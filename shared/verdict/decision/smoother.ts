/** Gain as a smooth function of one parameter: local straight lines through bins of equally many seasons. */

import { least, range, sort, sum } from "d3-array";
import { MOST_FOLDS } from "./folds.ts";

const MOST_BINS = 50;
/** Each way. A window with fewer may win by luck, and its line then runs wild at the ends of the range. */
const FEWEST_SEASONS = 15;

export interface Bins {
  /** Each season's. */
  binOf: Uint8Array;
  /** The parameter's mean in each, ascending. */
  centres: number[];
  low: number;
  high: number;
}

/** Equal values share a bin, and where there are few values each has its own. `ends` are those of a range that was sampled. */
export function binsOf(values: Float64Array, ends?: [number, number]): Bins {
  const order = sort(range(values.length), (season) => values[season]);
  const fewValues = new Set(values).size <= MOST_BINS;
  const members: number[][] = [];
  const binOf = new Uint8Array(values.length);
  for (const [rank, season] of order.entries()) {
    const isDue = fewValues || rank * MOST_BINS >= members.length * values.length;
    if (isDue && values[season] !== values[order[rank - 1]]) members.push([]);
    members[members.length - 1].push(values[season]);
    binOf[season] = members.length - 1;
  }
  const centres = members.map((own) => own[0] + sum(own, (value) => value - own[0]) / own.length);
  const [low, high] = ends ?? [values[order[0]], values[order[order.length - 1]]];
  return { binOf, centres, low, high };
}

/** Sums by bin: of all seasons, and of each fold's. */
export interface Tally {
  all: Float64Array;
  folds: Float64Array[];
}

export function tallyOf({ binOf, centres }: Bins, foldOf: number[], values: Float64Array): Tally {
  const all = new Float64Array(centres.length);
  const folds = range(MOST_FOLDS).map(() => new Float64Array(centres.length));
  for (let season = 0; season < values.length; season++) {
    all[binOf[season]] += values[season];
    folds[foldOf[season % foldOf.length]][binOf[season]] += values[season];
  }
  return { all, folds };
}

export const withoutFold = ({ all, folds }: Tally, fold: number): Float64Array =>
  all.map((total, bin) => total - folds[fold][bin]);

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
}

/**
 * What each bin's sum of gains is multiplied by, to give the fitted gain at `value`. The window is around `bin`, and
 * reaches `width` bins each way. NaN if it is empty.
 */
export function weightsAt(
  { centres }: Bins,
  counts: Float64Array,
  width: number,
  bin: number,
  value = centres[bin],
): Float64Array {
  const weights = new Float64Array(counts.length);
  const [first, end] = [Math.max(0, Math.floor(bin - width) + 1), Math.min(counts.length, Math.ceil(bin + width))];
  let [mass, moment, filled, spread] = [0, 0, 0, 0];
  for (let other = first; other < end; other++) {
    if (counts[other] === 0) continue;
    weights[other] = 1 - ((other - bin) * (other - bin)) / (width * width);
    mass += weights[other] * counts[other];
    moment += weights[other] * counts[other] * centres[other];
    filled++;
  }
  const middle = moment / mass;
  for (let other = first; other < end; other++) {
    spread += weights[other] * counts[other] * (centres[other] - middle) * (centres[other] - middle);
  }
  const slope = filled > 1 ? (value - middle) / spread : 0;
  for (let other = first; other < end; other++) weights[other] *= 1 / mass + slope * (centres[other] - middle);
  return weights;
}

/** How many bins each way a window should reach, to predict `gains` of seasons that it has not seen. */
export function bestWidth(bins: Bins, counts: Tally, gains: Tally): number {
  const errorAt = (width: number): number => {
    // The squared error, less the sum of the squared gains, which no width changes.
    let error = 0;
    for (const [fold, heldOut] of counts.folds.entries()) {
      const [keptCounts, keptGains] = [withoutFold(counts, fold), withoutFold(gains, fold)];
      for (const [bin, count] of heldOut.entries()) {
        const fitted = count > 0 ? dot(weightsAt(bins, keptCounts, width, bin), keptGains) : 0;
        error += fitted * (count * fitted - 2 * gains.folds[fold][bin]);
      }
    }
    return Number.isNaN(error) ? Number.POSITIVE_INFINITY : error;
  };
  const widths = [1];
  while (widths[0] < 2 * bins.centres.length) widths.unshift(widths[0] * 1.5);
  const narrowest = Math.min(widths[0], (FEWEST_SEASONS * bins.centres.length) / sum(counts.all));
  return least(
    widths.filter((width) => width >= narrowest),
    errorAt,
  ) as number;
}
