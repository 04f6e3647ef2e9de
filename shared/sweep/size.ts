import { max, sum } from "d3-array";
import { cellsOf, focusCellsOf, type Settings } from "../model/settings.ts";
import { shardsOf } from "./shards.ts";

/** Of the last step, on the same machine as those in `tasks.ts`. */
const SECONDS = { report: 0.8, perTrajectoryRow: 8e-6, perConsumerRow: 4.5e-6, perPeriodRow: 7e-6 };

/** How large a study is. Seconds are likely ones, on one core. */
export interface RunSize {
  cells: number;
  trajectories: number;
  shards: number;
  simulateSeconds: number;
  longestShardSeconds: number;
  aggregateSeconds: number;
}

/** The shards in `done` are left out of the count and the seconds. */
export function sizeOf(settings: Settings, consumers: number, done: ReadonlySet<number> = new Set()): RunSize {
  const cells = cellsOf(settings).length;
  const trajectories = cells * settings.replications;
  const seconds = shardsOf(settings, consumers)
    .filter((_, shard) => !done.has(shard))
    .map((shard) => shard.seconds);
  const perFocusCell = SECONDS.perConsumerRow * consumers + SECONDS.perPeriodRow * settings.periods;
  return {
    cells,
    trajectories,
    shards: seconds.length,
    simulateSeconds: sum(seconds),
    longestShardSeconds: max(seconds) ?? 0,
    aggregateSeconds:
      SECONDS.report + SECONDS.perTrajectoryRow * trajectories + focusCellsOf(settings).length * perFocusCell,
  };
}

/** From start to finish, with so many shards being simulated at once. */
export function likelySeconds(size: RunSize, atOnce: number): number {
  return Math.max(size.simulateSeconds / atOnce, size.longestShardSeconds) + size.aggregateSeconds;
}
