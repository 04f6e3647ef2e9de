import { admit, shardsPresent } from "../shared/cloud/admission.ts";
import { noteExecution } from "../shared/cloud/execution-notes.ts";
import { type Planned, type PlanRequest, ticketOf } from "../shared/cloud/payloads.ts";
import { lambdaQuota, withinQuota } from "../shared/cloud/quota.ts";
import { requestedStudy } from "../shared/cloud/request.ts";
import { manifestOf } from "../shared/sweep/manifest.ts";
import { plan } from "../shared/sweep/plan.ts";
import { deployedPlugins } from "./plugins.ts";
import { bucket, capacity, logged, runStore } from "./runtime.ts";

const inputBuckets: string[] = JSON.parse(process.env.INPUT_BUCKETS as string);

export async function handler({ input, execution }: PlanRequest): Promise<Planned> {
  const { result, milliseconds } = await logged({ step: "plan", execution }, async (facts) => {
    const study = await requestedStudy(input, { bucket, inputBuckets, plugins: await deployedPlugins() });
    const manifest = manifestOf(study);
    const store = runStore(manifest.id);
    const quota = await lambdaQuota();
    const usable = withinQuota(capacity, quota);
    admit(study, usable, await shardsPresent(store));

    await noteExecution(bucket, manifest.id, execution);
    const { id, shards, missing } = await plan(store, study, manifest);
    Object.assign(facts, { run: id, shards: shards.length, missing: missing.length, quota });
    return { run: id, concurrency: usable.concurrency, shards: missing.map((shard) => ticketOf(id, shard)) };
  });
  return { ...result, planMilliseconds: milliseconds };
}
