import studentQuantile from "@stdlib/stats-base-dists-t-quantile";
import { deviation, mean } from "d3-array";
import { FEWEST_REPLICATIONS } from "./format.ts";

/** Whether a mean is above 0 at 95%, with Bonferroni's allowance for being one of `comparisons` that were looked at. */
export function meanTest(replications: number, comparisons: number): (values: Float64Array) => boolean {
  if (replications < FEWEST_REPLICATIONS) return () => false;
  const margin = studentQuantile(1 - 0.025 / comparisons, replications - 1) / Math.sqrt(replications);
  return (values) => (mean(values) as number) > margin * (deviation(values) as number);
}
