import { pathToFileURL } from "node:url";
import pMap from "p-map";
import { Piscina } from "piscina";
import { messageOf, RunError } from "../model/errors.ts";
import { packageFile } from "../stores/package-files.ts";
import type { ThreadJob } from "./thread-worker.ts";

/** Simulates shards on a pool of worker threads, and stops at the first failure. */
export async function simulateInThreads(
  run: Omit<ThreadJob, "shard">,
  shards: number[],
  workers: number,
  onDone: (shard: number) => void,
): Promise<void> {
  if (shards.length === 0) return;
  const threads = Math.min(workers, shards.length);
  const pool = new Piscina<ThreadJob, string | undefined>({
    filename: pathToFileURL(packageFile("dist", "worker.js")).href,
    minThreads: threads,
    maxThreads: threads,
    // The caller's own flags, such as --input-type, need not be valid for a worker.
    execArgv: [],
  });
  const crash = (error: unknown): never => {
    throw new RunError(`A worker crashed: ${messageOf(error)}. Finished shards are kept; run again to resume.`);
  };
  const idleCrash = new Promise<never>((_, reject) => pool.on("error", reject)).catch(crash);
  const runShard = async (shard: number): Promise<void> => {
    const failure = await pool.run({ ...run, shard }).catch(crash);
    if (failure !== undefined) throw new RunError(failure);
    onDone(shard);
  };
  try {
    // A job for each thread waits in the pool, so that none stands idle while this thread is busy.
    await Promise.race([pMap(shards, runShard, { concurrency: 2 * threads }), idleCrash]);
  } finally {
    await pool.destroy();
  }
}
