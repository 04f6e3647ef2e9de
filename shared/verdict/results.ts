import { groups } from "d3-array";
import type { Cell, Settings } from "../model/settings.ts";
import type { Fleet, Market, WorldParameter } from "../model/types.ts";
import type { OracleResult } from "../oracle/result.ts";
import { repeatsBenchmark } from "../policies/list.ts";
import type { Band } from "./bands.ts";
import type { GroupShares } from "./groups.ts";
import type { CellSummary, Measures, Samples } from "./measures.ts";

export interface CellResult extends Cell {
  samples: Samples;
  summary: CellSummary;
  /** On the record in its own order, without shocks. */
  record: Measures;
  /** In the order of the groups' names; none if the fleet has no groups. */
  groups: GroupShares[];
}

export const PERIOD_MEASURES = ["availability", "energy", "profit"] as const;
export type PeriodMeasure = (typeof PERIOD_MEASURES)[number];

/** A cell at `focusAlpha`, over the first `replications` replications. */
export interface FocusResult extends Cell {
  replications: number;
  /** By event. */
  periods: Record<PeriodMeasure, Record<keyof Band, Float64Array>>;
  /** Availability by event on the record in its own order, without shocks. Format 1 did not store it. */
  record?: Float64Array;
  /** Each consumer's mean total kWh, in merit order. */
  consumerEnergy: Float64Array;
  /** And what it was paid for them. */
  consumerPayments: Float64Array;
}

export interface InputRecord {
  /** The name of the user's file. */
  file: string;
  synthetic: boolean;
  rows: number;
  /** Of the numbers as read, so that the file's form and the fleet's row order do not matter. */
  sha256: string;
}

/** What was really so in each replication of an uncertain study. */
export interface Worlds {
  /** By replication. A parameter that is not here had the study's own value, or a factor of 1. */
  values: Partial<Record<WorldParameter, Float64Array>>;
  /** Those of them that differ between replications, in the order of `WORLD_PARAMETERS`. */
  varying: WorldParameter[];
}

/** A policy of the user's own. */
export interface PluginRecord {
  name: string;
  /** Of its module. */
  sha256: string;
}

/** Everything that a finished run knows. */
export interface RunResults {
  id: string;
  versions: { fairvpp: string; engine: number };
  inputs: { fleet: InputRecord; market: InputRecord; worlds?: InputRecord & { parameters: WorldParameter[] } };
  plugins?: PluginRecord[];
  settings: Settings;
  /** In merit order. */
  fleet: Fleet;
  market: Market;
  /** The grid, scenario by scenario, each with `greedy` first. */
  cells: CellResult[];
  focus: FocusResult[];
  oracle: OracleResult[];
  /** Only in an uncertain study. */
  worlds?: Worlds;
}

/** One scenario's cells. */
export interface Grid {
  greedy: CellResult;
  /** The cells that do not repeat `greedy`, policy by policy, α ascending. */
  levels: CellResult[];
}

export function gridsOf(cells: CellResult[]): Grid[] {
  return groups(cells, ({ rhoScale, eta }) => `${rhoScale} ${eta}`).map(([, [greedy, ...fair]]) => ({
    greedy,
    levels: fair.filter((cell) => !repeatsBenchmark(cell)),
  }));
}

export const levelsOf = ({ levels }: Grid, policy: string): CellResult[] =>
  levels.filter((cell) => cell.policy === policy);

export const meanGain = (cell: CellResult): number => cell.summary.gain.mean;
