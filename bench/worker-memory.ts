/** The peak memory of a process that does what one worker does, with the largest fleet allowed. */

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { syntheticFleet } from "../data/synthetic.ts";
import { LIMITS } from "../shared/model/limits.ts";
import { inMeritOrder } from "../shared/model/merit-order.ts";
import { folderStore } from "../shared/stores/folder.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { plan } from "../shared/sweep/plan.ts";
import { formatCount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { benchStudy, inScratchFolder } from "./study.ts";

const WORKER = `
  const [worker, folder, id, ...shards] = process.argv.slice(1);
  const { default: simulate } = await import(worker);
  for (const shard of shards) {
    const failure = await simulate({ folder, id, shard: Number(shard) });
    if (failure) throw new Error(failure);
  }
  console.log(process.resourceUsage().maxRSS / 1024);`;

async function peakMegabytes(consumers: number): Promise<number> {
  const study = await benchStudy({ alpha: 0.8, rhoScale: 1, replications: 1 });
  const demand = study.market.demand.map((kwh) => (kwh * consumers) / study.fleet.id.length);
  const large = { ...study, fleet: inMeritOrder(syntheticFleet(consumers)), market: { ...study.market, demand } };
  return inScratchFolder(async (folder) => {
    const { id, missing } = await plan(folderStore(folder), large);
    const worker = pathToFileURL(packageFile("dist", "worker.js")).href;
    const args = ["--input-type=module", "-e", WORKER, worker, folder, id, ...missing.map(String)];
    return Number(execFileSync(process.execPath, args, { encoding: "utf8" }));
  });
}

export async function run(): Promise<Finding[]> {
  const [tenth, whole] = [await peakMegabytes(LIMITS.consumers / 10), await peakMegabytes(LIMITS.consumers)];
  return [
    {
      what: `A worker's peak memory, ${formatCount(LIMITS.consumers)} consumers`,
      detail: `${tenth.toFixed(0)} MB with a tenth of them`,
      value: whole,
      unit: "MB",
      target: { atMost: 512 },
    },
  ];
}
