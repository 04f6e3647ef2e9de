import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import pMap from "p-map";
import { RunError } from "../model/errors.ts";
import { folderStore } from "../stores/folder.ts";
import type { Store } from "../stores/store.ts";
import { inputKeys, MANIFEST, resultKeys, SHARDS, shardKey } from "../sweep/layout.ts";
import { findManifest, isSuperseded, type Manifest, readManifest } from "../sweep/manifest.ts";
import { claimFolder } from "../sweep/out-folder.ts";
import { READ_CONCURRENCY } from "../sweep/shard-file.ts";

/** Refuses a folder as a local run would, but leaves a run that is to be replaced where it is for now. */
export async function checkFolder(folder: string, manifest: Manifest, overwrite: boolean): Promise<void> {
  const existing = await findManifest(folderStore(folder));
  const isReplaced = existing && (overwrite || isSuperseded(existing, manifest));
  await claimFolder(folder, isReplaced ? { ...manifest, id: existing.id } : manifest, false);
}

function missing(remote: Store, key: string): RunError {
  return new RunError(
    `${remote.location}${key} is missing, so nothing was fetched. Run the study again to restore it.`,
  );
}

/** A finished run's files, `run.json` first and `summary.csv` last, as a local run writes them. */
async function filesOf(remote: Store, manifest: Manifest): Promise<string[]> {
  const present = new Set((await Promise.all(["", "inputs/", SHARDS].map((folder) => remote.list(folder)))).flat());
  // The results do not need the shards, which are the first to expire in a run that was repeated.
  const shards = Array.from({ length: manifest.shards }, (_, shard) => shardKey(shard)).filter((key) =>
    present.has(key),
  );
  const keys = [MANIFEST, ...inputKeys(manifest), ...shards, ...resultKeys(manifest)];
  const absent = keys.find((key) => !present.has(key));
  if (absent) throw missing(remote, absent);
  return keys;
}

/** Fails only if there is nothing to move, or another download of the same run has got there first. */
function moveIfPossible(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {}
}

interface DownloadOptions {
  overwrite?: boolean;
  onProgress?: (done: number, files: number) => void;
}

/** The transfer failed, but the files that had arrived are kept for the next download to the same place. */
export class BrokenDownload extends RunError {}

function broken(error: Error): never {
  throw new BrokenDownload(error.message, { cause: error.cause });
}

/** Copies a finished run to a folder. The folder's own files are not touched until every file has arrived. */
export async function downloadRun(
  source: Store,
  folder: string,
  { overwrite = false, onProgress }: DownloadOptions = {},
): Promise<void> {
  const remote: Store = {
    ...source,
    get: (key) => source.get(key).catch(broken),
    list: (part) => source.list(part).catch(broken),
  };
  const manifest = await readManifest(remote);
  await checkFolder(folder, manifest, overwrite);
  const keys = await filesOf(remote, manifest);

  // On the folder's own disk, so that moving the files into place cannot run out of space.
  const target = resolve(folder);
  const keptIn = (place: string): string => join(place, `.fairvpp-partial-${manifest.id}`);
  const kept = keptIn(existsSync(target) ? target : dirname(target));
  const staging = `${kept}-${randomBytes(4).toString("hex")}`;
  for (const place of [target, dirname(target)]) moveIfPossible(keptIn(place), staging);
  const discard = (): void => {
    if (existsSync(staging)) rmSync(staging, { recursive: true, maxRetries: 3 });
  };
  process.once("exit", discard);

  let done = 0;
  let failure: unknown;
  const fetchFile = async (key: string): Promise<void> => {
    if (!existsSync(join(staging, key))) {
      const bytes = await remote.get(key);
      if (!bytes) throw missing(remote, key);
      await folderStore(staging).put(key, bytes);
    }
    onProgress?.(++done, keys.length);
  };
  try {
    // After a failure no more begin, but those that have begun must end before their folder moves.
    const unlessFailed = (key: string): unknown => failure ?? fetchFile(key).catch((error) => (failure ??= error));
    await pMap(keys, unlessFailed, { concurrency: READ_CONCURRENCY });
    if (failure instanceof BrokenDownload) moveIfPossible(staging, kept);
    if (failure) throw failure;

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
