/** `npm run bench` runs every benchmark; `npm run bench -- kernel scaling` only those named. */

import { availableParallelism, cpus } from "node:os";
import { formatCount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { STUDY } from "./study.ts";

const BENCHMARKS = [
  "kernel",
  "scaling",
  "policies",
  "command",
  "worker-memory",
  "aggregator",
  "oracle",
  "estimate",
  "decision",
  "season",
];

function verdictOn({ value, target }: Finding): string {
  if (!target) return "";
  const [met, goal] =
    "atLeast" in target
      ? [value >= target.atLeast, `≥ ${target.atLeast}`]
      : [value <= target.atMost, `≤ ${target.atMost}`];
  if (!met) process.exitCode = 1;
  return `${met ? "met" : "MISSED"} ${goal}`;
}

const named = process.argv.slice(2);
if (!named.every((name) => BENCHMARKS.includes(name))) {
  console.error(`The benchmarks are ${BENCHMARKS.join(", ")}.`);
  process.exit(2);
}
console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0].model}. Study: ${STUDY.name}.`);
for (const name of named.length > 0 ? named : BENCHMARKS) {
  const { run }: { run(): Promise<Finding[]> } = await import(`./${name}.ts`);
  console.log(`\n${name}`);
  for (const finding of await run()) {
    const value = `${finding.value < 100 ? finding.value.toFixed(2) : formatCount(finding.value)} ${finding.unit}`;
    console.log(
      `  ${finding.what.padEnd(58)} ${value.padStart(10)}  ${verdictOn(finding).padEnd(14)} ${finding.detail}`,
    );
  }
}
