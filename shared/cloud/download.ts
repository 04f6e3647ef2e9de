import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pMapIterable } from "p-map";
import { RunError } from "../model/errors.ts";
import { folderStore } from "../stores/folder.ts";
import type { Store } from "../stores/store.ts";
import { INPUTS, MANIFEST, RESULTS, shardKey } from "../sweep/layout.ts";
import { findManifest, type Manifest, readManifest } from "../sweep/manifest.ts";
import { claimFolder } from "../sweep/out-folder.ts";
import { READ_CONCURRENCY } from "../sweep/shard-file.ts";

/** Refuses a folder as a local run would, but leaves a run that `overwrite` gives up in place for now. */
export async function checkFolder(folder: string, manifest: Manifest, overwrite: boolean): Promise<void> {
  const replaced = overwrite ? await findManifest(folderStore(folder)) : undefined;
  await claimFolder(folder, { ...manifest, id: (replaced ?? manifest).id }, false);
}

/** A finished run's files, `run.json` first and `summary.csv` last, as a local run writes them. */
async function filesOf(remote: Store, shards: number): Promise<string[]> {
  const present = await remote.list("");
  const results = Object.values(RESULTS);
  // Which results a run has depends on its study and version. Objects expire oldest first, so if the first and the
  // last to be written are there, so are the rest.
  const wanted = results.filter((key, index) => index === 0 || key === RESULTS.summary || present.includes(key));
  return [
    MANIFEST,
    ...Object.values(INPUTS),
    ...Array.from({ length: shards }, (_, shard) => shardKey(shard)),
    ...wanted,
  ];
}

/** Copies a finished run to a folder. The folder is not touched until every file has arrived. */
export async function downloadRun(
  remote: Store,
  folder: string,
  { overwrite = false, onProgress }: { overwrite?: boolean; onProgress?: (done: number, files: number) => void } = {},
): Promise<void> {
  const manifest = await readManifest(remote);
  await checkFolder(folder, manifest, overwrite);
  const keys = await filesOf(remote, manifest.shards);

  // On the folder's own disk, so that moving the files into place cannot run out of space.
  const target = resolve(folder);
  const staging = join(existsSync(target) ? target : dirname(target), `.fairvpp-${randomBytes(4).toString("hex")}`);
  const discard = (): void => {
    if (existsSync(staging)) rmSync(staging, { recursive: true, maxRetries: 3 });
  };
  process.once("exit", discard);
  try {
    const fetched = pMapIterable(keys, (key) => remote.get(key), { concurrency: READ_CONCURRENCY });
    let done = 0;
    for await (const bytes of fetched) {
      const key = keys[done++];
      if (!bytes) {
        throw new RunError(
          `${remote.location}${key} is missing, so nothing was fetched. Run the study again to restore it.`,
        );
      }
      await folderStore(staging).put(key, bytes);
      onProgress?.(done, keys.length);
    }

    await claimFolder(folder, manifest, overwrite);
    // Synchronous, so that Ctrl-C cannot come between two files.
    if (!existsSync(target)) return renameSync(staging, target);
    for (const key of keys) {
      mkdirSync(dirname(join(target, key)), { recursive: true });
      renameSync(join(staging, key), join(target, key));
    }
  } finally {
    process.off("exit", discard);
    discard();
  }
}
