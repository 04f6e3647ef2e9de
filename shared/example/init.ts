import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../model/errors.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { packageFile } from "../stores/package-files.ts";
import { practiceFiles } from "./practice.ts";

const EXAMPLE_FILES = ["fleet.csv", "market.csv", "uncertain.yaml", "study.yaml"];

/** Writes the bundled studies, and raw files to practise on, unless that would replace a file. Returns the study's path. */
export async function writeExample(folder: string): Promise<string> {
  const files = new Map(
    Object.entries(practiceFiles()).map(([name, content]) => [join(folder, "practice", name), content]),
  );
  for (const name of EXAMPLE_FILES) files.set(join(folder, name), await readFile(packageFile("data", name)));
  const taken = [...files.keys()].findLast((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists already, so nothing was written. Choose another folder.`);
  for (const [path, content] of files) await writeAtomically(path, content);
  return join(folder, "study.yaml");
}
