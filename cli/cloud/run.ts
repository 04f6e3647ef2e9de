import { ASK_ABOVE_DOLLARS } from "../../shared/cloud/deployment.ts";
import { dryRun } from "../../shared/cloud/prepare.ts";
import { PRICES_OF } from "../../shared/cloud/quote.ts";
import { formatDollars } from "../../shared/cloud/wording.ts";
import type { PreparedRun } from "../../shared/sweep/prepare.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import { showOutcome } from "../common/outcome.ts";
import { describeRun, type RunFlags } from "../common/prepare-run.ts";
import { confirm } from "./confirm.ts";
import { cautions, measuredCost, nextSteps } from "./messages.ts";
import { watching } from "./watch.ts";

async function showDryRun(prepared: PreparedRun, flags: RunFlags): Promise<void> {
  const offer = await dryRun(prepared, flags);
  const { seconds, dollars, capacity, workers } = offer;
  const settings = flags.stack ? `stack ${flags.stack}` : "the default settings; --stack NAME reads a stack's own";
  const power = `up to ${counted(workers, "worker")} of ${formatCount(capacity.workerMemory)} MB`;

  console.log(describeRun(prepared));
  console.log(`Likely time: about ${formatDuration(seconds)} with ${power} (${settings})`);
  console.log(`Likely cost: about ${formatDollars(dollars)} (${PRICES_OF})`);
  if (flags.stack) for (const line of cautions(offer)) console.log(line);
  if (dollars > ASK_ABOVE_DOLLARS)
    console.log(`Above ${formatDollars(ASK_ABOVE_DOLLARS)} a run asks first; --yes skips that.`);
  console.log(`Nothing was started. The results would go to ${prepared.folder}`);
}

export async function runOnAws(prepared: PreparedRun, flags: RunFlags): Promise<void> {
  if (flags.dryRun) return showDryRun(prepared, flags);

  const { runInCloud } = await import("../../shared/cloud/run.ts");
  const used = await watching(flags, "Nothing was started in the cloud.", (onEvent) =>
    runInCloud(prepared, { ...flags, onEvent, confirm: (cost) => confirm(cost, "Nothing was started.") }),
  );
  const { id } = prepared.manifest;
  if (flags.detach) {
    console.error(`Run ${id} goes on in the cloud.\n${nextSteps(id, flags)}`);
    console.log(id);
    return;
  }
  await showOutcome(prepared.folder);
  if (used) console.log(measuredCost(used));
}
