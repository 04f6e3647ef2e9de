import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { BUNDLE_OPTIONS } from "../scripts/bundle-options.ts";
import { likelyMemory } from "../shared/cloud/memory.ts";
import { randomStream } from "../shared/simulate/random.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { loadStudy } from "../shared/study/load.ts";
import { readStudyFile } from "../shared/study/study-file.ts";
import { formatCount, formatDuration } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { COMMAND, inScratchFolder } from "./study.ts";

/** The last step alone, bundled as for Lambda, in a process that has done nothing else. */
const AGGREGATE_ONCE = `
import { folderStore } from "./shared/stores/folder.ts";
import { aggregate } from "./shared/sweep/aggregate.ts";
await aggregate(folderStore(process.argv[2]));
console.log(JSON.stringify({ megabytes: process.resourceUsage().maxRSS / 1024, seconds: performance.now() / 1000 }));
`;

/** 100 cells. Three consumers and eight events keep the simulation short; the aggregator's load is the trajectories. */
function manyTrajectories(folder: string, trajectories: number): string {
  const alpha = Array.from({ length: 12 }, (_, index) => (index + 1) / 12);
  const study = { fleet: "fleet.csv", market: "market.csv", periods: 8, alpha, replications: trajectories / 100 };
  // Drawn from a thousand, so that no two trajectories are alike.
  const events = Array.from(
    { length: 1000 },
    (_, event) => `${30 + 10 * Math.sin(event)},${4 + 3 * Math.cos(7 * event)}`,
  );
  writeFileSync(join(folder, "fleet.csv"), "id,cost,capacity,rho\na,2,4,0.5\nb,5,3,0.6\nc,9,5,0.7\n");
  writeFileSync(join(folder, "market.csv"), `price,demand\n${events.join("\n")}\n`);
  writeFileSync(join(folder, "study.json"), JSON.stringify(study));
  return join(folder, "study.json");
}

/** The default four scenarios, with every consumer's numbers its own, so that they do not compress. */
function manyConsumers(folder: string, consumers: number): string {
  const random = randomStream("aggregator");
  const rows = Array.from(
    { length: consumers },
    (_, row) => `home-${row},${10 * random.uniform()},${1 + random.uniform()},${random.uniform()}`,
  );
  const study = { fleet: "fleet.csv", market: "market.csv", periods: 4, alpha: 0.8, replications: 2 };
  writeFileSync(join(folder, "fleet.csv"), `id,cost,capacity,rho\n${rows.join("\n")}\n`);
  writeFileSync(join(folder, "market.csv"), `price,demand\n30,${consumers}\n40,${consumers / 2}\n`);
  writeFileSync(join(folder, "study.json"), JSON.stringify(study));
  return join(folder, "study.json");
}

function measure(count: number, of: string, writeStudy: (folder: string, count: number) => string): Promise<Finding> {
  return inScratchFolder(async (folder) => {
    const [study, results, script] = [writeStudy(folder, count), join(folder, "run"), join(folder, "once.mjs")];
    execFileSync(process.execPath, [COMMAND, "run", study, "--out", results], {
      stdio: "pipe",
    });
    buildSync({ ...BUNDLE_OPTIONS, stdin: { contents: AGGREGATE_ONCE, resolveDir: packageFile() }, outfile: script });
    const { megabytes, seconds } = JSON.parse(execFileSync(process.execPath, [script, results], { encoding: "utf8" }));

    const { settings, fleet } = await loadStudy(await readStudyFile(study));
    const assumed = likelyMemory(settings, fleet.id.length).aggregator;
    return {
      what: `Memory at ${formatCount(count)} ${of}, of the planner's figure`,
      detail: `${formatCount(megabytes)} MB in ${formatDuration(seconds)}, against ${formatCount(assumed)} MB`,
      value: megabytes / assumed,
      unit: "×",
      target: { atMost: 1 },
    };
  });
}

export async function run(): Promise<Finding[]> {
  return [
    await measure(500_000, "trajectories", manyTrajectories),
    await measure(5_000_000, "trajectories", manyTrajectories),
    await measure(1_000_000, "consumers", manyConsumers),
  ];
}
