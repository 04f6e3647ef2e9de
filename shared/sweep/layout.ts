/** The files of a run's folder, the same on disk and in S3. */

import { isUncertain } from "../model/settings.ts";
import type { Manifest } from "./manifest.ts";

export const MANIFEST = "run.json";

/** Those of every run. */
export const INPUTS = {
  study: "inputs/study.yaml",
  fleet: "inputs/fleet.parquet",
  market: "inputs/market.parquet",
} as const;

export const WORLDS_INPUT = "inputs/worlds.parquet";

export const pluginKey = (name: string): string => `inputs/plugin-${encodeURIComponent(name)}.mjs`;

/** In the order in which they are written. `summary` comes last, so a run that has it is finished. */
export const RESULTS = {
  trajectories: "trajectories.parquet",
  periods: "periods.parquet",
  consumers: "consumers.parquet",
  thresholds: "thresholds.csv",
  oracle: "oracle.csv",
  groups: "groups.csv",
  worlds: "worlds.csv",
  decision: "decision.json",
  verdict: "verdict.json",
  report: "report.html",
  summary: "summary.csv",
} as const;

export function inputKeys({ inputs, plugins = [] }: Manifest): string[] {
  return [
    ...Object.values(INPUTS),
    ...(inputs.worlds ? [WORLDS_INPUT] : []),
    ...plugins.map(({ name }) => pluginKey(name)),
  ];
}

/** The results that this run has once it is finished, in the order in which they are written. */
export function resultKeys({ formatVersion, study, groupsSha256 }: Manifest): string[] {
  const has: Record<string, boolean> = {
    [RESULTS.oracle]: study.oracle,
    [RESULTS.groups]: groupsSha256 !== undefined,
    [RESULTS.worlds]: isUncertain(study),
    [RESULTS.decision]: formatVersion > 1,
  };
  return Object.values(RESULTS).filter((key) => has[key] ?? true);
}

export const SHARDS = "shards/";

export function shardKey(shard: number): string {
  return `${SHARDS}${String(shard).padStart(5, "0")}.parquet`;
}

/** The number of the shard that a key names, if it names one. */
export function shardNumber(key: string): number | undefined {
  const number = Number.parseInt(key.slice(SHARDS.length), 10);
  return number >= 0 && key === shardKey(number) ? number : undefined;
}
