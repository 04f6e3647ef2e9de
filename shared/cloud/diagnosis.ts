/** What Step Functions' records say of an execution that has failed, or is being held up. */

import { GetExecutionHistoryCommand, ListExecutionsCommand, ListMapRunsCommand } from "@aws-sdk/client-sfn";
import { printable } from "../text/words.ts";
import { THROTTLED } from "./deployment.ts";
import { describeExecution, type Execution } from "./executions.ts";
import { readTicket } from "./payloads.ts";
import type { Stack } from "./stack.ts";
import type { Failure } from "./state.ts";
import { sentence } from "./wording.ts";

const SAMPLED_CHILDREN = 5;
/** A try's failure, and the next one's scheduling and start. */
const EVENTS_OF_A_TRY = 3;

/** The ARNs of some of the Map's child executions; none if they cannot be read, since they only add detail. */
async function children(
  { workflow: { client } }: Stack,
  { executionArn }: Execution,
  statusFilter: "FAILED" | "RUNNING",
  maxResults: number,
): Promise<(string | undefined)[]> {
  try {
    const { mapRuns: [mapRun] = [] } = await client.send(new ListMapRunsCommand({ executionArn }));
    if (!mapRun) return [];
    const list = new ListExecutionsCommand({ mapRunArn: mapRun.mapRunArn, statusFilter, maxResults });
    return ((await client.send(list)).executions ?? []).map((child) => child.executionArn);
  } catch {
    return [];
  }
}

/** A function's error arrives as JSON with a stack trace; Step Functions' own as text. */
function errorOf({ error, cause, status }: Execution): { kind?: string; message: string } {
  try {
    const { errorType = error, errorMessage } = JSON.parse(cause ?? "");
    if (typeof errorMessage === "string") return { kind: errorType, message: errorMessage };
  } catch {}
  return { kind: error, message: [error, cause].filter(Boolean).join(": ") || `the execution's status is ${status}` };
}

export async function failureOf(stack: Stack, execution: Execution): Promise<Failure> {
  if (execution.status === "TIMED_OUT") {
    return { cause: "it reached the stack's time limit, which -c timeoutHours=N sets", badInput: false };
  }
  // A Distributed Map says only that some child failed.
  const inMap = execution.error === "States.ExceedToleratedFailureThreshold";
  const [arn] = inMap ? await children(stack, execution, "FAILED", 1) : [];
  const child = arn ? await describeExecution(stack, arn).catch(() => undefined) : undefined;
  const shard = child?.input ? `shard ${readTicket(JSON.parse(child.input)).shard}: ` : "";

  const { kind, message } = errorOf(child ?? execution);
  const remedies: Record<string, string | undefined> = {
    "Runtime.OutOfMemory": `It ran out of memory: deploy the stack with more ${inMap ? "workerMemory" : "aggregatorMemory"}.`,
    [THROTTLED]: "Lambda kept throttling it: run fewer studies at once, or ask AWS for a higher quota.",
  };
  const remedy = remedies[kind ?? ""];
  const cause = shard + (remedy ? `${sentence(message)} ${remedy}` : message);
  return { cause: printable(cause.replace(/\s+/g, " ").trim()), badInput: kind === "InputError" };
}

/** Whether Lambda refused the latest try of the execution's own task, or of one of a few of its shards. */
export async function isThrottled(stack: Stack, execution: Execution): Promise<boolean> {
  const wasRefused = async (executionArn?: string): Promise<boolean> => {
    const latest = new GetExecutionHistoryCommand({ executionArn, reverseOrder: true, maxResults: EVENTS_OF_A_TRY });
    const { events = [] } = await stack.workflow.client.send(latest).catch(() => ({ events: [] }));
    return events.some(
      (event) => (event.lambdaFunctionFailedEventDetails ?? event.taskFailedEventDetails)?.error === THROTTLED,
    );
  };
  const sample = [execution.executionArn, ...(await children(stack, execution, "RUNNING", SAMPLED_CHILDREN))];
  return (await Promise.all(sample.map(wasRefused))).includes(true);
}
