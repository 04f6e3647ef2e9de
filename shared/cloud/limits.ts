import { InputError } from "../model/errors.ts";
import type { Settings } from "../model/settings.ts";
import { sizeOf } from "../sweep/size.ts";
import { formatCount } from "../text/numbers.ts";
import { type Capacity, LAMBDA } from "./deployment.ts";
import { likelyMemory } from "./memory.ts";
import { longestInvocations } from "./quote.ts";
import { formatDollars } from "./wording.ts";

/** A step may take three times as long as is likely, and need half as much memory again, and still finish. */
const MOST_LIKELY_SECONDS = LAMBDA.seconds / 3;
const MEMORY_MARGIN = 1.5;

function tooLarge(problem: string, remedy: string): InputError {
  return new InputError(`The study is too large for the cloud: ${problem}. ${remedy}, or run it without --cloud.`);
}

/** Refuses a study in which some step could run out of time or memory in Lambda. */
export function checkFitsCloud(settings: Settings, consumers: number, capacity: Capacity): void {
  const seconds = longestInvocations(sizeOf(settings, consumers), capacity);
  const memory = likelyMemory(settings, consumers);
  const steps = [
    { step: "a shard", seconds: seconds.simulate, memory: memory.worker, setting: "workerMemory" },
    { step: "the aggregation", seconds: seconds.aggregate, memory: memory.aggregator, setting: "aggregatorMemory" },
  ] as const;

  for (const { step, seconds, memory, setting } of steps) {
    const smaller = `${settings.solver === "highs" ? "Use the exact solver or" : "Use"} fewer consumers, periods, replications or scenarios`;
    if (seconds > MOST_LIKELY_SECONDS) {
      throw tooLarge(
        `${step} would take about ${formatCount(seconds)} s, and the limit is ${MOST_LIKELY_SECONDS} s`,
        smaller,
      );
    }
    const needed = Math.ceil(memory * MEMORY_MARGIN);
    if (needed > capacity[setting]) {
      throw tooLarge(
        `${step} needs ${formatCount(needed)} MB, and ${setting} is ${formatCount(capacity[setting])}`,
        needed > LAMBDA.mostMemory ? smaller : `Deploy the stack with -c ${setting}=${Math.ceil(needed / 512) * 512}`,
      );
    }
  }
}

/** Refuses work that is likely to cost more than the stack allows, whoever has agreed to it. */
export function checkCost(dollars: number, { maxDollars }: Capacity): void {
  if (dollars <= maxDollars) return;
  throw new InputError(
    `The run is likely to cost ${formatDollars(dollars)}, and the stack's cap is ${formatDollars(maxDollars)}. Make the study smaller, or deploy the stack with -c maxDollars=${Math.ceil(dollars)}.`,
  );
}
