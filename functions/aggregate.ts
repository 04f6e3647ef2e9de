import { sum } from "d3-array";
import { PARQUET_RESULTS, partitionFolder } from "../shared/cloud/athena.ts";
import type { Finished, Simulated } from "../shared/cloud/payloads.ts";
import { dollarsFor } from "../shared/cloud/quote.ts";
import { s3Store } from "../shared/stores/s3.ts";
import type { Store } from "../shared/stores/store.ts";
import { aggregate } from "../shared/sweep/aggregate.ts";
import { RESULTS } from "../shared/sweep/layout.ts";
import { readManifest, syntheticInputs, whileItHolds } from "../shared/sweep/manifest.ts";
import { bucket, capacity, logged, runStore } from "./runtime.ts";

/** The same store, but one that also puts each Parquet result where Athena reads it. */
function withCopies(store: Store, run: string): Store {
  return {
    ...store,
    async put(key: string, content: Uint8Array | string): Promise<void> {
      await store.put(key, content);
      const table = PARQUET_RESULTS.find((name) => RESULTS[name] === key);
      if (table) await s3Store(bucket, partitionFolder(table, run)).put(key, content);
    },
  };
}

export async function handler({ run, planMilliseconds, shards }: Simulated): Promise<Finished> {
  const store = runStore(run);
  const manifest = await readManifest(store);
  const { put } = whileItHolds(run, process.env.COPY_FOR_ATHENA === "true" ? withCopies(store, run) : store);
  const { milliseconds } = await logged({ step: "aggregate", run }, () => aggregate({ ...store, put }));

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
