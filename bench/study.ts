import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exampleStudyFile, packageFile } from "../shared/stores/package-files.ts";
import { type LoadedStudy, loadStudy } from "../shared/study/load.ts";
import { readStudyFile } from "../shared/study/study-file.ts";

const NORWAY = packageFile("../shared/norway/study.yaml");

/** The paper's study where it lies beside the checkout, and otherwise its synthetic look-alike. */
export const STUDY = existsSync(NORWAY)
  ? { file: NORWAY, name: "Norway (real market, synthetic costs and capacities)" }
  : { file: exampleStudyFile(), name: "the bundled synthetic example" };

export const COMMAND = packageFile("dist", "fairvpp.js");

export async function benchStudy(keys: Record<string, unknown> = {}): Promise<LoadedStudy> {
  return loadStudy(await readStudyFile(STUDY.file, keys));
}

export async function inScratchFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "fairvpp-bench-"));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
