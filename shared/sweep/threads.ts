import { Worker } from "node:worker_threads";
import { InputError, messageOf, RunError } from "../model/errors.ts";
import type { StoriedResults } from "../paper/record-story.ts";
import { packageFile } from "../stores/package-files.ts";
import type { Manifest } from "./manifest.ts";
import type { ShardQueue } from "./queue.ts";

export interface ThreadJob {
  queue: ShardQueue;
  /** The texts of the plug-ins that the caller loaded. */
  sources: string[];
}

/** A shard that is done, or how a piece of work has ended. */
export type ThreadMessage = { shard: number } | { failure: string; isInputError: boolean } | { finished: true };

export interface Thread {
  /** Resolves when the queue is empty, and rejects at the first failure. */
  simulating: Promise<void>;
  /** For afterwards. */
  writeTables(manifest: Manifest, results: StoriedResults): Promise<void>;
  stop(): Promise<unknown>;
}

export function startThread(job: ThreadJob, onDone: (shard: number) => void): Thread {
  // The caller's own flags, such as --input-type, need not be valid for a worker.
  const worker = new Worker(packageFile("dist", "worker.js"), { workerData: job, execArgv: [] });
  const crashed = new Promise<string>((resolve) => {
    worker
      .on("error", (error) => resolve(messageOf(error)))
      .on("exit", (code) => resolve(`it ended with code ${code}`));
  });
  const finished = (): Promise<void> =>
    new Promise((resolve, reject) => {
      crashed.then((cause) =>
        reject(new RunError(`A worker crashed: ${cause}. Finished shards are kept; run again to resume.`)),
      );
      worker.on("message", (message: ThreadMessage) => {
        if ("finished" in message) return resolve();
        if ("failure" in message) return reject(new (message.isInputError ? InputError : RunError)(message.failure));
        try {
          onDone(message.shard);
        } catch (error) {
          reject(error);
        }
      });
    });
  return {
    simulating: finished(),
    writeTables(manifest, results): Promise<void> {
      worker.postMessage({ manifest, results });
      return finished();
    },
    stop: () => worker.terminate(),
  };
}
