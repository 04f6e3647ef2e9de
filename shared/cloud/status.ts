import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../model/errors.ts";
import type { Store } from "../stores/store.ts";
import { RESULTS } from "../sweep/layout.ts";
import { findManifest } from "../sweep/manifest.ts";
import { shardsPresent } from "./admission.ts";
import { failureOf, isThrottled } from "./diagnosis.ts";
import { describeExecution, type Execution, executionsOf, isRunning } from "./executions.ts";
import { runStore, type Stack } from "./stack.ts";
import type { RunState, RunStatus } from "./state.ts";

const FIRST_POLL_SECONDS = 0.25;
const LONGEST_POLL_SECONDS = 5;
/** A new execution may not show at once. */
const POLLS_TO_APPEAR = 20;
/** Looking for throttling takes several requests. */
const POLLS_PER_LOOK = 6;

/** Whatever became of later executions, a summary exists only if all of the run was aggregated. */
export async function hasResults(store: Store): Promise<boolean> {
  return (await store.list("")).includes(RESULTS.summary);
}

async function stateOf(stack: Stack, execution: Execution): Promise<RunState> {
  if (isRunning(execution)) return { state: "running" };
  if (execution.status === "SUCCEEDED") return { state: "finished", output: JSON.parse(execution.output as string) };
  if (execution.status === "ABORTED") return { state: "cancelled" };
  return { state: "failed", ...(await failureOf(stack, execution)) };
}

export function noSuchRun(stack: Stack, run: string): InputError {
  return new InputError(`The stack "${stack.name}" has no run ${run}. Check the id, --stack and AWS_REGION.`);
}

/** The execution that speaks for a run, if any does, and the run's state. */
export async function latestOf(stack: Stack, run: string): Promise<{ execution?: Execution; found: RunState }> {
  // In this order, so that a run that ends meanwhile is never taken for one without results.
  const [execution] = await executionsOf(stack, run);
  const found: RunState = execution ? await stateOf(stack, execution) : { state: "finished" };
  const gone = found.state === "finished" && !(await hasResults(runStore(stack, run)));
  return { execution, found: gone ? { state: "incomplete" } : found };
}

export async function statusOf(stack: Stack, run: string): Promise<RunStatus> {
  const store = runStore(stack, run);
  const manifest = await findManifest(store);
  if (!manifest) throw noSuchRun(stack, run);
  const { execution, found } = await latestOf(stack, run);
  return {
    ...found,
    location: store.location,
    shardsDone: (await shardsPresent(store)).size,
    shards: manifest.shards,
    throttled: execution !== undefined && isRunning(execution) && (await isThrottled(stack, execution)),
  };
}

/** Waits for an execution to end, asking less and less often. */
export async function followExecution(
  stack: Stack,
  run: string,
  executionArn: string,
  onProgress: (shardsDone: number, throttled: boolean) => void,
): Promise<RunState> {
  for (let poll = 1; ; poll++) {
    const execution = await describeExecution(stack, executionArn);
    if (!execution && poll > POLLS_TO_APPEAR) throw new RunError(`Step Functions does not know ${executionArn}.`);
    const ended = execution && !isRunning(execution);
    const throttled = execution && !ended && poll % POLLS_PER_LOOK === 0 && (await isThrottled(stack, execution));
    onProgress((await shardsPresent(runStore(stack, run))).size, Boolean(throttled));
    if (ended) return stateOf(stack, execution);
    await sleep(1000 * Math.min(LONGEST_POLL_SECONDS, FIRST_POLL_SECONDS * 1.1 ** poll));
  }
}
