import { Worker } from "node:worker_threads";
import { InputError, messageOf, RunError } from "../model/errors.ts";
import { packageFile } from "../stores/package-files.ts";
import type { ThreadJob, ThreadMessage } from "./thread-worker.ts";

export interface Thread {
  /** Resolves when the queue is empty, and rejects at the first failure. */
  finished: Promise<void>;
  stop(): Promise<unknown>;
}

export function startThread(job: ThreadJob, onDone: (shard: number) => void): Thread {
  // The caller's own flags, such as --input-type, need not be valid for a worker.
  const worker = new Worker(packageFile("dist", "worker.js"), { workerData: job, execArgv: [] });
  const finished = new Promise<void>((resolve, reject) => {
    const crash = (cause: string): void =>
      reject(new RunError(`A worker crashed: ${cause}. Finished shards are kept; run again to resume.`));
    worker.on("error", (error) => crash(messageOf(error)));
    worker.on("exit", (code) => crash(`it ended with code ${code}`));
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
  return { finished, stop: () => worker.terminate() };
}
