import type { Fleet, Market, Scenario } from "../model.ts";
import type { Cell, Settings } from "../settings.ts";
import type { Band, Interval } from "./bands.ts";
import type { CellSummary, Measures, Samples } from "./measures.ts";
import type { RecordStory } from "./record-story.ts";

export interface CellResult extends Cell {
  samples: Samples;
  summary: CellSummary;
  /** On the record in its own order, without shocks. */
  record: Measures;
}

export const PERIOD_MEASURES = ["availability", "energy", "profit"] as const;
export type PeriodMeasure = (typeof PERIOD_MEASURES)[number];

/** A cell at `focusAlpha`, over the first `replications` replications. */
export interface FocusResult extends Cell {
  replications: number;
  /** By event. */
  periods: Record<PeriodMeasure, Record<keyof Band, Float64Array>>;
  /** Each consumer's mean total kWh, in merit order. */
  consumerEnergy: Float64Array;
}

/** Whom the Oracle dispatches, against `greedy`, at a given distance from the next scarce event. */
export interface LeadShare {
  /** Events until `greedy` next runs short: 0 is the scarce event itself; `null` is further off than any lead listed. */
  lead: number | null;
  /** How many events have that lead. */
  events: number;
  /** By cost group, cheapest first (tenths of the fleet, or single consumers in a smaller one): mean share of capacity. */
  oracle: number[];
  greedy: number[];
}

/** The Oracle on one path without shocks. Its true profit lies between `feasibleProfit` and `upperBound`. */
export interface OracleResult extends Scenario {
  path: "record" | number;
  greedyProfit: number;
  feasibleProfit: number;
  upperBound: number;
  /** The bracket's width, relative to the greedy profit. */
  gap: number;
  iterations: number;
  converged: boolean;
  /** Of the feasible plan. */
  gini: number;
  leads: LeadShare[];
  /** The most profitable fair cell on the same path; `null` if the grid has none. */
  best: (Pick<Cell, "policy" | "alpha"> & { gain: number }) | null;
  /** `best.gain` over the Oracle's gain; `null` if the Oracle is not shown to gain anything. */
  captured: Interval | null;
}

export interface InputRecord {
  /** The name of the user's file. */
  file: string;
  synthetic: boolean;
  rows: number;
  /** Of the numbers as read, so that the file's form and the fleet's row order do not matter. */
  sha256: string;
}

/** Everything that a finished run knows. */
export interface RunResults {
  id: string;
  versions: { fairvpp: string; engine: number };
  inputs: { fleet: InputRecord; market: InputRecord };
  settings: Settings;
  /** In merit order. */
  fleet: Fleet;
  market: Market;
  /** The grid, scenario by scenario, each with `greedy` first. */
  cells: CellResult[];
  focus: FocusResult[];
  /** One for each scenario. */
  stories: RecordStory[];
  oracle: OracleResult[];
}
