import { execFile } from "node:child_process";
import { createWriteStream } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { range } from "d3-array";
import { IFLEX_HEADER, iflexCells, simulateHours, trueHousehold } from "../shared/example/simulated-meter.ts";
import { formatCount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { COMMAND, inScratchFolder } from "./study.ts";

const DAYS = 120;
/** With these days, 1.1 GB: the size of the iFlex experiment's file. */
const HOUSEHOLDS = 5200;
/** Households repeat these patterns under their own ids, which makes the file quick to write. */
const PATTERNS = 50;
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

interface Measured {
  rows: number;
  bytes: number;
  seconds: number;
  peakBytes: number;
}

export function run(): Promise<Finding[]> {
  return inScratchFolder(async (folder) => {
    const tenth = await measure(folder, HOUSEHOLDS / 10);
    const whole = await measure(folder, HOUSEHOLDS);
    const timing = ({ rows, seconds }: Measured): string => `${formatCount(rows)} rows in ${seconds.toFixed(1)} s`;
    return [
      {
        what: "estimate: peak memory on a meter file of iFlex's size",
        detail: `${(whole.bytes / 1e9).toFixed(2)} GB, ${formatCount(HOUSEHOLDS)} households interleaved`,
        value: whole.peakBytes / 1e6,
        unit: "MB",
        target: { atMost: 1000 },
      },
      {
        what: "estimate: CPU time for ten times the rows",
        detail: `${timing(whole)}, ${timing(tenth)}`,
        value: whole.seconds / tenth.seconds,
        unit: "×",
        target: { atMost: 12 },
      },
    ];
  });
}

async function measure(folder: string, households: number): Promise<Measured> {
  const path = join(folder, "meter.csv");
  await pipeline(meterFile(households), createWriteStream(path));
  const command = [COMMAND, "estimate", path, "--out", join(folder, "fleet.csv")];
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", REPORT_USAGE, ...command]);
  const usage: NodeJS.ResourceUsage = JSON.parse(stdout.slice(stdout.lastIndexOf("{")));
  // Processor time, because runs this long cannot take turns to even out a busy machine.
  const seconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  const peakBytes = 1024 * usage.maxRSS;
  return { rows: households * DAYS * 24, bytes: (await stat(path)).size, seconds, peakBytes };
}

/** In order of time, the hard case: no household is complete before the file ends. */
function* meterFile(households: number): Generator<string> {
  const patterns = range(PATTERNS).map((index) =>
    simulateHours(trueHousehold(index), { days: DAYS, eta: 6, noise: 0.05, priceEvery: "day" }).map(iflexCells),
  );
  yield `${IFLEX_HEADER}\n`;
  for (let hour = 0; hour < DAYS * 24; hour++) {
    yield range(households)
      .map((index) => `Simulated_${index + 1},${patterns[index % PATTERNS][hour]}\n`)
      .join("");
  }
}
