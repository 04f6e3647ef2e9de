import { readTicket, type ShardRequest } from "../shared/cloud/payloads.ts";
import { simulate } from "../shared/sweep/simulate.ts";
import { logged, runStore } from "./runtime.ts";

/** Answers with its milliseconds alone, since 10,000 answers must fit in one payload. */
export async function handler({ ticket }: ShardRequest): Promise<number> {
  const { run, shard } = readTicket(ticket);
  const { milliseconds } = await logged({ step: "simulate", run, shard }, async (facts) => {
    const { kind, tasks } = await simulate(runStore(run), shard);
    Object.assign(facts, { kind, tasks });
  });
  return milliseconds;
}
