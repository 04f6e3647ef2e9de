/** The library's functions for runs in the cloud. The AWS SDK is loaded only when one of them is called. */

import type { Onlooker } from "./events.ts";
import { checkRunId, type FetchOptions, type StackOptions } from "./options.ts";
import type { ListedRun, RunStatus } from "./state.ts";

async function loaded() {
  const [stack, status, manage] = await Promise.all([
    import("./stack.ts"),
    import("./status.ts"),
    import("./manage.ts"),
  ]);
  return { ...stack, ...status, ...manage };
}

/** The runs in the stack's bucket, from the latest to start. */
export async function listRuns(options: StackOptions = {}): Promise<ListedRun[]> {
  const { withStack, runsOf } = await loaded();
  return withStack(options, runsOf);
}

export async function runStatus(run: string, options: StackOptions = {}): Promise<RunStatus> {
  checkRunId(run);
  const { withStack, statusOf } = await loaded();
  return withStack(options, (stack) => statusOf(stack, run));
}

/** Stops a run, if it is going. Its finished shards are kept. */
export async function cancelRun(
  run: string,
  options: StackOptions = {},
): Promise<{ stopped: boolean; state: RunStatus["state"] }> {
  checkRunId(run);
  const { withStack, cancel } = await loaded();
  return withStack(options, (stack) => cancel(stack, run));
}

/** Downloads a finished run, as the folder that a run on this machine would have written. */
export async function fetchRun(
  run: string,
  options: FetchOptions & Pick<Onlooker, "onEvent"> = {},
): Promise<{ id: string; folder: string }> {
  checkRunId(run);
  const { withStack, fetchFinished } = await loaded();
  return { id: run, folder: await withStack(options, (stack) => fetchFinished(stack, run, options)) };
}

/** Deletes a run's inputs, shards and results from the bucket, for good. */
export async function deleteRun(run: string, options: StackOptions & Pick<Onlooker, "confirm"> = {}): Promise<void> {
  checkRunId(run);
  const { withStack, remove } = await loaded();
  await withStack(options, (stack) => remove(stack, run, options));
}
