import { folderStore } from "../stores/folder.ts";
import type { PluginModule } from "../study/plugins.ts";
import { whileItHolds } from "./manifest.ts";
import { simulate } from "./simulate.ts";

/** The shards that a run on this machine still needs. Threads take them in turn, and none waits for another. */
export interface ShardQueue {
  folder: string;
  id: string;
  shards: number[];
  /** One number in shared memory: how many have been taken. */
  taken: Int32Array;
}

export async function simulateFromQueue(
  { folder, id, shards, taken }: ShardQueue,
  plugins: PluginModule[],
  onDone: (shard: number) => void,
): Promise<void> {
  // A shard that a power cut spoils is found by its seal and redone, so nobody need wait for the disk.
  const store = whileItHolds(id, folderStore(folder, { isDurable: false }));
  for (let next = Atomics.add(taken, 0, 1); next < shards.length; next = Atomics.add(taken, 0, 1)) {
    await simulate(store, shards[next], plugins);
    onDone(shards[next]);
  }
}
