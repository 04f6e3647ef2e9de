import { availableParallelism } from "node:os";
import { type RunProgress, runLocally } from "../../shared/sweep/local.ts";
import type { PreparedRun } from "../../shared/sweep/prepare.ts";
import { likelySeconds } from "../../shared/sweep/size.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import { describeRun, type RunFlags } from "./prepare-run.ts";
import { showProgress } from "./progress.ts";

const NOTICEABLE_SECONDS = 2;

export async function runHere(prepared: PreparedRun, flags: RunFlags): Promise<void> {
  const { size, folder } = prepared;
  const { workers = availableParallelism(), overwrite } = flags;
  if (flags.dryRun) {
    const seconds = likelySeconds(size, Math.min(workers, availableParallelism()));
    console.log(describeRun(prepared));
    console.log(`Likely time: about ${formatDuration(seconds)} with ${counted(workers, "worker")}`);
    console.log(`Nothing was written. The results would go to ${folder}`);
    return;
  }

  const progress = showProgress("Simulating");
  const onInterrupt = (): void => {
    progress.stop();
    console.error(`Interrupted. Finished shards are kept in ${folder}; the same command resumes.`);
    // With this handler gone, the signal ends the process at once. `process.exit` would wait for busy workers.
    process.kill(process.pid, "SIGINT");
  };
  let planned = false;
  const onProgress = ({ shardsDone, shards, fraction }: RunProgress): void => {
    if (!planned) {
      console.error(describeRun(prepared));
      if (shardsDone > 0)
        console.error(`Resuming: ${formatCount(shardsDone)} of ${counted(shards, "shard")} are done.`);
      process.once("SIGINT", onInterrupt);
    }
    planned = true;
    progress.update(fraction, 1);
    if (shardsDone < shards) return;
    progress.stop();
    // The last step keeps this thread busy, so a handler would make Ctrl-C wait for it.
    process.off("SIGINT", onInterrupt);
    if (size.aggregateSeconds > NOTICEABLE_SECONDS)
      console.error(`Writing the results: about ${formatDuration(size.aggregateSeconds)}`);
  };
  try {
    await runLocally(prepared, { workers, overwrite, onProgress });
  } finally {
    progress.stop();
  }
  await (await import("./outcome.ts")).showOutcome(folder);
}
