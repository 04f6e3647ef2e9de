/** A shard is a Parquet file of one column. Its values are documents, or blocks of numbers that cost nothing to parse. */

import type { Trajectory } from "../simulate/trajectory.ts";
import { sha256 } from "../stores/digest.ts";
import type { Store } from "../stores/store.ts";
import { decodeParquet, encodeParquet, type Schema } from "../tables/typed-parquet.ts";
import { shardKey } from "./layout.ts";
import type { Run } from "./run.ts";

/** How many shards to fetch at once. */
export const READ_CONCURRENCY = 8;

/** In a shard's order. Gain is not among them: it needs the `greedy` trajectory, which may be in another shard. */
export const SIMULATED_MEASURES = [
  "profit",
  "energy",
  "curtailment",
  "reallocation",
  "gini",
  "realisedAlpha",
  "fairnessCost",
  "scarceEvents",
  "lossEvents",
  "shortfall",
  "payments",
  "shareGini",
  "leastServed",
] as const;

/** JSON for each task of the Oracle or of a story; otherwise what `trajectoryWriter` makes. */
export type ShardContent = string[] | Float64Array[];

/** What is kept of a trajectory that is followed closely. */
export interface Detail {
  byConsumer: Float64Array;
  /** In the order of `PERIOD_MEASURES`. */
  byEvent: Float64Array[];
}

/** A measure that does not exist. NaN would not do, since its bits differ between machines. */
const NONE = Number.POSITIVE_INFINITY;

/**
 * The first block has a row for each task: how many blocks of detail it has, its measures, and `groups` totals of
 * energy and then of payments. The blocks of detail follow.
 */
const rowLength = (groups: number): number => 1 + SIMULATED_MEASURES.length + 2 * groups;

export function trajectoryWriter(
  tasks: number,
  groups: number,
): { blocks: Float64Array[]; add(trajectory: Trajectory, byGroup: Float64Array[], detail?: Detail): void } {
  const table = new Float64Array(tasks * rowLength(groups));
  const blocks: Float64Array[] = [table];
  let place = 0;
  return {
    blocks,
    add(trajectory, byGroup, detail): void {
      table[place++] = detail ? 1 + detail.byEvent.length : 0;
      for (const measure of SIMULATED_MEASURES) table[place++] = trajectory[measure] ?? NONE;
      for (const totals of byGroup) for (const total of totals) table[place++] = total;
      if (detail) blocks.push(detail.byConsumer, ...detail.byEvent);
    },
  };
}

/** Gives each task's measures, NaN where there is none, followed by its totals by group. */
export function readTrajectories(
  [table, ...blocks]: Float64Array[],
  groups: number,
  take: (task: number, numbers: Float64Array, detail?: Detail) => void,
): void {
  const numbers = new Float64Array(rowLength(groups) - 1);
  for (let task = 0, place = 0, block = 0; place < table.length; task++) {
    const count = table[place++];
    for (let index = 0; index < numbers.length; index++, place++) {
      numbers[index] = table[place] === NONE ? Number.NaN : table[place];
    }
    take(
      task,
      numbers,
      count > 0 ? { byConsumer: blocks[block], byEvent: blocks.slice(block + 1, block + count) } : undefined,
    );
    block += count;
  }
}

type ShardedRun = Pick<Run, "id" | "shards">;

function schemaOf({ shards }: ShardedRun, shard: number): Schema {
  const { kind } = shards[shard].list;
  return { content: kind === "oracle" || kind === "story" ? "text" : "series" };
}

/** Ties a shard's content to its run and its place, so that a damaged or misplaced file is never believed. */
function seal({ id }: ShardedRun, shard: number, content: ShardContent): string {
  return sha256(id, `/${shard}/${content.map(({ length }) => length)}/`, ...content);
}

export async function writeShard(store: Store, run: ShardedRun, shard: number, content: ShardContent): Promise<void> {
  const rows = content.map((value) => ({ content: value }));
  const notes = { run: run.id, kind: run.shards[shard].list.kind, seal: seal(run, shard, content) };
  await store.put(shardKey(shard), encodeParquet(schemaOf(run, shard), rows, notes));
}

/** `undefined` unless the file is there, whole, and this run's. */
export async function readShard(store: Store, run: ShardedRun, shard: number): Promise<ShardContent | undefined> {
  const bytes = await store.get(shardKey(shard));
  if (!bytes) return undefined;
  try {
    const { columns, notes } = await decodeParquet(schemaOf(run, shard), bytes);
    const content = columns.content as ShardContent;
    return notes.seal === seal(run, shard, content) ? content : undefined;
  } catch {
    return undefined;
  }
}
