import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, test } from "vitest";
import { allows } from "../support/iam.ts";
import firstRelease from "./first-release.json" with { type: "json" };
import { settingsTests } from "./settings.ts";
import { STATES, synthesize } from "./template.ts";

const { app, template, all, properties, definition, map, tasks, grants } = synthesize({});

describe("the stack as it comes", () => {
  test("has three arm64 functions on Node 24 that a new account may create, and one Standard workflow", () => {
    const functions = properties("Lambda::Function");
    expect(functions).toHaveLength(3);
    for (const { Runtime, Architectures, MemorySize, ReservedConcurrentExecutions } of functions) {
      expect([Runtime, Architectures, ReservedConcurrentExecutions]).toEqual(["nodejs24.x", ["arm64"], undefined]);
      expect(MemorySize).toBeLessThanOrEqual(3008);
    }
    expect(properties("StepFunctions::StateMachine")).toMatchObject([{ StateMachineType: "STANDARD" }]);
  });

  test("has a bucket that is private, encrypted, TLS only, and survives all but a failed first deployment", () => {
    const [{ Properties, DeletionPolicy, UpdateReplacePolicy }] = all("S3::Bucket");
    expect([DeletionPolicy, UpdateReplacePolicy, Properties.LifecycleConfiguration]).toEqual([
      "RetainExceptOnCreate",
      "Retain",
      undefined,
    ]);
    expect(Object.values(Properties.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(Properties.BucketEncryption)).toContain("AES256");
    expect(properties("S3::BucketPolicy")[0].PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Action: "s3:*", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
  });

  test("updates a stack of the first release in place: the same logical ids and outputs, and nothing that forces a new bucket", () => {
    expect(Object.fromEntries(Object.entries(template.Resources).map(([id, { Type }]) => [id, Type]))).toEqual(
      firstRelease,
    );
    expect(Object.keys(template.Outputs)).toEqual(
      expect.arrayContaining(["BucketName", "StateMachineArn", "Capacity", "EngineVersion"]),
    );
    expect(Object.keys(properties("S3::Bucket")[0])).toEqual(["BucketEncryption", "PublicAccessBlockConfiguration"]);
  });

  test("gives each function a log group that expires", () => {
    expect(properties("Logs::LogGroup").map(({ RetentionInDays }) => RetentionInDays)).toEqual([30, 30, 30]);
    expect(new Set(properties("Lambda::Function").map(({ LoggingConfig }) => LoggingConfig.LogGroup.Ref)).size).toBe(3);
  });

  test("passes cdk-nag's AWS Solutions pack", () => {
    expect(new AwsSolutionsChecks().validateScope(app).violations).toEqual([]);
  });
});

describe("the workflow", () => {
  test("runs each shard as a child execution with a history of its own, and tolerates no failure", () => {
    expect(map.ItemProcessor.ProcessorConfig).toEqual({ Mode: "DISTRIBUTED", ExecutionType: "STANDARD" });
    expect(Object.keys(map).sort()).toEqual([
      "ItemProcessor",
      "ItemsPath",
      "Label",
      "MaxConcurrencyPath",
      "Next",
      "ResultPath",
      "Type",
    ]);
    for (const task of Object.values(tasks)) expect(task.Catch).toBeUndefined();
  });

  test("simulates as many shards at once as the plan step allows, for a day at most", () => {
    expect([map.MaxConcurrencyPath, definition.TimeoutSeconds]).toEqual(["$.concurrency", 24 * 3600]);
  });

  test("puts the workers' answers in place of their tickets, since both would not fit in a payload", () => {
    expect(map.ResultPath).toBe(map.ItemsPath);
  });

  /** Step Functions uses the first retrier that matches. */
  const retrier = (task, error) =>
    task.Retry.find(({ ErrorEquals }) =>
      ErrorEquals.some((name) => [error, "States.ALL", "States.TaskFailed"].includes(name)),
    );

  describe.each(Object.entries(tasks))("%s", (_, task) => {
    test.each([
      "Lambda.ServiceException",
      "Lambda.AWSLambdaException",
      "Lambda.SdkClientException",
      "Lambda.ClientExecutionTimeoutException",
      "Lambda.Unknown",
      "Sandbox.Timedout",
      "Runtime.ExitError",
      "Runtime.OutOfMemory",
      "States.Timeout",
      "RunError",
    ])("is retried a few times after %s", (error) => {
      expect(retrier(task, error).MaxAttempts).toBeOneOf([3, 6]);
    });

    test("waits out hours of throttling, with jitter, within the 25,000 events of a history", () => {
      const { MaxAttempts, MaxDelaySeconds, JitterStrategy } = retrier(task, "Lambda.TooManyRequestsException");
      expect(JitterStrategy).toBe("FULL");
      expect((MaxAttempts * MaxDelaySeconds) / 2).toBeGreaterThan(4 * 3600);
      // A try is scheduled, started and ended, and two tasks share the parent's history.
      expect(2 * 3 * task.Retry.reduce((tries, retry) => tries + retry.MaxAttempts, 1)).toBeLessThan(25_000 / 2);
    });

    test("is not retried on bad input", () => expect(retrier(task, "InputError").MaxAttempts).toBe(0));

    test("lets Lambda time out first", () => expect(task.TimeoutSeconds).toBeGreaterThan(900));
  });

  test.each([
    ["states:StartExecution", `${STATES}:stateMachine:flow`],
    ...["states:DescribeExecution", "states:StopExecution"].flatMap((action) => [
      [action, `${STATES}:execution:flow:parent`],
      [action, `${STATES}:execution:flow/${map.Label}:child`],
    ]),
    ...Object.values(tasks).map(({ Resource }) => ["lambda:InvokeFunction", Resource]),
  ])("may %s on %s, and not on anything else", (action, resource) => {
    expect(allows(grants("Workflow"), { action, resource })).toBe(true);
    expect(allows(grants("Workflow"), { action, resource: resource.replace(/flow|Function/, "other") })).toBe(false);
  });
});

// The tests on the emulator refuse every S3 call of a handler that these same policies do not grant.
describe("a function's rights", () => {
  const may = (step, verb, key) =>
    allows(grants(step), { action: `s3:${verb}Object`, resource: `arn:aws:s3:::bucket/${key}` });

  test.each([
    ["inputs/mine.csv", ["plan"], []],
    ["executions/id/name", ["plan"], ["plan"]],
    ["runs/id/run.json", ["plan", "simulate", "aggregate"], ["plan"]],
    ["runs/id/inputs/fleet.parquet", ["plan", "simulate", "aggregate"], ["plan"]],
    ["runs/id/inputs/plugin-mine.mjs", ["plan"], ["plan"]],
    ["athena/trajectories/run=id/trajectories.parquet", ["plan"], []],
    ["runs/id/shards/00001.parquet", ["plan", "aggregate"], ["simulate"]],
    ["runs/id/summary.csv", ["plan"], ["aggregate"]],
  ])("%s is read by %j and written by %j", (key, readers, writers) => {
    const steps = ["plan", "simulate", "aggregate"];
    expect(steps.filter((step) => may(step, "Get", key))).toEqual(readers);
    expect(steps.filter((step) => may(step, "Put", key))).toEqual(writers);
  });

  test.each(["plan", "simulate", "aggregate"])(
    "%s can reach only the bucket, its own log and the quota, and delete nothing",
    (step) => {
      const beyond = grants(step).filter(({ action, resource }) =>
        action.startsWith("logs:")
          ? resource !== `${step}Logs`
          : !/^s3:(GetObject|PutObject|ListBucket)$/.test(action) || !resource.startsWith("arn:aws:s3:::bucket"),
      );
      expect(beyond).toEqual(step === "plan" ? [{ action: "lambda:GetAccountSettings", resource: "*" }] : []);
      expect(properties("IAM::Role").flatMap(({ ManagedPolicyArns = [] }) => ManagedPolicyArns)).toEqual([]);
    },
  );
});

// In this file, so that the CDK is loaded once.
describe("settings", settingsTests);
