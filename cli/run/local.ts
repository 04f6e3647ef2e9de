import { availableParallelism } from "node:os";
import { counted, formatCount, formatDuration } from "../../shared/format.ts";
import { type RunProgress, runLocally } from "../../shared/sweep/local.ts";
import { likelySeconds } from "../../shared/sweep/size.ts";
import type { RunFlags } from "../commands/run.ts";
import { showProgress } from "../progress.ts";
import { showOutcome } from "./outcome.ts";
import { describeRun, type PreparedRun } from "./prepare.ts";

export async function runHere(prepared: PreparedRun, flags: RunFlags): Promise<void> {
  const { study, manifest, size, folder } = prepared;
  const { workers = availableParallelism(), overwrite } = flags;
  if (flags.dryRun) {
    const seconds = likelySeconds(size, Math.min(workers, availableParallelism()));
    console.log(describeRun(prepared));
    console.log(`Likely time: about ${formatDuration(seconds)} with ${counted(workers, "worker")}`);
    console.log(`Nothing was written. The results would go to ${folder}`);
    return;
  }

  const progress = showProgress("Simulating");
  let planned = false;
  const onProgress = ({ shardsDone, shards, fraction }: RunProgress): void => {
    if (!planned) console.error(describeRun(prepared));
    if (!planned && shardsDone > 0)
      console.error(`Resuming: ${formatCount(shardsDone)} of ${counted(shards, "shard")} are done.`);
    planned = true;
    progress.update(fraction, 1);
  };
  process.once("SIGINT", () => {
    progress.stop();
    console.error(`Interrupted. Finished shards are kept in ${folder}; the same command resumes.`);
    // With this handler gone, the signal ends the process at once. `process.exit` would wait for busy workers.
    process.kill(process.pid, "SIGINT");
  });
  try {
    await runLocally(study, manifest, folder, { workers, overwrite, onProgress });
  } finally {
    progress.stop();
  }
  await showOutcome(folder);
}
