import studentQuantile from "@stdlib/stats-base-dists-t-quantile";
import { bisectLeft, deviation, mean, quantileSorted } from "d3-array";
import type { Interval } from "../model/types.ts";

/** Percentiles interpolate linearly, as NumPy's default and DuckDB's `quantile_cont` do. */
export interface Band {
  mean: number;
  p10: number;
  p50: number;
  p90: number;
}

export const BAND_PARTS = ["mean", "p10", "p50", "p90"] as const;

/** Sorts by the bits, which is twice as fast, and has only the negative numbers backwards. */
function ascending(values: Float64Array): Float64Array {
  const sorted = values.slice();
  const bits = new BigInt64Array(sorted.buffer).sort();
  if (bits[0] < 0n) sorted.subarray(0, bisectLeft(bits as unknown as number[], 0)).reverse();
  return sorted;
}

/** Of at least one value. */
export function bandOf(values: Float64Array): Band {
  const sorted = ascending(values);
  const at = (probability: number): number => quantileSorted(sorted as unknown as number[], probability) as number;
  const constant = sorted[0] === sorted[sorted.length - 1];
  return { mean: constant ? sorted[0] : (mean(values) as number), p10: at(0.1), p50: at(0.5), p90: at(0.9) };
}

/** Slow to find, and the same for every cell of a run. */
let student = { count: 0, t: 0 };

/** Student's 95% interval for the mean; `null` for a single value. */
export function meanInterval(values: Float64Array): Interval | null {
  if (values.length < 2) return null;
  const centre = mean(values) as number;
  if (student.count !== values.length) student = { count: values.length, t: studentQuantile(0.975, values.length - 1) };
  const margin = (student.t * (deviation(values) as number)) / Math.sqrt(values.length);
  return { low: centre - margin, high: centre + margin };
}
