/** `decision.json`, as `docs/decision.md` describes it. Later releases may add keys, but never change these. */

import type { Scenario, WorldParameter } from "../../model/types.ts";
import type { Floor, LevelName, RunFacts } from "../format.ts";

export const DECISION_VERSION = 1;

/** A level is unlikely to lose if it does so in at most this part of the seasons. */
export const UNLIKELY = 0.1;

export const PLAIN_ROTA: LevelName = { policy: "rotate", alpha: 1 };

/** A difference of profits over a season: its mean, its 10th and 90th percentiles, and how often it has each sign. */
export interface Prospect {
  gain: number;
  range: { p10: number; p90: number };
  chanceOfGain: number;
  chanceOfLoss: number;
}

/** A policy at an α, against greedy, over every replication of every scenario. */
export interface Candidate extends LevelName, Prospect {
  gini: number;
  /** `null` in runs of format 1. */
  shareGini: number | null;
}

/** What one parameter does to the contender's gain, and to the choice. */
export interface Influence {
  parameter: WorldParameter;
  /** Whether the gain changes with it by more than noise would. */
  shown: boolean;
  /** At the ends of its range: the contender's smoothed gain, and the level that does best there. */
  low: { value: number; gain: number; best: LevelName };
  high: { value: number; gain: number; best: LevelName };
  /** The most of the contender's smoothed gain, less the least. */
  swing: number;
  /** Where the contender's smoothed gain crosses 0, if it does so by more than noise. */
  breakEven: number | null;
  valueOfKnowing: number;
}

/** The choice is the candidate itself. Its `gain` has been corrected for being picked as the best of many. */
export interface Decision extends RunFacts, Candidate {
  formatVersion: number;
  /** What the choice allows for: uncertain worlds, a grid of scenarios, or only the luck of the path. */
  basis: "worlds" | "grid" | "scenario";
  advice: "switch" | "stay" | "cannot-tell" | "not-tested";
  /** The choice's plain mean gain, as in `summary.csv`. */
  meanGain: number;
  /** `gain` over greedy's mean profit; `null` unless that is above 0. */
  relativeGain: number | null;
  /** The mean shortfall from each replication's best level; on a grid, the worst from a scenario's best. */
  regret: number;
  valueOfKnowing: Partial<Record<WorldParameter, number>>;
  breakEven: Partial<Record<WorldParameter, number | null>>;
  /** How many candidates there were, greedy among them. */
  candidates: number;
  greedy: { profit: number; gini: number; shareGini: number | null };
  /** The best of the levels: the choice itself, unless that is greedy. */
  contender: Candidate | null;
  /** The fairest of the levels that are fairer than greedy and unlikely to lose. */
  fairestSafe: Candidate | null;
  /** The choice against a plain rota, if the study has one. */
  overRota: Prospect | null;
  /** The choice's mean gain in each scenario, and the most that any candidate gains there. */
  scenarios: (Scenario & { gain: number; bestGain: number })[];
  /** Of each parameter that varies, the one that matters most first. */
  influences: Influence[];
  floor: Floor | null;
}
