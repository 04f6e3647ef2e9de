import studentQuantile from "@stdlib/stats-base-dists-t-quantile";
import { deviation, mean, quantileSorted } from "d3-array";
import type { Interval } from "../model/types.ts";

/** Percentiles interpolate linearly, as NumPy's default and DuckDB's `quantile_cont` do. */
export interface Band {
  mean: number;
  p10: number;
  p50: number;
  p90: number;
}

export const BAND_PARTS = ["mean", "p10", "p50", "p90"] as const;

/** Of at least one value. */
export function bandOf(values: Float64Array): Band {
  const sorted = values.toSorted();
  const at = (probability: number): number => quantileSorted(sorted as unknown as number[], probability) as number;
  const constant = sorted[0] === sorted[sorted.length - 1];
  return { mean: constant ? sorted[0] : (mean(values) as number), p10: at(0.1), p50: at(0.5), p90: at(0.9) };
}

/** Student's 95% interval for the mean; `null` for a single value. */
export function meanInterval(values: Float64Array): Interval | null {
  if (values.length < 2) return null;
  const centre = mean(values) as number;
  const margin = (studentQuantile(0.975, values.length - 1) * (deviation(values) as number)) / Math.sqrt(values.length);
  return { low: centre - margin, high: centre + margin };
}
