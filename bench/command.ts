/** The built command from start to finish, as a user waits for it. */

import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { replicationPath } from "../shared/simulate/paths.ts";
import { withSimulator } from "../shared/simulate/simulator.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { distinctCellsOf } from "../shared/sweep/tasks.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { benchStudy, COMMAND, inScratchFolder, STUDY } from "./study.ts";

const node =
  (...args: string[]) =>
  (): unknown =>
    execFileSync(process.execPath, args, { stdio: "ignore" });

const versus = (a: number, b: number): string => `${a.toFixed(1)} s against ${b.toFixed(1)} s`;

async function startUp(): Promise<Finding[]> {
  const dispatch = ["dispatch", packageFile("data", "fleet.csv"), "--price", "30", "--demand", "900", "--alpha", "0.5"];
  const [bare, ...times] = await bestSeconds(20, [
    node("-e", "0"),
    node(COMMAND, "--help"),
    node(COMMAND, ...dispatch),
  ]);
  return ["--help", "One-event dispatch"].map((name, index) => ({
    what: `${name}, against a bare node`,
    detail: `${(1000 * times[index]).toFixed(0)} ms against ${(1000 * bare).toFixed(0)} ms`,
    value: times[index] / bare,
    unit: "×",
    target: { atMost: 4 },
  }));
}

/** Makes a process say, as it ends, how much processor time all its threads took. */
const SAY_PROCESSOR_TIME = `data:text/javascript,process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  console.log((user + system) / 1e6);
});`;

function runCommand(scratch: string, replications: number, workers: number, nodeFlags: string[] = []): string {
  const out = join(scratch, "run");
  rmSync(out, { recursive: true, force: true });
  const flags = ["--out", out, "--workers", `${workers}`, "--set", `replications=${replications}`];
  const args = [...nodeFlags, COMMAND, "run", STUDY.file, ...flags];
  return execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
}

/** Against the study's trajectories alone, on paths that are ready, with nothing kept. */
async function overhead(scratch: string): Promise<Finding> {
  const { settings, fleet, market } = await benchStudy({ replications: 200 });
  const cells = distinctCellsOf(settings);
  const paths = range(settings.replications).map((replication) => replicationPath(market, settings, replication));
  const kernelSeconds = (): number => {
    const before = process.cpuUsage();
    withSimulator({ ...settings, fleet, record: market }, (simulator) => {
      for (const path of paths) for (const cell of cells) simulator.run(path, cell);
    });
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  };
  const commandSeconds = (): number => {
    const printed = runCommand(scratch, settings.replications, 2, ["--import", SAY_PROCESSOR_TIME]);
    return Number(printed.trim().split("\n").at(-1));
  };
  const rounds = range(3).map(() => [commandSeconds(), kernelSeconds()]);
  const [command, kernel] = [0, 1].map((side) => Math.min(...rounds.map((seconds) => seconds[side])));
  return {
    what: "The command's processor time over the kernel's, 200 replications",
    detail: versus(command, kernel),
    value: command / kernel,
    unit: "×",
    target: { atMost: 1.3 },
  };
}

async function wholeRuns(scratch: string): Promise<Finding[]> {
  const study = (replications: number, workers: number) => (): unknown => runCommand(scratch, replications, workers);
  const [shortOnOne, short] = await bestSeconds(5, [study(100, 1), study(100, 2)]);
  const [longOnOne, long] = await bestSeconds(2, [study(1000, 1), study(1000, 2)]);
  return [
    {
      what: "Two workers against one, 1,000 replications",
      detail: versus(long, longOnOne),
      value: longOnOne / long,
      unit: "×",
      target: { atLeast: 1.7 },
    },
    {
      what: "Two workers against one, 100 replications",
      detail: versus(short, shortOnOne),
      value: shortOnOne / short,
      unit: "×",
      target: { atLeast: 1.65 },
    },
    {
      what: "Ten times the replications, time for each",
      detail: versus(long, short),
      value: long / short / 10,
      unit: "×",
      target: { atMost: 2 },
    },
  ];
}

export async function run(): Promise<Finding[]> {
  return [...(await startUp()), await inScratchFolder(overhead), ...(await inScratchFolder(wholeRuns))];
}
