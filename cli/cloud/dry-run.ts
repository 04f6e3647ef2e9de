import { ASK_ABOVE_DOLLARS, type Capacity, DEFAULT_CAPACITY } from "../../shared/cloud/deployment.ts";
import { checkFitsCloud } from "../../shared/cloud/limits.ts";
import { PRICES_OF, quoteFor } from "../../shared/cloud/quote.ts";
import { InputError, messageOf } from "../../shared/model/errors.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import { describeRun, type PreparedRun } from "../common/prepare-run.ts";
import type { StackFlags } from "./flags.ts";
import { formatDollars } from "./wording.ts";

/** Only naming a stack makes a dry run need AWS. */
async function capacityOf(flags: StackFlags): Promise<Capacity> {
  if (!flags.stack) return DEFAULT_CAPACITY;
  const { withStack } = await import("./with-stack.ts");
  return withStack(flags, async ({ capacity }) => capacity);
}

export async function dryRunInCloud(prepared: PreparedRun, flags: StackFlags): Promise<void> {
  const { study, size, folder } = prepared;
  const capacity = await capacityOf(flags);
  const settings = flags.stack ? `stack ${flags.stack}` : "the default settings; --stack NAME reads a stack's own";
  try {
    checkFitsCloud(study.settings, study.fleet.id.length, capacity);
  } catch (error) {
    throw new InputError(`${messageOf(error)} This is for ${settings}.`);
  }
  const { seconds, dollars } = quoteFor(size, capacity);
  const workers = `up to ${counted(capacity.concurrency, "worker")} of ${formatCount(capacity.workerMemory)} MB`;

  console.log(describeRun(prepared));
  console.log(`Likely time: about ${formatDuration(seconds)} with ${workers} (${settings})`);
  console.log(`Likely cost: about ${formatDollars(dollars)} (${PRICES_OF})`);
  if (dollars > ASK_ABOVE_DOLLARS)
    console.log(`Above ${formatDollars(ASK_ABOVE_DOLLARS)} a run asks first; --yes skips that.`);
  console.log(`Nothing was started. The results would go to ${folder}`);
}
