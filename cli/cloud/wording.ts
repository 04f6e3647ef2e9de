import { DEFAULT_STACK } from "../../shared/cloud/deployment.ts";
import type { Finished } from "../../shared/cloud/payloads.ts";
import { PRICES_OF } from "../../shared/cloud/quote.ts";
import type { RunState } from "../../shared/cloud/status.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";

const RESUMES = "Finished shards are kept; run the study again with --cloud to do the rest.";

/** Rounded up to the cent, so that nothing looks free. */
export function formatDollars(dollars: number): string {
  const cents = Math.ceil(dollars * 100 - 1e-9);
  return `$${formatCount(Math.floor(cents / 100))}.${String(cents % 100).padStart(2, "0")}`;
}

export function commandFor(name: "status" | "cancel" | "fetch", run: string, stack: string): string {
  return `fairvpp ${name} ${run}${stack === DEFAULT_STACK ? "" : ` --stack ${stack}`}`;
}

export function measuredCost({ dollars, lambdaSeconds, simulatedShards }: Finished): string {
  const work = `${formatDuration(lambdaSeconds)} measured in Lambda, ${counted(simulatedShards, "shard")} simulated`;
  return `Cost: about ${formatDollars(dollars)} (${work}; ${PRICES_OF})`;
}

/** Why a run has no results to give. */
export function whyUnfinished(run: string, status: RunState): string {
  if (status.state === "failed") return `Run ${run} failed: ${status.cause.replace(/\.?$/, ".")} ${RESUMES}`;
  if (status.state === "cancelled") return `Run ${run} was cancelled. ${RESUMES}`;
  if (status.state === "running") return `Run ${run} is still running.`;
  return `Run ${run} is not running and has no results. ${RESUMES}`;
}
