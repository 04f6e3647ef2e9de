import { execFile } from "node:child_process";
import { createWriteStream } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { range } from "d3-array";
import { IFLEX_HEADER, iflexCells, simulateHours, trueHousehold } from "../shared/example/simulated-meter.ts";
import { formatCount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { EVENING, simulatedReadings, withEvents } from "./recovery-trials.ts";
import { COMMAND, inScratchFolder } from "./study.ts";

const DAYS = 120;
/** With these days, 1.1 GB: the size of the iFlex experiment's file. */
const HOUSEHOLDS = 5200;
const YEAR = { households: 10_000, days: 365, events: 40 };
/** Households repeat these patterns under their own ids, which makes a file quick to write. */
const PATTERNS = 50;
/** Threads end before the process does, so the last report is the whole process's. */
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

interface Measured {
  seconds: number;
  cpuSeconds: number;
  peakBytes: number;
}

export function run(): Promise<Finding[]> {
  return inScratchFolder(async (folder) => {
    const path = join(folder, "meter.csv");
    const sizes: { households: number; paper: Measured; model: Measured }[] = [];
    for (const households of [100, HOUSEHOLDS / 10, HOUSEHOLDS]) {
      await pipeline(iflexFile(households), createWriteStream(path));
      sizes.push({ households, paper: await measure(folder, "--method", "paper"), model: await measure(folder) });
    }
    const [, tenth, whole] = sizes;
    const gigabytes = ((await stat(path)).size / 1e9).toFixed(2);
    const year = await measureYear(folder, YEAR.households);
    return [
      ...sizes.map(({ households, paper, model }) => ({
        what: `estimate: time of model over paper, ${formatCount(households)} households`,
        detail: `${model.seconds.toFixed(1)} s and ${paper.seconds.toFixed(1)} s`,
        value: model.seconds / paper.seconds,
        unit: "×",
        target: { atMost: 4 },
      })),
      {
        what: "estimate: peak memory on a meter file of iFlex's size",
        detail: `${gigabytes} GB, ${formatCount(HOUSEHOLDS)} households interleaved; ${formatCount(whole.paper.peakBytes / 1e6)} MB by the paper's method`,
        value: whole.model.peakBytes / 1e6,
        unit: "MB",
        target: { atMost: 1000 },
      },
      {
        what: "estimate: CPU time for ten times the rows",
        detail: `${whole.model.cpuSeconds.toFixed(1)} s and ${tenth.model.cpuSeconds.toFixed(1)} s`,
        value: whole.model.cpuSeconds / tenth.model.cpuSeconds,
        unit: "×",
        target: { atMost: 12 },
      },
      {
        what: `estimate: peak memory for ${formatCount(YEAR.households)} households and a year`,
        detail: `${YEAR.events} events in a calendar, ${year.seconds.toFixed(0)} s`,
        value: year.peakBytes / 1e6,
        unit: "MB",
        target: { atMost: 2000 },
      },
    ];
  });
}

async function measure(folder: string, ...flags: string[]): Promise<Measured> {
  const command = [COMMAND, "estimate", join(folder, "meter.csv"), "--out", join(folder, "fleet.csv"), ...flags];
  const start = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", REPORT_USAGE, ...command]);
  const usage: NodeJS.ResourceUsage = JSON.parse(stdout.slice(stdout.lastIndexOf("{")));
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { seconds: (performance.now() - start) / 1000, cpuSeconds, peakBytes: 1024 * usage.maxRSS };
}

/** In order of time, the hard case: no household is complete before the file ends. */
function* interleaved(header: string, patterns: string[][], households: number): Generator<string> {
  yield `${header}\n`;
  for (let hour = 0; hour < patterns[0].length; hour++) {
    yield range(households)
      .map((index) => `H${index},${patterns[index % PATTERNS][hour]}\n`)
      .join("");
  }
}

function iflexFile(households: number): Generator<string> {
  const patterns = range(PATTERNS).map((index) =>
    simulateHours(trueHousehold(index), { days: DAYS, eta: 6, noise: 0.05, priceEvery: "day" }).map(iflexCells),
  );
  return interleaved(IFLEX_HEADER, patterns, households);
}

export async function measureYear(folder: string, households: number): Promise<Measured> {
  const readings = simulatedReadings(PATTERNS, YEAR.days, 0.15, "year");
  const { trial } = withEvents(readings, { ...EVENING, events: YEAR.events, eta: 4 }, "year");
  const time = (at: number): string => new Date((24 * readings.firstDay + at) * 3_600_000).toISOString().slice(0, 16);
  const patterns = trial.households.map(({ load }) => Array.from(load, (kwh, at) => `${time(at)},${kwh.toFixed(2)}`));
  await pipeline(interleaved("id,time,kwh", patterns, households), createWriteStream(join(folder, "meter.csv")));
  const events = range(households).flatMap((index) =>
    [...trial.households[index % PATTERNS].calls.at]
      .filter((at) => at % 24 === EVENING.hours[0])
      .map((at) => `${time(at)},${time(at + EVENING.hours.length)},H${index},10\n`),
  );
  await writeFile(join(folder, "events.csv"), `start,end,id,price\n${events.join("")}`);
  return measure(folder, "--events", join(folder, "events.csv"));
}
