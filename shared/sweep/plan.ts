import pMap from "p-map";
import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { SHARDS, shardKey } from "./layout.ts";
import { differentRun, findManifest, manifestOf } from "./manifest.ts";
import { saveRun } from "./run.ts";
import { READ_CONCURRENCY, readShard } from "./shard-file.ts";
import { type Shard, shardsOf } from "./shards.ts";

export interface Plan {
  id: string;
  shards: Shard[];
  /** The numbers of the shards still to simulate. */
  missing: number[];
}

/** The first step: records the run in its folder, and finds what is left to do. That is all there is to resuming. */
export async function plan(store: Store, study: LoadedStudy, manifest = manifestOf(study)): Promise<Plan> {
  const existing = await findManifest(store);
  if (existing && existing.id !== manifest.id) throw differentRun(store.location, existing.id);
  await saveRun(store, manifest, study);

  const run = { id: manifest.id, shards: shardsOf(study.settings, study.fleet.id.length) };
  // What an object holds may have changed unseen since its shards were written.
  const present = new Set(study.plugins?.some(({ isObject }) => isObject) ? [] : await store.list(SHARDS));
  const isDone = async (_: Shard, shard: number): Promise<boolean> =>
    present.has(shardKey(shard)) && (await readShard(store, run, shard)) !== undefined;
  const done = await pMap(run.shards, isDone, { concurrency: READ_CONCURRENCY });
  return { ...run, missing: [...done.keys()].filter((shard) => !done[shard]) };
}
