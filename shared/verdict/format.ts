/** `verdict.json`, as `docs/decision.md` describes it. Later releases may add keys, but never change these. */

import type { Settings } from "../model/settings.ts";
import type { Interval, Rules, Scenario, WorldParameter } from "../model/types.ts";

export const VERDICT_VERSION = 1;

/** With fewer, an interval rests on too little for any conclusion, however narrow it is. */
export const FEWEST_REPLICATIONS = 5;

export interface LevelName {
  policy: string;
  alpha: number;
}

/** A policy at an α at which it is not greedy. Numbers are means over the replications, except `recordGain`. */
export interface Level extends LevelName {
  gain: number;
  /** Over greedy's mean profit; `null` unless that is above 0. */
  relativeGain: number | null;
  /** 95%, of the mean gain. */
  interval: Interval | null;
  winRate: number;
  /** The part of greedy's spread that really went; `null` if there was never a spread. */
  realisedAlpha: number | null;
  gini: number;
  /** On the record in its own order, without shocks. */
  recordGain: number;
}

/** Means over `paths` paths without shocks. The Oracle's true gain over greedy lies within `gain`. */
export interface Ceiling {
  paths: number;
  gain: Interval;
  /** The gain of each path's best level over the Oracle's; `null` unless both are shown to exist. */
  captured: Interval | null;
  gini: number;
  converged: boolean;
}

/** A candidate's part of the payments for each group that `groupFloor` names. */
export interface FloorLevel extends LevelName {
  gain: number;
  shares: Record<string, number>;
}

export interface Floor {
  /** The study's `groupFloor`. */
  wanted: Record<string, number>;
  met: boolean;
  /** The most profitable candidate that meets it, greedy included; if none does, the one that comes nearest. */
  level: FloorLevel;
  /** The mean profit that `level` gives up against the best candidate of all. */
  cost: number;
}

export interface ScenarioVerdict extends Scenario {
  conclusion: "pays" | "does-not-pay" | "undecided" | "not-tested";
  greedy: { profit: number; gini: number; scarceEvents: number; recordProfit: number };
  neverScarce: boolean;
  /** Events with someone dispatched at a loss: the most that any level has, on average or on the record. */
  lossEvents: number;
  best: Level | null;
  /** Each policy's best level. */
  byPolicy: Level[];
  tiedWithBest: LevelName[];
  /** The fairest level whose mean gain is not below 0. */
  fairest: Level | null;
  /** The fairest level whose whole interval is not below 0. */
  fairestSure: Level | null;
  recordBest: Level | null;
  /** Levels that surely gain over the replications and lose on the record, or the other way round. */
  reversed: Pick<Level, "policy" | "alpha" | "gain" | "recordGain">[];
  oracle: { record: Ceiling | null; replications: Ceiling | null };
  floor: Floor | null;
}

/** What the verdict and the decision both say of their run. */
export interface RunFacts extends Pick<Settings, "replications" | "periods" | "resample"> {
  run: string;
  synthetic: { fleet: boolean; market: boolean };
  currency: string | null;
}

export interface Verdict extends RunFacts {
  formatVersion: number;
  /** Those that the study sets. `ownCaps` is whether consumers have season caps of their own. */
  rules: Rules & { lookahead?: number; ownCaps?: true };
  /** The parameters that differ between replications; `null` unless the study has worlds. */
  uncertain: WorldParameter[] | null;
  /** What the study has that the Oracle, and the paper's claims, do not cover. */
  notCovered: { oracle: string[]; claims: string[] };
  scenarios: ScenarioVerdict[];
}
