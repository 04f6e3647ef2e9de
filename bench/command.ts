/** The built command from start to finish, as a user waits for it. */

import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../shared/stores/package-files.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { COMMAND, inScratchFolder, STUDY } from "./study.ts";

const node =
  (...args: string[]) =>
  (): unknown =>
    execFileSync(process.execPath, args, { stdio: "ignore" });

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

async function wholeRuns(scratch: string): Promise<Finding[]> {
  const out = join(scratch, "run");
  const study = (replications: number, workers: number) => (): void => {
    rmSync(out, { recursive: true, force: true });
    node(
      COMMAND,
      "run",
      STUDY.file,
      "--out",
      out,
      "--workers",
      `${workers}`,
      "--set",
      `replications=${replications}`,
    )();
  };
  const [shortOnOne, short, longOnOne, long] = await bestSeconds(2, [
    study(100, 1),
    study(100, 2),
    study(1000, 1),
    study(1000, 2),
  ]);
  const versus = (a: number, b: number): string => `${a.toFixed(1)} s against ${b.toFixed(1)} s`;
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
  return [...(await startUp()), ...(await inScratchFolder(wholeRuns))];
}
