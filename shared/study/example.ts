import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { writeAtomically } from "../files/atomic.ts";
import { packageFile } from "../files/package-files.ts";

export const EXAMPLE_FILES = ["fleet.csv", "market.csv", "study.yaml"];

/** Copies the bundled study into a folder, unless that would replace a file. Returns the study's path. */
export async function copyExample(folder: string): Promise<string> {
  const taken = EXAMPLE_FILES.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists already, so nothing was written. Choose another folder.`);
  for (const name of EXAMPLE_FILES)
    await writeAtomically(join(folder, name), await readFile(packageFile("data", name)));
  return join(folder, "study.yaml");
}
