/** A study's work, and how long it is likely to take. */

import { sum } from "d3-array";
import { type Cell, cellsOf, focusCellsOf, notCovered, type Settings } from "../model/settings.ts";
import { STORY_POLICY } from "../paper/record-story.ts";
import { BENCHMARK, policyNamed, repeatsBenchmark } from "../policies/list.ts";

/** Stands for the record in its own order where a replication's number is expected. */
export const RECORD = -1;

const MOST_DETAILED_REPLICATIONS = 1000;
/** The aggregator holds the event-by-event numbers in memory: 200 MB of them at most. */
const MOST_DETAIL_VALUES = 25_000_000;

/**
 * Likely seconds on one core of the reference machine in `docs/performance.md`. They are constants, not measured
 * where the study runs, because the split into shards must depend on the study alone.
 */
const SECONDS = {
  perTrajectory: 1e-5,
  perConsumer: 1e-7,
  perEvent: 2e-7,
  perConsumerEvent: 6e-9,
  /** What a policy that `needs` the market spends on learning it, whatever the fleet's size. */
  perLesson: 0.01,
  /** A usual solve: about 150 iterations. */
  oraclePerConsumerEvent: 8e-6,
  highsPerEvent: 3e-4,
  highsPerConsumerEvent: 6e-6,
};
const FINITE_LAMBDA_FACTOR = 2;
/** HiGHS slows down faster than the fleet grows: its time per consumer doubles at about this size. */
const HIGHS_DOUBLING_CONSUMERS = 2000;
/** A story is several passes over the record, most with plain loops over the fleet. */
const TRAJECTORIES_PER_STORY = 25;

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
  /** Whether it is kept event by event and consumer by consumer. */
  isDetailed: boolean;
}

/** All tasks of a kind: each of `cells` on each of `paths` consecutive paths, path by path. */
export interface TaskList {
  kind: TaskKind;
  cells: Cell[];
  firstPath: number;
  paths: number;
  /** Likely, for each of `cells` on one path. */
  seconds: number[];
  /** Which of `cells` are detailed, on the paths below `detailedBelow`. */
  followed: boolean[];
  detailedBelow: number;
}

export function taskAt({ cells, firstPath, followed, detailedBelow }: TaskList, index: number): Task {
  const replication = firstPath + Math.floor(index / cells.length);
  const place = index % cells.length;
  return { replication, cell: cells[place], isDetailed: replication < detailedBelow && followed[place] };
}

export const listSeconds = ({ seconds, paths }: TaskList): number => paths * sum(seconds);

/** Cells with the same key have the same trajectories. */
export function cellKey(cell: Cell): string {
  return `${repeatsBenchmark(cell) ? BENCHMARK : cell.policy} ${cell.alpha} ${cell.rhoScale} ${cell.eta}`;
}

/** The cells that need simulating: the grid less those that repeat the benchmark. */
export function distinctCellsOf(settings: Settings): Cell[] {
  return cellsOf(settings).filter((cell) => cell.policy === BENCHMARK || !repeatsBenchmark(cell));
}

/** How many numbers are kept of a detailed trajectory. */
export const detailValues = ({ periods }: Settings, consumers: number): number => 3 * periods + consumers;

/** How many replications, from the first, are kept event by event and consumer by consumer. */
export function detailedReplications(settings: Settings, consumers: number): number {
  const values = focusCellsOf(settings).length * detailValues(settings, consumers);
  const affordable = Math.max(1, Math.floor(MOST_DETAIL_VALUES / values));
  return Math.min(settings.replications, MOST_DETAILED_REPLICATIONS, affordable);
}

/** A world with factors is another market to learn. Whether a table of worlds has any is not known here. */
function learnsEachWorld({ uncertain = {}, worlds }: Settings): boolean {
  return worlds !== undefined || Object.keys(uncertain).some((name) => name.endsWith("Factor"));
}

function trajectorySeconds(settings: Settings, consumers: number, policy: string): number {
  const { solver, lambda, periods, alpha } = settings;
  const { effort, boundsSpread, needs } = policyNamed(policy);
  const learning = needs === "market" && learnsEachWorld(settings) ? SECONDS.perLesson / alpha.length : 0;
  const isLinear = boundsSpread || policy === BENCHMARK;
  const exact =
    SECONDS.perEvent +
    SECONDS.perConsumerEvent * consumers * effort * (boundsSpread && lambda < Infinity ? FINITE_LAMBDA_FACTOR : 1);
  const highs =
    SECONDS.highsPerEvent + SECONDS.highsPerConsumerEvent * consumers * (1 + consumers / HIGHS_DOUBLING_CONSUMERS);
  const perEvent = solver === "highs" && isLinear ? highs : exact;
  return SECONDS.perTrajectory + SECONDS.perConsumer * consumers + learning + periods * perEvent;
}

/** The longest tasks come first, so that no worker is left with one at the end. */
export function taskLists(settings: Settings, consumers: number): TaskList[] {
  const distinct = distinctCellsOf(settings);
  const onGrid = new Set(distinct.map(cellKey));
  const offGrid = focusCellsOf(settings).filter((cell) => !onGrid.has(cellKey(cell)));
  const scenarios = distinct.filter(({ policy }) => policy === BENCHMARK);
  const atFocus = scenarios.map((cell): Cell => ({ ...cell, policy: STORY_POLICY, alpha: settings.focusAlpha }));
  const inFocus = new Set(focusCellsOf(settings).map(cellKey));
  const detailed = detailedReplications(settings, consumers);
  const calmPaths = 1 + settings.oracleReplications;

  const list = (kind: TaskKind, cells: Cell[], firstPath: number, paths: number): TaskList => {
    const secondsOf = ({ policy }: Cell): number =>
      kind === "oracle"
        ? SECONDS.perTrajectory + SECONDS.oraclePerConsumerEvent * (consumers + 1) * settings.periods
        : trajectorySeconds(settings, consumers, policy) * (kind === "story" ? TRAJECTORIES_PER_STORY : 1);
    const followed = cells.map((cell) => kind !== "oracle" && kind !== "story" && inFocus.has(cellKey(cell)));
    const detailedBelow = kind === "calm" ? 0 : detailed;
    return { kind, cells, firstPath, paths, seconds: cells.map(secondsOf), followed, detailedBelow };
  };
  return [
    list("oracle", settings.oracle ? scenarios : [], RECORD, calmPaths),
    list("story", notCovered(settings).claims.length === 0 ? atFocus : [], RECORD, 1),
    list("calm", distinct, RECORD, calmPaths),
    list("focus", offGrid, RECORD, 1 + detailed),
    list("sweep", distinct, 0, settings.replications),
  ].filter(({ cells }) => cells.length > 0);
}
