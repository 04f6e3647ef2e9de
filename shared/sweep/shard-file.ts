import type { Store } from "../stores/store.ts";
import { type Columns, decodeParquet, encodeParquet, type Row, type Schema } from "../tables/typed-parquet.ts";
import { MEASURE_COLUMNS, MEASURES, type Measure } from "../verdict/measures.ts";
import { PERIOD_MEASURES } from "../verdict/results.ts";
import { shardKey } from "./layout.ts";
import { sha256 } from "./manifest.ts";
import type { Run } from "./run.ts";
import type { TaskKind } from "./tasks.ts";

/** Gain needs the `greedy` trajectory, which may be in another shard. */
export const SIMULATED_MEASURES = MEASURES.filter((measure): measure is Exclude<Measure, "gain"> => measure !== "gain");

export function measureSchema(measures: Measure[]): Schema {
  const types: Partial<Record<Measure, Schema[string]>> = {
    realisedAlpha: "optional number",
    scarceEvents: "integer",
    lossEvents: "integer",
  };
  return Object.fromEntries(measures.map((measure) => [MEASURE_COLUMNS[measure], types[measure] ?? "number"]));
}

/** The series by event and by consumer are empty except in the detailed trajectories. */
const TRAJECTORY: Schema = {
  ...measureSchema(SIMULATED_MEASURES),
  ...Object.fromEntries(PERIOD_MEASURES.map((measure) => [`${measure}_by_event`, "series"])),
  energy_by_consumer: "series",
  energy_by_group: "series",
  payments_by_group: "series",
};
const DOCUMENT: Schema = { json: "text" };
const PAYLOADS: Record<TaskKind, Schema> = {
  oracle: DOCUMENT,
  story: DOCUMENT,
  calm: TRAJECTORY,
  focus: TRAJECTORY,
  sweep: TRAJECTORY,
};

type ShardedRun = Pick<Run, "id" | "shards">;

/** Ties a shard's content to its run and its place, so that a damaged or misplaced file is never believed. */
function seal({ id }: ShardedRun, shard: number, columns: Columns): string {
  const digests = Object.values(columns).map((values) => {
    if (typeof values[0] === "string") return sha256(...(values as string[]));
    if (values[0] instanceof Float64Array)
      return sha256(...(values as Float64Array[]).filter(({ length }) => length > 0));
    return sha256(new Float64Array(values.map((value) => (value as number | null) ?? Number.POSITIVE_INFINITY)));
  });
  return sha256(id, `/${shard}/`, ...digests);
}

export async function writeShard(store: Store, run: ShardedRun, shard: number, rows: Row[]): Promise<void> {
  const { kind } = run.shards[shard].list;
  const columns = Object.fromEntries(Object.keys(PAYLOADS[kind]).map((name) => [name, rows.map((row) => row[name])]));
  await store.put(
    shardKey(shard),
    encodeParquet(PAYLOADS[kind], rows, { run: run.id, kind, seal: seal(run, shard, columns) }),
  );
}

/** A shard's results, a row for each task; `undefined` unless the file is there, whole, and this run's. */
export async function readShard(store: Store, run: ShardedRun, shard: number): Promise<Columns | undefined> {
  const bytes = await store.get(shardKey(shard));
  if (!bytes) return undefined;
  try {
    const { columns, notes } = await decodeParquet(PAYLOADS[run.shards[shard].list.kind], bytes);
    return notes.seal === seal(run, shard, columns) ? columns : undefined;
  } catch {
    return undefined;
  }
}

/** How many shards to fetch at once. */
export const READ_CONCURRENCY = 8;
