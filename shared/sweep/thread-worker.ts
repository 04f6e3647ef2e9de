import { parentPort, workerData } from "node:worker_threads";
import { InputError, messageOf } from "../model/errors.ts";
import { folderStore } from "../stores/folder.ts";
import { importPlugin } from "../study/plugins.ts";
import { whileItHolds } from "./manifest.ts";
import { simulateFromQueue } from "./queue.ts";
import type { ThreadJob, ThreadMessage } from "./threads.ts";

const { queue, sources }: ThreadJob = workerData;
const send = (message: ThreadMessage): void => parentPort?.postMessage(message);

async function answer(work: () => Promise<void>): Promise<void> {
  try {
    await work();
    send({ finished: true });
  } catch (error) {
    send({ failure: messageOf(error), isInputError: error instanceof InputError });
  }
}

await answer(async () => {
  const plugins = await Promise.all(sources.map((source) => importPlugin(source, "The plug-in")));
  await simulateFromQueue(queue, plugins, (shard) => send({ shard }));
});
// Loaded while the caller gathers the shards.
const { writeTables } = await import("./write-tables.ts");
parentPort?.on("message", ({ manifest, results }) =>
  answer(() => writeTables(whileItHolds(queue.id, folderStore(queue.folder)), manifest, results)),
);
