import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { sum } from "d3-array";
import { Piscina } from "piscina";
import { messageOf, RunError } from "../../model/errors.ts";
import { packageFile } from "../../stores/package-files.ts";
import { estimateModel, type ModelEstimate } from "./estimate.ts";
import { GROUPS, type Runner, runHere } from "./jobs.ts";
import type { Trial } from "./trial.ts";

/** With fewer called hours than this, the fit is over before threads have warmed up. */
const WORTH_THREADS = 30_000;

/** The same numbers for any number of workers. By default there is one for each core. */
export async function estimateInThreads(
  trial: Trial,
  workers: number | undefined,
  onProgress: (part: number) => void,
): Promise<ModelEstimate> {
  const isLarge = sum(trial.households, ({ calls }) => calls.at.length) > WORTH_THREADS;
  const threads = Math.min(GROUPS, workers ?? (isLarge ? availableParallelism() : 1));
  if (threads === 1) return estimateModel(trial, runHere, onProgress);
  const pool = new Piscina({
    filename: pathToFileURL(packageFile("dist", "estimate-worker.js")).href,
    minThreads: threads,
    maxThreads: threads,
    // The caller's own flags, such as --input-type, need not be valid for a worker.
    execArgv: [],
  });
  const crash = (error: unknown): never => {
    throw new RunError(`A worker crashed: ${messageOf(error)}. Nothing was written; try --workers 1.`);
  };
  const idleCrash = new Promise<never>((_, reject) => pool.on("error", reject)).catch(crash);
  const run: Runner = (job) => pool.run(job).catch(crash);
  try {
    return await Promise.race([estimateModel(trial, run, onProgress), idleCrash]);
  } finally {
    await pool.destroy();
  }
}
