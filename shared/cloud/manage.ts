/** What can be done with runs that are in a stack's bucket. */

import pMap from "p-map";
import { InputError, messageOf, RunError } from "../model/errors.ts";
import { deleteUnder, holdsAny, listing } from "../stores/s3.ts";
import { MANIFEST, RESULTS } from "../sweep/layout.ts";
import { findManifest } from "../sweep/manifest.ts";
import { defaultFolder } from "../sweep/prepare.ts";
import { PARQUET_RESULTS, partitionFolder } from "./athena.ts";
import { explainAwsError } from "./aws-errors.ts";
import { notesFolder, RUN_ID, RUNS, runFolder } from "./deployment.ts";
import { BrokenDownload, downloadRun } from "./download.ts";
import type { Onlooker } from "./events.ts";
import { stopExecutions } from "./executions.ts";
import type { FetchOptions } from "./options.ts";
import { runStore, type Stack } from "./stack.ts";
import { type ListedRun, type RunState, whyUnfinished } from "./state.ts";
import { hasResults, latestOf, noSuchRun, statusOf } from "./status.ts";
import { commandFor, sentence } from "./wording.ts";

/** Step Functions lets an account describe only about ten executions a second for long. */
const RUNS_AT_ONCE = 4;

export async function download(
  stack: Stack,
  id: string,
  folder: string,
  { overwrite, onEvent }: FetchOptions & Onlooker,
): Promise<void> {
  const onProgress = (done: number, files: number): void => onEvent?.({ step: "downloading", id, folder, done, files });
  onProgress(0, 1);
  try {
    await downloadRun(runStore(stack, id), folder, { overwrite, onProgress });
  } catch (error) {
    if (!(error instanceof BrokenDownload)) throw error;
    const again = commandFor("fetch", id, { stack: stack.name, out: folder, overwrite });
    throw new RunError(
      `${sentence(messageOf(explainAwsError(error)))} The results are safe in the cloud, and the files that arrived are kept. To get the rest: ${again}`,
    );
  }
}

export async function fetchFinished(stack: Stack, id: string, options: FetchOptions & Onlooker): Promise<string> {
  if (!(await hasResults(runStore(stack, id)))) {
    const status = await statusOf(stack, id);
    if (status.state !== "finished") throw new RunError(`Nothing was fetched. ${whyUnfinished(id, status)}`);
  }
  const folder = options.out || defaultFolder(undefined, id);
  await download(stack, id, folder, options);
  return folder;
}

export async function cancel(stack: Stack, id: string): Promise<{ stopped: boolean; state: RunState["state"] }> {
  const stopped = (await stopExecutions(stack, id)) > 0;
  return { stopped, state: stopped ? "cancelled" : (await statusOf(stack, id)).state };
}

async function listed(stack: Stack, id: string): Promise<ListedRun> {
  const [manifest, { execution, found }] = await Promise.all([findManifest(runStore(stack, id)), latestOf(stack, id)]);
  const run = { id, state: found.state, started: execution?.startDate };
  if (!manifest) return run;
  const { file, rows, synthetic } = manifest.inputs.fleet;
  return { ...run, fleet: { file, rows, synthetic }, replications: manifest.study.replications };
}

export async function runsOf(stack: Stack): Promise<ListedRun[]> {
  const { folders } = await listing(stack.bucket, RUNS);
  const ids = folders.map((folder) => folder.slice(RUNS.length, -1)).filter((id) => RUN_ID.test(id));
  const runs = await pMap(ids, (id) => listed(stack, id), { concurrency: RUNS_AT_ONCE });
  return runs.sort((a, b) => Number(b.started ?? 0) - Number(a.started ?? 0));
}

export async function remove(stack: Stack, id: string, { confirm }: Onlooker): Promise<void> {
  const checkIdle = async (): Promise<void> => {
    if ((await latestOf(stack, id)).found.state !== "running") return;
    const stop = commandFor("cancel", id, { stack: stack.name });
    throw new InputError(`Run ${id} is still running, so nothing was deleted. Stop it first: ${stop}`);
  };
  const folder = runFolder(id);
  const folders = [...PARQUET_RESULTS.map((table) => partitionFolder(table, id)), notesFolder(id), folder];
  if (!(await Promise.all(folders.map((prefix) => holdsAny(stack.bucket, prefix)))).includes(true))
    throw noSuchRun(stack, id);
  await checkIdle();
  if (confirm) {
    await confirm(
      `This deletes run ${id} from s3://${stack.bucket.name} for good: its fleet, its market and its results.`,
    );
    await checkIdle();
  }
  // Without its summary a run is plainly unfinished, and without its manifest a worker that is still busy writes nothing.
  for (const prefix of [folder + RESULTS.summary, folder + MANIFEST, ...folders])
    await deleteUnder(stack.bucket, prefix);
}
