import type { Interval } from "../model/types.ts";
import type { Trajectory } from "../simulate/trajectory.ts";
import { type Band, bandOf, meanInterval } from "./bands.ts";

/** A trajectory's numbers, and its profit less `greedy`'s on the same path and in the same scenario. */
export type Measures = Omit<Trajectory, "consumerEnergy"> & { gain: number };
export type Measure = keyof Measures;

/** Each measure's column in the output files, in order. */
export const MEASURE_COLUMNS = {
  profit: "profit",
  gain: "gain",
  energy: "energy",
  curtailment: "curtailment",
  reallocation: "reallocation",
  gini: "gini",
  realisedAlpha: "realised_alpha",
  fairnessCost: "fairness_cost",
  scarceEvents: "scarce_events",
  lossEvents: "loss_events",
  shortfall: "shortfall",
  payments: "payments",
  shareGini: "share_gini",
  leastServed: "least_served",
} as const satisfies Record<Measure, string>;

export const MEASURES = Object.keys(MEASURE_COLUMNS) as Measure[];

/** One cell's value of each measure, by replication. A realised α that does not exist is NaN here. */
export type Samples = Record<Measure, Float64Array>;

/** Runs of format 1 lack these. In the tables they follow all the columns that such a run has. */
export const LATER_MEASURES = ["shortfall", "payments", "shareGini", "leastServed"] as const satisfies Measure[];
type MayBeMissing = "realisedAlpha" | (typeof LATER_MEASURES)[number];

export type CellSummary = { [Name in Measure]: Name extends MayBeMissing ? Band | null : Band } & {
  /** 95%, of the mean gain. */
  gainInterval: Interval | null;
  /** The share of replications with a gain above 0. */
  winRate: number;
};

export function summarise(samples: Samples): CellSummary {
  const bands = MEASURES.map((measure) => {
    const all = samples[measure];
    const values = all.includes(Number.NaN) ? all.filter((value) => !Number.isNaN(value)) : all;
    return [measure, values.length > 0 ? bandOf(values) : null];
  });
  return {
    ...Object.fromEntries(bands),
    gainInterval: meanInterval(samples.gain),
    winRate: samples.gain.filter((gain) => gain > 0).length / samples.gain.length,
  };
}
