import { ArnFormat, Duration, type Stack, Validations } from "aws-cdk-lib";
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
import { LAMBDA } from "../shared/cloud/deployment.ts";
import type { PlanRequest, ShardRequest } from "../shared/cloud/payloads.ts";
import type { Step } from "./bundle.ts";

const MAP_LABEL = "Shards";

const BACKOFF = { interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: JitterType.FULL };
/** A new account runs about ten functions at once, so a shard may have to queue for hours. Waiting costs next to nothing. */
const THROTTLED: RetryProps = {
  ...BACKOFF,
  errors: ["Lambda.TooManyRequestsException"],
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
/** Named one by one, which leaves out `InputError`: a bad study stays bad. */
const PLANNER_FAULTS = ["RunError", "Lambda.Unknown", "Sandbox.Timedout", "Runtime.ExitError", Errors.TIMEOUT];

/** plan → a child execution for each missing shard → aggregate. Any failure that outlasts its retries ends it. */
export function createWorkflow(stack: Stack, functions: Record<Step, IFunction>, concurrency: number): StateMachine {
  const invoke = (name: string, step: Step, faults: string[], payload?: PlanRequest | ShardRequest): LambdaInvoke => {
    const task = new LambdaInvoke(stack, name, {
      lambdaFunction: functions[step],
      payload: payload && TaskInput.fromObject(payload),
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
      taskTimeout: Timeout.duration(Duration.seconds(LAMBDA.seconds + 60)),
    });
    for (const retry of [THROTTLED, LAMBDA_FAULT, failed(faults)]) task.addRetry(retry);
    return task;
  };
  const plan = invoke("Plan", "plan", PLANNER_FAULTS, {
    input: JsonPath.entirePayload,
    execution: JsonPath.executionName,
  });
  const shards = new DistributedMap(stack, "Each shard", {
    label: MAP_LABEL,
    itemsPath: "$.shards",
    resultPath: "$.shards",
    maxConcurrency: concurrency,
    // An Express child has five minutes for its shard, retries and waiting together, and keeps no record of a failure.
    mapExecutionType: StateMachineType.STANDARD,
  }).itemProcessor(invoke("Simulate", "simulate", [Errors.ALL], { ticket: JsonPath.entirePayload }));
  const aggregate = invoke("Aggregate", "aggregate", [Errors.ALL]);

  const workflow = new StateMachine(stack, "Workflow", {
    comment: 'Input: {} for the bundled, synthetic example, {"study": {...}} for your own, or {"run": "ID"} to resume.',
    stateMachineType: StateMachineType.STANDARD,
    definitionBody: DefinitionBody.fromChainable(plan.next(shards).next(aggregate)),
  });

  // The CDK grants these on "NAME:*", but a child execution is named "NAME/LABEL:ID".
  const children = stack.formatArn({
    service: "states",
    resource: "execution",
    resourceName: `${workflow.stateMachineName}/${MAP_LABEL}:*`,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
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
