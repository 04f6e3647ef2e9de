import type { Offer } from "../../shared/cloud/events.ts";
import type { StackOptions } from "../../shared/cloud/options.ts";
import type { Finished } from "../../shared/cloud/payloads.ts";
import { PRICES_OF } from "../../shared/cloud/quote.ts";
import { type ListedRun, type RunStatus, whyUnfinished } from "../../shared/cloud/state.ts";
import { commandFor, formatDollars } from "../../shared/cloud/wording.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import { printable } from "../../shared/text/words.ts";

export const THROTTLING =
  "Lambda is throttling this run: other work is using the account's quota. Shards wait and try again, so it will take longer.";

export function nextSteps(run: string, { stack }: StackOptions): string {
  return [
    `  To see how it is doing:  ${commandFor("status", run, { stack })}`,
    `  To stop it:              ${commandFor("cancel", run, { stack })}`,
    `  To download its results: ${commandFor("fetch", run, { stack })}`,
  ].join("\n");
}

export function measuredCost({ dollars, lambdaSeconds, simulatedShards }: Finished): string {
  const work = `${formatDuration(lambdaSeconds)} measured in Lambda, ${counted(simulatedShards, "shard")} simulated`;
  return `Cost: about ${formatDollars(dollars)} (${work}; ${PRICES_OF})`;
}

/** What will hold a run back, a line each. */
export function cautions({ seconds, capacity, quota, workers }: Offer): string[] {
  const lines: string[] = [];
  if (quota === undefined) {
    lines.push(
      "The account's Lambda quota could not be read. A new account's, about 10 workers, would make this slower.",
    );
  } else if (workers < capacity.concurrency) {
    lines.push(
      `The account's Lambda quota holds it to ${counted(workers, "worker")} of the stack's ${formatCount(capacity.concurrency)}. Service Quotas in the AWS console can raise it.`,
    );
  }
  if (seconds > 3600 * capacity.timeoutHours)
    lines.push(`The stack stops a run after ${counted(capacity.timeoutHours, "hour")}. Running it again resumes it.`);
  return lines;
}

export function statusLines(run: string, status: RunStatus, flags: StackOptions): string[] {
  if (status.state === "finished") {
    return [
      `Run ${run} has finished. Its results are in ${status.location}`,
      ...(status.output ? [measuredCost(status.output)] : []),
      `To download them: ${commandFor("fetch", run, flags)}`,
    ];
  }
  return [
    whyUnfinished(run, status),
    `Done: ${formatCount(status.shardsDone)} of ${counted(status.shards, "shard")}`,
    ...(status.throttled ? [THROTTLING] : []),
  ];
}

export function runsTable(runs: ListedRun[]): string[] {
  const rows = runs.map(({ id, state, started, fleet, replications }) => [
    id,
    state,
    started?.toISOString().slice(0, 16).replace("T", " ") ?? "-",
    replications === undefined ? "-" : formatCount(replications),
    fleet
      ? `${counted(fleet.rows, "consumer")} (${printable(fleet.file)}${fleet.synthetic ? ", synthetic" : ""})`
      : "-",
  ]);
  const table = [["run", "state", "started (UTC)", "replications", "fleet"], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  return table.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}
