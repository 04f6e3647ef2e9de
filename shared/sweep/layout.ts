/** The files of a run's folder, the same on disk and in S3. */

export const MANIFEST = "run.json";

export const INPUTS = {
  study: "inputs/study.yaml",
  fleet: "inputs/fleet.parquet",
  market: "inputs/market.parquet",
} as const;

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

export const SHARDS = "shards/";

export function shardKey(shard: number): string {
  return `${SHARDS}${String(shard).padStart(5, "0")}.parquet`;
}

/** The number of the shard that a key names, if it names one. */
export function shardNumber(key: string): number | undefined {
  const number = Number.parseInt(key.slice(SHARDS.length), 10);
  return number >= 0 && key === shardKey(number) ? number : undefined;
}
