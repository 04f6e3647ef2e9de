import { availableParallelism } from "node:os";
import { basename, dirname, extname, resolve } from "node:path";
import { sum } from "d3-array";
import { folderStore } from "../stores/folder.ts";
import { exampleStudyFile } from "../stores/package-files.ts";
import type { LoadedStudy } from "../study/load.ts";
import { type Manifest, whileItHolds } from "./manifest.ts";
import { claimFolder } from "./out-folder.ts";
import { plan } from "./plan.ts";
import { simulateInThreads } from "./threads.ts";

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

/** The folder for a run that was given none: the study's name, or its folder's if it is just "study", and the run's id. */
export function defaultFolder(studyFile: string | undefined, id: string): string {
  if (studyFile === undefined) return `study-${id}`;
  if (studyFile === exampleStudyFile()) return `example-${id}`;
  const name = basename(studyFile, extname(studyFile));
  return `${(name === "study" && basename(dirname(resolve(studyFile)))) || name}-${id}`;
}

/** Plans, simulates and aggregates in a folder on this machine, resuming what it holds of the same run. */
export async function runLocally(
  study: LoadedStudy,
  manifest: Manifest,
  folder: string,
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
  report();
  const simulating = simulateInThreads({ folder, id: manifest.id }, missing, workers, (shard) => {
    secondsLeft -= shards[shard].seconds;
    shardsDone++;
    report();
  });
  // The last step's libraries load while the workers are busy.
  const [{ aggregate }] = await Promise.all([import("./aggregate.ts"), simulating]);
  await aggregate(whileItHolds(manifest.id, store));
}
