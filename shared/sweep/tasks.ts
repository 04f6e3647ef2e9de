import { type Cell, cellKey, distinctCellsOf, focusCellsOf, type Settings } from "../model/settings.ts";
import { STORY_POLICY } from "../paper/record-story.ts";
import { oracleSeconds, storySeconds, trajectorySeconds } from "./workload.ts";

/** Stands for the record in its own order where a replication's number is expected. */
export const RECORD = -1;

const MOST_DETAILED_REPLICATIONS = 1000;
/** The aggregator holds the event-by-event numbers in memory: 200 MB of them at most. */
const MOST_DETAIL_VALUES = 25_000_000;

/**
 * - `oracle`: the Oracle in a scenario, on the record or on a replication's path without shocks
 * - `story`: a scenario on the record, event by event
 * - `calm`: the grid without shocks, on the record and on each path that the Oracle solves
 * - `focus`: the cells at `focusAlpha`, if the grid lacks them
 * - `sweep`: the grid on every replication
 */
export type TaskKind = "oracle" | "story" | "calm" | "focus" | "sweep";

export interface Task {
  replication: number;
  cell: Cell;
}

/** All tasks of a kind: each of `cells` on each of `paths` consecutive paths, path by path. */
export interface TaskList {
  kind: TaskKind;
  cells: Cell[];
  firstPath: number;
  paths: number;
  secondsEach: number;
}

export function taskAt({ cells, firstPath }: TaskList, index: number): Task {
  return { replication: firstPath + Math.floor(index / cells.length), cell: cells[index % cells.length] };
}

/** How many replications, from the first, are kept event by event and consumer by consumer. */
export function detailedReplications(settings: Settings, consumers: number): number {
  const values = focusCellsOf(settings).length * (3 * settings.periods + consumers);
  const affordable = Math.max(1, Math.floor(MOST_DETAIL_VALUES / values));
  return Math.min(settings.replications, MOST_DETAILED_REPLICATIONS, affordable);
}

/** A study's work, the longest tasks first so that no worker is left with one at the end. */
export function taskLists(settings: Settings, consumers: number): TaskList[] {
  const distinct = distinctCellsOf(settings);
  const onGrid = new Set(distinct.map(cellKey));
  const offGrid = focusCellsOf(settings).filter((cell) => !onGrid.has(cellKey(cell)));
  const scenarios = distinct.filter(({ policy }) => policy === "greedy");
  const atFocus = scenarios.map((cell): Cell => ({ ...cell, policy: STORY_POLICY, alpha: settings.focusAlpha }));
  const secondsEach = trajectorySeconds(settings, consumers);
  const calmPaths = { firstPath: RECORD, paths: 1 + settings.oracleReplications };

  const lists: TaskList[] = [
    {
      kind: "oracle",
      cells: settings.oracle ? scenarios : [],
      ...calmPaths,
      secondsEach: oracleSeconds(settings, consumers),
    },
    { kind: "story", cells: atFocus, firstPath: RECORD, paths: 1, secondsEach: storySeconds(settings, consumers) },
    { kind: "calm", cells: distinct, ...calmPaths, secondsEach },
    { kind: "focus", cells: offGrid, firstPath: 0, paths: detailedReplications(settings, consumers), secondsEach },
    { kind: "sweep", cells: distinct, firstPath: 0, paths: settings.replications, secondsEach },
  ];
  return lists.filter(({ cells }) => cells.length > 0);
}
