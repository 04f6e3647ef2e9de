import { checked, WORKERS } from "../model/ranges.ts";
import { exampleStudyFile } from "../stores/package-files.ts";
import { checkStudy, type Study } from "../study/keys.ts";
import { loadStudy } from "../study/load.ts";
import { readStudyFile } from "../study/study-file.ts";
import { defaultFolder, type LocalOptions, runLocally } from "../sweep/local.ts";
import { manifestOf } from "../sweep/manifest.ts";

type ListKey = "alpha" | "rhoScale" | "eta";

/** A study's keys, as in a study file. Paths are relative to the working folder. */
export type StudyKeys = Pick<Study, "fleet" | "market"> &
  Partial<Omit<Study, ListKey> & Record<ListKey, number | number[]>>;

export interface RunOptions extends LocalOptions {
  /** The folder for the results. Default: one in the working folder, named for the study and its hash. */
  out?: string;
}

/** Runs a study on this machine, or resumes it: a file's path, its keys, or by default the bundled synthetic example. */
export async function runStudy(
  study: string | StudyKeys = exampleStudyFile(),
  options: RunOptions = {},
): Promise<{ id: string; folder: string }> {
  checked("workers", options.workers ?? 1, WORKERS);
  const isFile = typeof study === "string";
  const loaded = await loadStudy(isFile ? await readStudyFile(study) : checkStudy(study, () => "study"));
  const manifest = manifestOf(loaded);
  const folder = options.out || defaultFolder(isFile ? study : undefined, manifest.id);
  await runLocally(loaded, manifest, folder, options);
  return { id: manifest.id, folder };
}
