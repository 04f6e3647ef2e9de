/** Gain as a smooth function of one parameter: local straight lines through bins of equally many seasons. */

import { range, sort, sum } from "d3-array";
import { MOST_FOLDS } from "./folds.ts";

const MOST_BINS = 50;
/** The window is the widest whose error on held-out seasons is within this of the least. */
const SLACK = 0.005;

export interface Bins {
  /** Each season's. */
  binOf: Uint8Array;
  /** The parameter's mean in each, ascending. */
  centres: number[];
  low: number;
  high: number;
}

/** Equal values share a bin, and where there are few values each has its own. */
export function binsOf(values: Float64Array): Bins {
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
  return { binOf, centres, low: values[order[0]], high: values[order[order.length - 1]] };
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
  const kernel = counts.map((count, other) => {
    const distance = (other - bin) / width;
    return count > 0 ? Math.max(0, 1 - distance * distance) : 0;
  });
  const mass = dot(kernel, counts);
  const middle = sum(centres, (centre, other) => centre * kernel[other] * counts[other]) / mass;
  const offsets = Float64Array.from(centres, (centre) => centre - middle);
  const spread = sum(offsets, (offset, other) => offset * offset * kernel[other] * counts[other]);
  const slope = kernel.filter((weight) => weight > 0).length > 1 ? (value - middle) / spread : 0;
  return kernel.map((weight, other) => weight * (1 / mass + slope * offsets[other]));
}

/** How many bins each way a window should reach, to predict `gains` of seasons that it has not seen. */
export function bestWidth(bins: Bins, counts: Tally, gains: Tally, sumOfSquares: number): number {
  const errorAt = (width: number): number => {
    let error = sumOfSquares;
    for (const [fold, heldOut] of counts.folds.entries()) {
      const [keptCounts, keptGains] = [withoutFold(counts, fold), withoutFold(gains, fold)];
      for (const [bin, count] of heldOut.entries()) {
        const fitted = count > 0 ? dot(weightsAt(bins, keptCounts, width, bin), keptGains) : 0;
        error += fitted * (count * fitted - 2 * gains.folds[fold][bin]);
      }
    }
    return Number.isNaN(error) ? Number.POSITIVE_INFINITY : Math.max(0, error);
  };
  const widths = [1];
  while (widths[0] < 2 * bins.centres.length) widths.unshift(widths[0] * 1.5);
  const errors = widths.map(errorAt);
  const least = Math.min(...errors);
  return widths[errors.findIndex((error) => error <= least * (1 + SLACK))];
}
