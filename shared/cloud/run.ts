import { InputError, messageOf, RunError } from "../model/errors.ts";
import type { LocalOptions } from "../sweep/local.ts";
import type { PreparedRun } from "../sweep/prepare.ts";
import { saveRun } from "../sweep/run.ts";
import { admit, shardsPresent } from "./admission.ts";
import { explainAwsError } from "./aws-errors.ts";
import { ASK_ABOVE_DOLLARS } from "./deployment.ts";
import { checkFolder } from "./download.ts";
import type { Offer, Onlooker } from "./events.ts";
import { executionsOf, isRunning, startExecution } from "./executions.ts";
import { download } from "./manage.ts";
import type { CloudOptions } from "./options.ts";
import type { Finished } from "./payloads.ts";
import { lambdaQuota, withinQuota } from "./quota.ts";
import { chosenRegion, runStore, type Stack, withStack } from "./stack.ts";
import { type RunState, unfinishedError } from "./state.ts";
import { followExecution } from "./status.ts";
import { checkDeployed, checkSameEngine } from "./versions.ts";
import { commandFor, formatDollars, sentence } from "./wording.ts";

type Options = CloudOptions & Pick<LocalOptions, "overwrite" | "onProgress"> & Onlooker;

/** Refuses here, and sooner, what the plan step would refuse. */
export async function offerOf(stack: Stack, { study, manifest }: PreparedRun, done?: Set<number>): Promise<Offer> {
  checkSameEngine(stack.engine, manifest.versions.engine);
  checkDeployed(manifest, stack.plugins);
  const quota = await lambdaQuota(chosenRegion());
  const usable = withinQuota(stack.capacity, quota);
  return { ...admit(study, usable, done), capacity: stack.capacity, quota, workers: usable.concurrency };
}

async function agreeToCost(dollars: number, { yes, confirm }: Options): Promise<void> {
  if (yes || dollars <= ASK_ABOVE_DOLLARS) return;
  const cost = `This run is likely to cost ${formatDollars(dollars)}, which is more than ${formatDollars(ASK_ABOVE_DOLLARS)}.`;
  if (!confirm) throw new InputError(`${cost} Nothing was started. Give the option yes to go ahead.`);
  await confirm(cost);
}

/** Returns the execution's ARN. If the run is going already, that is its ARN, and nobody pays twice. */
async function start(stack: Stack, prepared: PreparedRun, options: Options): Promise<string> {
  const { study, manifest } = prepared;
  const { id } = manifest;
  const { onEvent } = options;
  const running = (await executionsOf(stack, id)).find(isRunning);
  if (running) {
    onEvent?.({ step: "joined", prepared });
    return running.executionArn as string;
  }
  const store = runStore(stack, id);
  const done = await shardsPresent(store);
  const offer = await offerOf(stack, prepared, done);
  onEvent?.({ step: "quoted", prepared, offer, shardsDone: done.size });
  await agreeToCost(offer.dollars, options);
  await saveRun(store, manifest, study);
  onEvent?.({ step: "starting", id });
  return startExecution(stack, id);
}

function follow(stack: Stack, { manifest }: PreparedRun, execution: string, options: Options): Promise<RunState> {
  const { id, shards } = manifest;
  return followExecution(stack, id, execution, (shardsDone, throttled) => {
    options.onEvent?.({ step: "simulating", shardsDone, shards, throttled });
    options.onProgress?.({ shardsDone, shards, fraction: shardsDone / shards });
  }).catch((error) => {
    const status = commandFor("status", id, { stack: stack.name });
    throw new RunError(
      `${sentence(messageOf(explainAwsError(error)))} The run was not stopped; "${status}" says how it is doing.`,
    );
  });
}

/** Starts or resumes a run on AWS. Unless it is to `detach`, waits for it, downloads it, and gives what it used. */
export async function runInCloud(prepared: PreparedRun, options: Options): Promise<Finished | undefined> {
  const { manifest, folder } = prepared;
  const { id } = manifest;
  if (!options.detach) await checkFolder(folder, manifest, options.overwrite ?? false);

  return withStack(options, async (stack) => {
    const execution = await start(stack, prepared, options);
    options.onEvent?.({ step: "started", id });
    if (options.detach) return undefined;
    const end = await follow(stack, prepared, execution, options);
    if (end.state !== "finished") throw unfinishedError(id, end);
    await download(stack, id, folder, options);
    return end.output;
  });
}
