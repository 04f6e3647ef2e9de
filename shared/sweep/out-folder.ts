import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, InputError } from "../model/errors.ts";
import { UNFINISHED } from "../stores/atomic.ts";
import { folderStore } from "../stores/folder.ts";
import { inputKeys, MANIFEST, resultKeys, SHARDS, shardNumber } from "./layout.ts";
import { differentRun, findManifest, isSuperseded, type Manifest } from "./manifest.ts";

function writerHasEnded(key: string): boolean {
  const pid = Number(key.match(UNFINISHED)?.[1]);
  try {
    return pid > 0 && !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/**
 * Makes sure that a run can be written to a folder without harming anything in it. Another run is removed if
 * `overwrite` is set, or if it is an earlier release's run of the same study. Files that fairvpp did not write are never touched.
 */
export async function claimFolder(folder: string, manifest: Manifest, overwrite: boolean): Promise<void> {
  const found = await stat(folder).catch(() => undefined);
  if (found && !found.isDirectory()) throw new InputError(`${folder} is a file. Name a folder for the results.`);

  const store = folderStore(folder);
  const keys = (await Promise.all(["", "inputs/", SHARDS].map((part) => store.list(part)))).flat();
  // `summary.csv` first and `run.json` last, so that an interrupted removal leaves a run that is plainly unfinished.
  const filesOf = (run: Manifest): string[] => [
    ...[...resultKeys(run).toReversed(), ...inputKeys(run)].filter((key) => keys.includes(key)),
    ...keys.filter((key) => shardNumber(key) !== undefined),
    ...keys.filter((key) => key === MANIFEST),
  ];
  const existing = await findManifest(store);
  const own = new Set(existing && filesOf(existing));
  const inTheWay = filesOf(manifest).find((key) => !own.has(key));
  if (inTheWay) {
    throw new InputError(
      `${join(folder, inTheWay)} is in the way, and no readable ${MANIFEST} says that fairvpp wrote it. Move it, or choose another folder.`,
    );
  }
  const other = existing !== undefined && existing.id !== manifest.id;
  if (other && !overwrite && !isSuperseded(existing, manifest)) throw differentRun(folder, existing.id);
  for (const key of [...(other ? own : []), ...keys.filter(writerHasEnded)])
    await rm(join(folder, key), { force: true });
}
