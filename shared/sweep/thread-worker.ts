import { parentPort, workerData } from "node:worker_threads";
import { InputError, messageOf } from "../model/errors.ts";
import { importPlugin } from "../study/plugins.ts";
import { type ShardQueue, simulateFromQueue } from "./queue.ts";

export interface ThreadJob {
  queue: ShardQueue;
  /** The texts of the plug-ins that the caller loaded. */
  sources: string[];
}

/** A shard that is done, or why the thread has stopped. */
export type ThreadMessage = { shard: number } | { failure: string; isInputError: boolean } | { finished: true };

const { queue, sources }: ThreadJob = workerData;
const send = (message: ThreadMessage): void => parentPort?.postMessage(message);

try {
  const plugins = await Promise.all(sources.map((source) => importPlugin(source, "The plug-in")));
  await simulateFromQueue(queue, plugins, (shard) => send({ shard }));
  send({ finished: true });
} catch (error) {
  send({ failure: messageOf(error), isInputError: error instanceof InputError });
}
