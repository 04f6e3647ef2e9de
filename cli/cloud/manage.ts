import { stopExecutions } from "../../shared/cloud/executions.ts";
import { runStore } from "../../shared/cloud/stack.ts";
import { hasResults, statusOf } from "../../shared/cloud/status.ts";
import { RunError } from "../../shared/model/errors.ts";
import { defaultFolder } from "../../shared/sweep/local.ts";
import { counted, formatCount } from "../../shared/text/numbers.ts";
import type { FetchFlags } from "../fetch.ts";
import { downloadAndShow } from "./download.ts";
import type { StackFlags } from "./flags.ts";
import { withStack } from "./with-stack.ts";
import { commandFor, measuredCost, whyUnfinished } from "./wording.ts";

export function showStatus(run: string, flags: StackFlags): Promise<void> {
  return withStack(flags, async (stack) => {
    const status = await statusOf(stack, run);
    if (status.state === "finished") {
      console.log(`Run ${run} has finished. Its results are in ${runStore(stack, run).location}`);
      if (status.output) console.log(measuredCost(status.output));
      console.log(`To download them: ${commandFor("fetch", run, stack.name)}`);
      return;
    }
    console.log(whyUnfinished(run, status));
    console.log(`Done: ${formatCount(status.shardsDone)} of ${counted(status.shards, "shard")}`);
    if (status.state === "failed") process.exitCode = 1;
  });
}

export function cancelRun(run: string, flags: StackFlags): Promise<void> {
  return withStack(flags, async (stack) => {
    if ((await stopExecutions(stack, run)) > 0) {
      console.log(`${whyUnfinished(run, { state: "cancelled" })} Shards that have begun run to their end.`);
    } else {
      console.log(`Run ${run} is not running (${(await statusOf(stack, run)).state}), so there was nothing to cancel.`);
    }
  });
}

export function fetchRun(run: string, flags: FetchFlags): Promise<void> {
  return withStack(flags, async (stack) => {
    if (!(await hasResults(runStore(stack, run)))) {
      const status = await statusOf(stack, run);
      if (status.state !== "finished") throw new RunError(`Nothing was fetched. ${whyUnfinished(run, status)}`);
    }
    await downloadAndShow(stack, run, flags.out || defaultFolder(undefined, run), flags.overwrite);
  });
}
