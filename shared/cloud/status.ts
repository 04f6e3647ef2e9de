import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../model/errors.ts";
import type { Store } from "../stores/store.ts";
import { RESULTS, SHARDS, shardNumber } from "../sweep/layout.ts";
import { findManifest } from "../sweep/manifest.ts";
import { describeExecution, type Execution, executionsOf, failureOf, isRunning } from "./executions.ts";
import type { Finished } from "./payloads.ts";
import { runStore, type Stack } from "./stack.ts";

/** `incomplete`: nothing is working on the run, and it has no results; they may have expired. */
export type RunState =
  | { state: "running" | "cancelled" | "incomplete" }
  | { state: "failed"; cause: string }
  | { state: "finished"; output?: Finished };

export type RunStatus = RunState & { shardsDone: number; shards: number };

const FIRST_POLL_SECONDS = 0.25;
const LONGEST_POLL_SECONDS = 5;
/** A new execution may not show at once. */
const POLLS_TO_APPEAR = 20;

/** Progress is counted from the bucket, which works on the emulators too and includes earlier executions' work. */
export async function shardsPresent(store: Store): Promise<number[]> {
  return (await store.list(SHARDS)).flatMap((key) => shardNumber(key) ?? []);
}

/** Whatever became of later executions, a summary exists only if all of the run was aggregated. */
export async function hasResults(store: Store): Promise<boolean> {
  return (await store.list("")).includes(RESULTS.summary);
}

async function stateOf(stack: Stack, execution: Execution): Promise<RunState> {
  if (isRunning(execution)) return { state: "running" };
  if (execution.status === "SUCCEEDED") return { state: "finished", output: JSON.parse(execution.output as string) };
  if (execution.status === "ABORTED") return { state: "cancelled" };
  return { state: "failed", cause: await failureOf(stack, execution) };
}

export async function statusOf(stack: Stack, run: string): Promise<RunStatus> {
  const store = runStore(stack, run);
  const manifest = await findManifest(store);
  if (!manifest) {
    throw new InputError(`The stack "${stack.name}" has no run ${run}. Check the id, --stack and AWS_REGION.`);
  }
  // In this order, so that a run that ends meanwhile is never taken for one without results.
  const [latest] = await executionsOf(stack, run);
  const found: RunState = latest ? await stateOf(stack, latest) : { state: "finished" };
  const gone = found.state === "finished" && !(await hasResults(store));
  const shardsDone = (await shardsPresent(store)).length;
  return { ...(gone ? { state: "incomplete" } : found), shardsDone, shards: manifest.shards };
}

/** Waits for an execution to end, asking less and less often. */
export async function followExecution(
  stack: Stack,
  run: string,
  executionArn: string,
  onProgress: (shardsDone: number) => void,
): Promise<RunState> {
  for (let poll = 0; ; poll++) {
    const execution = await describeExecution(stack, executionArn);
    if (!execution && poll >= POLLS_TO_APPEAR) throw new RunError(`Step Functions does not know ${executionArn}.`);
    onProgress((await shardsPresent(runStore(stack, run))).length);
    if (execution && !isRunning(execution)) return stateOf(stack, execution);
    await sleep(1000 * Math.min(LONGEST_POLL_SECONDS, FIRST_POLL_SECONDS * 1.1 ** poll));
  }
}
