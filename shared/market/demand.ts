import { quantile } from "d3-array";
import { InputError } from "../model/errors.ts";

/** The required energy, in kWh, at two points of the load's distribution. */
export interface DemandAnchors {
  atMedian: number;
  atP95: number;
}

/** Required energy as a straight line in load through the two anchors, never below 0. */
export function demandFromLoad(load: number[], { atMedian, atP95 }: DemandAnchors): number[] {
  if (atMedian === atP95) return load.map(() => atMedian);
  const [median, p95] = [0.5, 0.95].map((p) => quantile(load, p) as number);
  if (p95 - median <= 1e-9 * Math.abs(median)) {
    throw new InputError(
      `The load's median and 95th percentile are both ${median}, so it cannot be mapped to required energy. Choose more hours, or give --demand-at-median and --demand-at-p95 the same value.`,
    );
  }
  return load.map((value) => Math.max(0, atMedian + ((atP95 - atMedian) * (value - median)) / (p95 - median)));
}
