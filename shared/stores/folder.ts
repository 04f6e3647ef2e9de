import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, messageOf, RunError } from "../model/errors.ts";
import { writeAtomically, writeDurably } from "./atomic.ts";
import type { Store } from "./store.ts";

async function unlessMissing<Result>(path: string, reading: Promise<Result>): Promise<Result | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw new RunError(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** Unless `isDurable`, a file may be damaged by a power cut soon after it was written. */
export function folderStore(location: string, { isDurable = true } = {}): Store {
  return {
    location,
    get(key: string): Promise<Uint8Array | undefined> {
      const path = join(location, key);
      return unlessMissing(path, readFile(path));
    },
    put: (key: string, content: Uint8Array | string): Promise<void> =>
      writeAtomically(join(location, key), content, undefined, isDurable ? writeDurably : writeFile),
    async list(folder: string): Promise<string[]> {
      const path = join(location, folder);
      const entries = (await unlessMissing(path, readdir(path, { withFileTypes: true }))) ?? [];
      return entries.filter((entry) => !entry.isDirectory()).map((entry) => folder + entry.name);
    },
  };
}
