import { availableParallelism } from "node:os";
import { sum } from "d3-array";
import { folderStore } from "../stores/folder.ts";
import type { PluginModule } from "../study/plugins.ts";
import { whileItHolds } from "./manifest.ts";
import { claimFolder } from "./out-folder.ts";
import { plan } from "./plan.ts";
import type { PreparedRun } from "./prepare.ts";
import { type ShardQueue, simulateFromQueue } from "./queue.ts";
import { startThread, type Thread } from "./threads.ts";

export interface RunProgress {
  shardsDone: number;
  shards: number;
  /** The part of the work that is done, from 0 to 1. */
  fraction: number;
}

export interface LocalOptions {
  workers?: number;
  overwrite?: boolean;
  /** Called once after planning, then after each shard. */
  onProgress?: (progress: RunProgress) => void;
}

/** While this thread simulates a shard it hears nothing, not even Ctrl-C. */
const LONGEST_SECONDS_HERE = 0.25;
/** Larger results are not worth copying to a second thread: their tables take far longer than the page. */
const LONGEST_SHARED_AGGREGATION = 3;

/** Plans, simulates and aggregates in a folder on this machine, resuming what it holds of the same run. */
export async function runLocally(
  { study, manifest, size, folder }: PreparedRun,
  { workers = availableParallelism(), overwrite = false, onProgress }: LocalOptions = {},
): Promise<void> {
  await claimFolder(folder, manifest, overwrite);
  const store = folderStore(folder);
  const { shards, missing } = await plan(store, study, manifest);

  const seconds = sum(shards, (shard) => shard.seconds);
  let secondsLeft = sum(missing, (shard) => shards[shard].seconds);
  let shardsDone = shards.length - missing.length;
  const report = (): void => {
    const fraction = shardsDone === shards.length ? 1 : 1 - secondsLeft / seconds;
    onProgress?.({ shardsDone, shards: shards.length, fraction });
  };
  const onDone = (shard: number): void => {
    secondsLeft -= shards[shard].seconds;
    shardsDone++;
    report();
  };
  report();

  const plugins = (study.plugins ?? []) as PluginModule[];
  const onlyHere = plugins.some(({ isObject }) => isObject);
  // How long a plug-in takes is not known.
  const alsoHere = onlyHere || (plugins.length === 0 && size.longestShardSeconds <= LONGEST_SECONDS_HERE);
  const threadCount = onlyHere ? 0 : Math.min(workers, missing.length) - Number(alsoHere);
  const queue: ShardQueue = {
    folder,
    id: manifest.id,
    shards: missing,
    taken: new Int32Array(new SharedArrayBuffer(4)),
  };
  const job = { queue, sources: plugins.map(({ source }) => source) };
  const threads = Array.from({ length: threadCount }, () => startThread(job, onDone));
  // The last step's libraries load while the threads are busy.
  const here = import("./aggregate.ts").then(async ({ aggregate }) => {
    if (alsoHere) await simulateFromQueue(queue, plugins, onDone);
    return aggregate;
  });
  const stop = (some: Thread[]): Promise<unknown>[] => some.map((thread) => thread.stop());
  try {
    const [aggregate] = await Promise.all([here, ...threads.map(({ simulating }) => simulating)]);
    const helper = size.aggregateSeconds < LONGEST_SHARED_AGGREGATION ? threads[0] : undefined;
    await Promise.all(stop(threads.filter((thread) => thread !== helper)));
    await aggregate(whileItHolds(manifest.id, store), helper?.writeTables);
  } finally {
    Atomics.store(queue.taken, 0, missing.length);
    await Promise.allSettled([here, ...stop(threads)]);
  }
}
