import { Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import {
  DefinitionBody,
  DistributedMap,
  Errors,
  JitterType,
  JsonPath,
  type RetryProps,
  StateMachine,
  StateMachineType,
  TaskInput,
  Timeout,
} from "aws-cdk-lib/aws-stepfunctions";
import { LambdaInvoke } from "aws-cdk-lib/aws-stepfunctions-tasks";
import { ArnFormat, Duration, Stack, Validations } from "aws-cdk-lib/core";
import type { Construct } from "constructs";
import { LAMBDA, THROTTLED } from "../shared/cloud/deployment.ts";
import type { PlanRequest, ShardRequest } from "../shared/cloud/payloads.ts";
import type { Step } from "./functions.ts";

const MAP_LABEL = "Shards";

const BACKOFF = { interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: JitterType.FULL };
/** The Map keeps within the account's quota, but other runs and functions share it, so a shard may queue for hours. */
const QUEUE: RetryProps = {
  ...BACKOFF,
  errors: [THROTTLED],
  maxAttempts: 500,
  maxDelay: Duration.minutes(2),
};
const LAMBDA_FAULT: RetryProps = {
  ...BACKOFF,
  errors: [
    "Lambda.ServiceException",
    "Lambda.AWSLambdaException",
    "Lambda.SdkClientException",
    "Lambda.ClientExecutionTimeoutException",
  ],
  maxAttempts: 6,
};
/** The function itself ran and failed. Each try is billed, so there are few. */
const failed = (errors: string[]): RetryProps => ({ ...BACKOFF, errors, maxAttempts: 3 });
/** A bad study, or a plug-in's breach, stays bad. */
const BAD_INPUT: RetryProps = { errors: ["InputError"], maxAttempts: 0 };
/** Named one by one, since MiniStack passes over a retrier that allows no tries. The functions throw only the first. */
const PLANNER_FAULTS = [
  "RunError",
  "Lambda.Unknown",
  "Sandbox.Timedout",
  "Runtime.ExitError",
  "Runtime.OutOfMemory",
  Errors.TIMEOUT,
];

/** The ARN of the workflow's executions, as far as its name and then `rest`. */
export function executionArn(workflow: StateMachine, rest: string): string {
  return Stack.of(workflow).formatArn({
    service: "states",
    resource: "execution",
    resourceName: workflow.stateMachineName + rest,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
}

/** plan → a child execution for each missing shard → aggregate. Any failure that outlasts its retries ends it. */
export function createWorkflow(
  scope: Construct,
  functions: Record<Step, IFunction>,
  timeoutHours: number,
): StateMachine {
  const invoke = (name: string, step: Step, faults: string[], payload?: PlanRequest | ShardRequest): LambdaInvoke => {
    const task = new LambdaInvoke(scope, name, {
      lambdaFunction: functions[step],
      payload: payload && TaskInput.fromObject(payload),
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
      taskTimeout: Timeout.duration(Duration.seconds(LAMBDA.seconds + 60)),
    });
    for (const retry of [QUEUE, LAMBDA_FAULT, BAD_INPUT, failed(faults)]) task.addRetry(retry);
    return task;
  };
  const plan = invoke("Plan", "plan", PLANNER_FAULTS, {
    input: JsonPath.entirePayload,
    execution: JsonPath.executionName,
  });
  const shards = new DistributedMap(scope, "Each shard", {
    label: MAP_LABEL,
    itemsPath: "$.shards",
    resultPath: "$.shards",
    maxConcurrencyPath: "$.concurrency",
    // An Express child has five minutes for its shard, retries and waiting together, and keeps no record of a failure.
    mapExecutionType: StateMachineType.STANDARD,
  }).itemProcessor(invoke("Simulate", "simulate", [Errors.ALL], { ticket: JsonPath.entirePayload }));
  const aggregate = invoke("Aggregate", "aggregate", [Errors.ALL]);

  const workflow = new StateMachine(scope, "Workflow", {
    comment: 'Input: {} for the bundled, synthetic example, {"study": {...}} for your own, or {"run": "ID"} to resume.',
    stateMachineType: StateMachineType.STANDARD,
    timeout: Duration.hours(timeoutHours),
    definitionBody: DefinitionBody.fromChainable(plan.next(shards).next(aggregate)),
  });

  // The CDK grants these on "NAME:*", but a child execution is named "NAME/LABEL:ID".
  const children = executionArn(workflow, `/${MAP_LABEL}:*`);
  new Policy(workflow, "ChildExecutions", {
    roles: [workflow.role],
    statements: [
      new PolicyStatement({ actions: ["states:DescribeExecution", "states:StopExecution"], resources: [children] }),
    ],
  });

  Validations.of(workflow).acknowledge(
    {
      id: "AwsSolutions-IAM5",
      reason: "The wildcards stand for this workflow's own executions and its functions' versions.",
    },
    {
      id: "AwsSolutions-SF1",
      reason: "Every execution is Standard, so Step Functions keeps its whole history for 90 days.",
    },
    {
      id: "AwsSolutions-SF2",
      reason: "X-Ray does not trace a Distributed Map's children, and each shard logs its own time.",
    },
  );
  return workflow;
}
