import { checked, WORKERS } from "../model/ranges.ts";
import { type LocalOptions, runLocally } from "../sweep/local.ts";
import { type PrepareOptions, prepareRun, type StudyKeys } from "../sweep/prepare.ts";

export type { StudyKeys };

export interface RunOptions extends PrepareOptions, LocalOptions {}

/** Runs a study on this machine, or resumes it: a file's path, its keys, or by default the bundled synthetic example. */
export async function runStudy(
  study?: string | StudyKeys,
  options: RunOptions = {},
): Promise<{ id: string; folder: string }> {
  checked("workers", options.workers ?? 1, WORKERS);
  const prepared = await prepareRun(study, options);
  await runLocally(prepared, options);
  return { id: prepared.manifest.id, folder: prepared.folder };
}
