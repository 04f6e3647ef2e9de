import { type CloudOptions, checkCloudOptions } from "../cloud/options.ts";
import { readPathOrAddress } from "../cloud/prepare.ts";
import { checked, WORKERS } from "../model/ranges.ts";
import { type LocalOptions, runLocally } from "../sweep/local.ts";
import { type PrepareOptions, prepareRun, type StudyKeys } from "../sweep/prepare.ts";

export type { StudyKeys };

export interface RunOptions extends PrepareOptions, LocalOptions, CloudOptions {}

/** Runs a study, or resumes it: a file's path, its keys, or by default the bundled synthetic example. */
export async function runStudy(
  study?: string | StudyKeys,
  options: RunOptions = {},
): Promise<{ id: string; folder: string }> {
  checked("workers", options.workers ?? 1, WORKERS);
  checkCloudOptions(options);
  const prepared = await prepareRun(study, { ...options, read: options.cloud ? readPathOrAddress : undefined });
  if (options.cloud) await (await import("../cloud/run.ts")).runInCloud(prepared, options);
  else await runLocally(prepared, options);
  return { id: prepared.manifest.id, folder: prepared.folder };
}
