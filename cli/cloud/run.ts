import { explainAwsError } from "../../shared/cloud/aws-errors.ts";
import { checkFolder } from "../../shared/cloud/download.ts";
import { executionsOf, isRunning, startExecution } from "../../shared/cloud/executions.ts";
import { checkFitsCloud } from "../../shared/cloud/limits.ts";
import { quoteFor } from "../../shared/cloud/quote.ts";
import { runStore, type Stack } from "../../shared/cloud/stack.ts";
import { followExecution, type RunState, shardsPresent } from "../../shared/cloud/status.ts";
import { checkSameEngine } from "../../shared/cloud/versions.ts";
import { messageOf, RunError } from "../../shared/model/errors.ts";
import { saveRun } from "../../shared/sweep/run.ts";
import { sizeOf } from "../../shared/sweep/size.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import type { RunFlags } from "../common/prepare-run.ts";
import { describeRun, type PreparedRun } from "../common/prepare-run.ts";
import { interruptible, showProgress } from "../common/progress.ts";
import { confirmCost } from "./confirm.ts";
import { downloadAndShow } from "./download.ts";
import { withStack } from "./with-stack.ts";
import { commandFor, formatDollars, measuredCost, whyUnfinished } from "./wording.ts";

const NOT_STARTED = "Nothing was started in the cloud.";

function nextSteps(run: string, { name }: Stack): string {
  return [
    `  To see how it is doing:  ${commandFor("status", run, name)}`,
    `  To stop it:              ${commandFor("cancel", run, name)}`,
    `  To download its results: ${commandFor("fetch", run, name)}`,
  ].join("\n");
}

/** Uploads the study, unless it is running already: then it returns that execution's ARN, and nobody pays twice. */
async function upload(stack: Stack, prepared: PreparedRun, { yes }: RunFlags): Promise<string | undefined> {
  const { study, manifest, size } = prepared;
  const running = (await executionsOf(stack, manifest.id)).find(isRunning);
  if (running) {
    console.error("This run is already going in the cloud, so it is not started again.");
    return running.executionArn;
  }
  const store = runStore(stack, manifest.id);
  const done = new Set(await shardsPresent(store));
  if (done.size > 0) console.error(`Resuming: ${formatCount(done.size)} of ${counted(size.shards, "shard")} are done.`);
  const { seconds, dollars } = quoteFor(sizeOf(study.settings, study.fleet.id.length, done), stack.capacity);
  console.error(`Likely: about ${formatDuration(seconds)} and ${formatDollars(dollars)} on the stack ${stack.name}`);
  if (!yes) await confirmCost(dollars);
  await saveRun(store, manifest, study);
  return undefined;
}

async function follow(stack: Stack, { manifest: { id, shards } }: PreparedRun, execution: string): Promise<RunState> {
  const progress = showProgress("Simulating in the cloud");
  try {
    return await interruptible(
      `Run ${id} goes on in the cloud.\n${nextSteps(id, stack)}`,
      () => followExecution(stack, id, execution, (done) => progress.update(done, shards)),
      progress,
    );
  } catch (error) {
    const status = commandFor("status", id, stack.name);
    throw new RunError(
      `${messageOf(explainAwsError(error))} The run was not stopped; "${status}" says how it is doing.`,
    );
  }
}

export async function runInCloud(prepared: PreparedRun, flags: RunFlags): Promise<void> {
  const { study, manifest, folder } = prepared;
  const { id } = manifest;
  if (!flags.detach) await checkFolder(folder, manifest, flags.overwrite ?? false);

  await withStack(flags, async (stack) => {
    checkSameEngine(stack.engine, manifest.versions.engine);
    checkFitsCloud(study.settings, study.fleet.id.length, stack.capacity);
    console.error(describeRun(prepared));
    const execution =
      (await interruptible(NOT_STARTED, () => upload(stack, prepared, flags))) ??
      (await interruptible(`Run ${id} may have started.\n${nextSteps(id, stack)}`, () => startExecution(stack, id)));
    if (flags.detach) {
      console.error(`Run ${id} goes on in the cloud.\n${nextSteps(id, stack)}`);
      console.log(id);
      return;
    }

    const end = await follow(stack, prepared, execution);
    if (end.state !== "finished") throw new RunError(whyUnfinished(id, end));
    await downloadAndShow(stack, id, folder, flags.overwrite);
    if (end.output) console.log(measuredCost(end.output));
  });
}
