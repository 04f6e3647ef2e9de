import { randomBytes } from "node:crypto";
import {
  DescribeExecutionCommand,
  type DescribeExecutionOutput,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import pMap from "p-map";
import { notedExecutions, noteExecution } from "./execution-notes.ts";
import type { Stack } from "./stack.ts";

/** One attempt at a run. */
export type Execution = DescribeExecutionOutput;

/** Starts the workflow on a run whose inputs are in the bucket, and returns the execution's ARN. */
export async function startExecution({ bucket, workflow }: Stack, run: string): Promise<string> {
  // With a name of our own, a request that the SDK repeats starts nothing twice.
  const name = `${run}-${randomBytes(6).toString("hex")}`;
  // The planner notes it too, but `status` and `cancel` must find it before then.
  await noteExecution(bucket, run, name);
  const start = new StartExecutionCommand({ stateMachineArn: workflow.arn, name, input: JSON.stringify({ run }) });
  return (await workflow.client.send(start)).executionArn as string;
}

/** `undefined` if Step Functions has forgotten it, as it does after 90 days, or does not show it yet. */
export async function describeExecution({ workflow }: Stack, executionArn?: string): Promise<Execution | undefined> {
  try {
    return await workflow.client.send(new DescribeExecutionCommand({ executionArn }));
  } catch (error) {
    if ((error as Error).name === "ExecutionDoesNotExist") return undefined;
    throw error;
  }
}

/** A run's executions: those still running, then the others from the last to end. */
export async function executionsOf(stack: Stack, run: string): Promise<Execution[]> {
  const names = await notedExecutions(stack.bucket, run);
  const arnOf = (name: string): string => `${stack.workflow.arn.replace(":stateMachine:", ":execution:")}:${name}`;
  const found = await pMap(names, (name) => describeExecution(stack, arnOf(name)), { concurrency: 4 });
  const end = ({ stopDate }: Execution): number => stopDate?.getTime() ?? Number.MAX_SAFE_INTEGER;
  return found.filter((execution) => execution !== undefined).sort((a, b) => end(b) - end(a));
}

export function isRunning({ status }: Execution): boolean {
  return status === "RUNNING";
}

/** Returns how many executions were running. */
export async function stopExecutions(stack: Stack, run: string): Promise<number> {
  const running = (await executionsOf(stack, run)).filter(isRunning);
  for (const { executionArn } of running) {
    await stack.workflow.client.send(new StopExecutionCommand({ executionArn, cause: "fairvpp cancel" }));
  }
  return running.length;
}
