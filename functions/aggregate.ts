import { sum } from "d3-array";
import type { Finished, Simulated } from "../shared/cloud/payloads.ts";
import { dollarsFor } from "../shared/cloud/quote.ts";
import { aggregate } from "../shared/sweep/aggregate.ts";
import { readManifest, syntheticInputs } from "../shared/sweep/manifest.ts";
import { capacity, logged, runStore } from "./runtime.ts";

export async function handler({ run, planMilliseconds, shards }: Simulated): Promise<Finished> {
  const store = runStore(run);
  const manifest = await readManifest(store);
  const { milliseconds } = await logged({ step: "aggregate", run }, () => aggregate(store));

  const seconds = { plan: planMilliseconds / 1000, simulate: sum(shards) / 1000, aggregate: milliseconds / 1000 };
  return {
    run,
    results: store.location,
    syntheticInputs: syntheticInputs(manifest),
    simulatedShards: shards.length,
    lambdaSeconds: Number(sum(Object.values(seconds)).toFixed(3)),
    dollars: Number(dollarsFor({ ...seconds, shards: shards.length }, capacity).toFixed(6)),
  };
}
