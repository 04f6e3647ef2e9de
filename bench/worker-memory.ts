/** The peak memory of a process that does what one worker does, with the largest fleet allowed. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { syntheticFleet } from "../data/synthetic.ts";
import { BUNDLE_OPTIONS } from "../scripts/bundle-options.ts";
import { LIMITS } from "../shared/model/limits.ts";
import { inMeritOrder } from "../shared/model/merit-order.ts";
import type { Fleet } from "../shared/model/types.ts";
import { FAIR_POLICIES } from "../shared/policies/list.ts";
import { folderStore } from "../shared/stores/folder.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { plan } from "../shared/sweep/plan.ts";
import { formatCount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { benchStudy, inScratchFolder } from "./study.ts";

const WORKER = `
import { folderStore } from "./shared/stores/folder.ts";
import { simulate } from "./shared/sweep/simulate.ts";
const [folder, ...shards] = process.argv.slice(2);
for (const shard of shards) await simulate(folderStore(folder), Number(shard));
console.log(process.resourceUsage().maxRSS / 1024);
`;

/** The memory does not depend on the number of events, and every trajectory here is kept by consumer. */
const GRID = { alpha: 0.8, rhoScale: 1, replications: 3, periods: 30 };
const EVERYTHING = {
  policies: FAIR_POLICIES,
  lookahead: 15,
  fatigue: 0.2,
  shortfallPenalty: 5,
  uncertain: { eta: [3, 9], costFactor: [0.8, 1.2], capacityFactor: [0.8, 1.2] },
};

async function peakMegabytes(fleet: Fleet, keys: Record<string, unknown>): Promise<number> {
  const study = await benchStudy({ ...GRID, ...keys });
  const demand = study.market.demand.map((kwh) => (kwh * fleet.id.length) / study.fleet.id.length);
  return inScratchFolder(async (folder) => {
    const { missing } = await plan(folderStore(folder), { ...study, fleet, market: { ...study.market, demand } });
    const script = join(folder, "worker.mjs");
    buildSync({ ...BUNDLE_OPTIONS, stdin: { contents: WORKER, resolveDir: packageFile() }, outfile: script });
    // Started by a shell, since a process begins with the peak of the one that forked it.
    const args = ["-c", '"$@"; exit', "sh", process.execPath, script, folder, ...missing.map(String)];
    return Number(execFileSync("sh", args, { encoding: "utf8" }));
  });
}

export async function run(): Promise<Finding[]> {
  const fleet = inMeritOrder(syntheticFleet(LIMITS.consumers));
  const group = fleet.id.map((_, rank) => `group ${rank % LIMITS.groups}`);
  const seasonCap = fleet.cost.map((_, rank) => 15 + (rank % 10));
  const [plain, everything] = [
    await peakMegabytes(fleet, {}),
    await peakMegabytes({ ...fleet, group, seasonCap }, EVERYTHING),
  ];
  return [
    {
      what: `A worker's peak memory, ${formatCount(LIMITS.consumers)} consumers`,
      detail: `${everything.toFixed(0)} MB with every policy and rule, groups and worlds; ${plain.toFixed(0)} MB without`,
      value: Math.max(plain, everything),
      unit: "MB",
      target: { atMost: 512 },
    },
  ];
}
