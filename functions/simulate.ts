import { readTicket, type ShardRequest } from "../shared/cloud/payloads.ts";
import { whileItHolds } from "../shared/sweep/manifest.ts";
import { simulate } from "../shared/sweep/simulate.ts";
import { deployedPlugins } from "./plugins.ts";
import { logged, runStore } from "./runtime.ts";

/** Answers with its milliseconds alone, since 10,000 answers must fit in one payload. */
export async function handler({ ticket }: ShardRequest): Promise<number> {
  const { run, shard } = readTicket(ticket);
  const { milliseconds } = await logged({ step: "simulate", run, shard }, async (facts) => {
    const store = runStore(run);
    // A cancelled run's workers go on, and must not leave household data behind once it has been deleted.
    const { put } = whileItHolds(run, store);
    const { kind, tasks } = await simulate({ ...store, put }, shard, await deployedPlugins());
    Object.assign(facts, { kind, tasks });
  });
  return milliseconds;
}
