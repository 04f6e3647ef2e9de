import type { Baseline } from "./baseline.ts";

/** Residuals are Student's t with this many degrees of freedom: a kettle or a car must not pass for a response. */
export const TAILS = 5;
/** The mean slope of `pull` on such noise, which is also its information. */
export const INFORMATION = (TAILS + 1) / (TAILS + 3);
/** In parts of usual use. The model is never closer than this, even to readings without noise. */
const LEAST_NOISE = 0.04;
/** A household's noise in one hour of the day is drawn to its noise in all, as by this many days. */
const PRIOR_DAYS = 10;

/** How hard a residual of `z` scales pulls at a fit. */
export const pull = (z: number): number => ((TAILS + 1) * z) / (TAILS + z * z);
export const pullSlope = (z: number): number => ((TAILS + 1) * (TAILS - z * z)) / ((TAILS + z * z) * (TAILS + z * z));

/** A household's residuals, each less what the hour before foretold, and less their centre. In the layout of `Baseline`. */
export interface Surprises {
  value: Float64Array;
  /** The part of the previous hour's residual that was taken off. */
  carry: Float64Array;
  scale: Float64Array;
}

/** Learns a household's noise from its clean days. */
export function surprisesOf(baseline: Baseline, isClean: Uint8Array, hours: number[]): Surprises {
  const { residual } = baseline;
  const width = hours.length;
  const follows = (cell: number): boolean =>
    cell % width > 0 && hours[cell % width] === hours[(cell % width) - 1] + 1 && !Number.isNaN(residual[cell - 1]);
  const cells: number[] = [];
  for (let cell = 0; cell < residual.length; cell++) if (!Number.isNaN(residual[cell])) cells.push(cell);
  const clean = cells.filter((cell) => isClean[Math.floor(cell / width)]);
  const size = sizesOf(baseline, clean, width);
  const [value, carry, scale] = [0, 1, 2].map(() => new Float64Array(residual.length).fill(Number.NaN));

  const standard = (cell: number): number => residual[cell] / size[cell];
  const bounded = (cell: number): number => Math.max(-3, Math.min(3, standard(cell)));
  let [products, squares] = [0, 5];
  for (const cell of clean) {
    if (!follows(cell)) continue;
    products += bounded(cell) * bounded(cell - 1);
    squares += (bounded(cell) ** 2 + bounded(cell - 1) ** 2) / 2;
  }
  const correlation = Math.max(0, Math.min(0.9, products / squares));
  const fresh = (cell: number): number => standard(cell) - (follows(cell) ? correlation * standard(cell - 1) : 0);
  const first = centreAndScale(clean.map(standard));
  const later = centreAndScale(clean.filter(follows).map(fresh));
  for (const cell of cells) {
    const isLater = follows(cell);
    const { centre, spread } = isLater ? later : first;
    value[cell] = (fresh(cell) - centre) * size[cell];
    carry[cell] = isLater ? (correlation * size[cell]) / size[cell - 1] : 0;
    scale[cell] = Math.max(LEAST_NOISE, spread * size[cell]);
  }
  return { value, carry, scale };
}

/** The size of residual to expect in each cell: that of its hour of the day, and more where more load is expected. */
function sizesOf({ expected, residual }: Baseline, clean: number[], width: number): Float64Array {
  const byLoad = expected.map((load) => 0.25 + Math.abs(load));
  const [sums, counts] = [new Float64Array(width), new Float64Array(width)];
  let total = 0;
  for (const cell of clean) {
    const size = Math.abs(residual[cell]) / byLoad[cell];
    sums[cell % width] += size;
    counts[cell % width]++;
    total += size;
  }
  const overall = clean.length > 0 ? Math.max(1e-6, total / clean.length) : 1;
  const byHour = sums.map((sum, column) => (sum + PRIOR_DAYS * overall) / (counts[column] + PRIOR_DAYS));
  return byLoad.map((size, cell) => size * byHour[cell % width]);
}

/** Of values whose mean size is about 1, which is where a few of them leave the spread. */
function centreAndScale(values: number[]): { centre: number; spread: number } {
  let [centre, variance] = [0, 1];
  for (let round = 0; round < 6; round++) {
    let [weights, sum, squares] = [1, 0, 4];
    for (const value of values) {
      const square = (value - centre) * (value - centre);
      const weight = (TAILS + 1) / (TAILS + square / variance);
      weights += weight;
      sum += weight * value;
      squares += weight * square;
    }
    centre = sum / weights;
    variance = squares / (weights + 3);
  }
  return { centre, spread: Math.sqrt(variance) };
}
