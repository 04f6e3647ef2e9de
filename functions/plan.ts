import { noteExecution } from "../shared/cloud/execution-notes.ts";
import { checkFitsCloud } from "../shared/cloud/limits.ts";
import { type Planned, type PlanRequest, ticketOf } from "../shared/cloud/payloads.ts";
import { requestedStudy } from "../shared/cloud/request.ts";
import { manifestOf } from "../shared/sweep/manifest.ts";
import { plan } from "../shared/sweep/plan.ts";
import { bucket, capacity, logged, runStore } from "./runtime.ts";

export async function handler({ input, execution }: PlanRequest): Promise<Planned> {
  const { result, milliseconds } = await logged({ step: "plan", execution }, async (facts) => {
    const study = await requestedStudy(bucket, input);
    checkFitsCloud(study.settings, study.fleet.id.length, capacity);
    const manifest = manifestOf(study);
    await noteExecution(bucket, manifest.id, execution);
    const planned = await plan(runStore(manifest.id), study, manifest);
    Object.assign(facts, { run: planned.id, shards: planned.shards.length, missing: planned.missing.length });
    return planned;
  });
  const { id, missing } = result;
  return { run: id, planMilliseconds: milliseconds, shards: missing.map((shard) => ticketOf(id, shard)) };
}
