import { downloadRun } from "../../shared/cloud/download.ts";
import { runStore, type Stack } from "../../shared/cloud/stack.ts";
import { showOutcome } from "../common/outcome.ts";
import { interruptible, showProgress } from "../common/progress.ts";
import { commandFor } from "./wording.ts";

export async function downloadAndShow(stack: Stack, run: string, folder: string, overwrite?: boolean): Promise<void> {
  const progress = showProgress("Downloading");
  await interruptible(
    `The run has finished, and its results are safe in the cloud. To download them: ${commandFor("fetch", run, stack.name)}`,
    () => downloadRun(runStore(stack, run), folder, { overwrite, onProgress: progress.update }),
    progress,
  );
  await showOutcome(folder);
}
