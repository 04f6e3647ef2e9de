import { InputError } from "../errors.ts";
import { formatCount, formatDuration } from "../format.ts";
import { focusCellsOf, type Settings, scenariosOf } from "../settings.ts";
import { sizeOf } from "../sweep/size.ts";
import { detailedReplications } from "../sweep/tasks.ts";
import { type Capacity, LAMBDA } from "./deployment.ts";
import { longestInvocations } from "./estimate.ts";

/** A step may take three times as long as is likely, and need half as much memory again, and still finish. */
export const MOST_LIKELY_SECONDS = LAMBDA.seconds / 3;
export const MEMORY_MARGIN = 1.5;

const MB = 2 ** 20;
/** Peak resident bytes, rounded up from measurements. `bench/aggregator.ts` checks the aggregator's. */
const BYTES = {
  worker: { base: 200 * MB, perConsumer: 600, perPeriod: 2000, perDetail: 30, oracle: 1024 * MB },
  aggregator: {
    base: 250 * MB,
    perTrajectory: 300,
    perConsumer: 300,
    perConsumerRow: 100,
    perPeriodRow: 600,
    perDetail: 30,
  },
};

/** The most memory, in MB, that each function is likely to need. */
export function likelyMemory(settings: Settings, consumers: number): { worker: number; aggregator: number } {
  const { worker, aggregator } = BYTES;
  const { periods } = settings;
  const focusCells = focusCellsOf(settings).length;
  const details = detailedReplications(settings, consumers) * focusCells * (3 * periods + consumers);
  const trajectoryShard = worker.perConsumer * consumers + worker.perPeriod * periods + worker.perDetail * details;
  return {
    worker: (worker.base + Math.max(trajectoryShard, settings.oracle ? worker.oracle : 0)) / MB,
    aggregator:
      (aggregator.base +
        aggregator.perTrajectory * sizeOf(settings, consumers).trajectories +
        aggregator.perConsumer * consumers +
        aggregator.perConsumerRow * consumers * focusCells +
        aggregator.perPeriodRow * periods * scenariosOf(settings).length +
        aggregator.perDetail * details) /
      MB,
  };
}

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
      const limit = formatDuration(MOST_LIKELY_SECONDS);
      throw tooLarge(`${step} would take about ${formatCount(seconds)} s, and the limit is ${limit}`, smaller);
    }
    const needed = Math.ceil(memory * MEMORY_MARGIN);
    if (needed > capacity[setting]) {
      throw tooLarge(
        `${step} needs ${formatCount(needed)} MB, and ${setting} is ${formatCount(capacity[setting])}`,
        needed > LAMBDA.mostMemory ? smaller : `Deploy the stack with -c ${setting}=${needed}`,
      );
    }
  }
}
