import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { AwsSolutionsChecks } from "cdk-nag";
import { afterAll, describe, expect, test } from "vitest";
import { readSettings } from "../../infra/settings.ts";
import { createStack } from "../../infra/stack.ts";
import { allows, evaluate, roleGrants } from "../support/iam.ts";

const folder = mkdtempSync(join(tmpdir(), "fairvpp-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const STATES = "arn:aws:states:eu-north-1:111122223333";
const PSEUDO = { "AWS::Partition": "aws", "AWS::Region": "eu-north-1", "AWS::AccountId": "111122223333" };
function valueFor(name) {
  if (name.startsWith("Workflow")) return name.endsWith(".Name") ? "flow" : `${STATES}:stateMachine:flow`;
  if (name.startsWith("Bucket")) return "arn:aws:s3:::bucket";
  return PSEUDO[name] ?? name.replace(/[0-9A-F]{8}(\.Arn)?$/, "");
}

function synthesize(context) {
  const app = new App({ outdir: mkdtempSync(join(folder, "out-")) });
  const template = Template.fromStack(createStack(app, readSettings(context))).toJSON();
  const all = (type) => Object.values(template.Resources).filter(({ Type }) => Type === `AWS::${type}`);
  const properties = (type) => all(type).map(({ Properties }) => Properties);
  const { States } = JSON.parse(evaluate(properties("StepFunctions::StateMachine")[0].DefinitionString, valueFor));
  const map = States["Each shard"];
  const tasks = { Plan: States.Plan, Simulate: map.ItemProcessor.States.Simulate, Aggregate: States.Aggregate };
  return { app, all, properties, map, tasks, grants: (role) => roleGrants(template, role, valueFor) };
}

const { app, all, properties, map, tasks, grants } = synthesize({});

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

  test("has a bucket that is private, encrypted, TLS only, and survives the stack with all its content", () => {
    const [{ Properties, DeletionPolicy, UpdateReplacePolicy }] = all("S3::Bucket");
    expect([DeletionPolicy, UpdateReplacePolicy, Properties.LifecycleConfiguration]).toEqual([
      "Retain",
      "Retain",
      undefined,
    ]);
    expect(Object.values(Properties.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(Properties.BucketEncryption)).toContain("AES256");
    expect(properties("S3::BucketPolicy")[0].PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Action: "s3:*", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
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
      "MaxConcurrency",
      "Next",
      "ResultPath",
      "Type",
    ]);
    for (const task of Object.values(tasks)) expect(task.Catch).toBeUndefined();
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

    test("lets Lambda time out first", () => expect(task.TimeoutSeconds).toBeGreaterThan(900));
  });

  test("does not plan a bad study again", () => expect(retrier(tasks.Plan, "InputError")).toBeUndefined());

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
    ["runs/id/shards/00001.parquet", ["plan", "aggregate"], ["simulate"]],
    ["runs/id/summary.csv", ["plan"], ["aggregate"]],
  ])("%s is read by %j and written by %j", (key, readers, writers) => {
    const steps = ["plan", "simulate", "aggregate"];
    expect(steps.filter((step) => may(step, "Get", key))).toEqual(readers);
    expect(steps.filter((step) => may(step, "Put", key))).toEqual(writers);
  });

  test.each(["plan", "simulate", "aggregate"])(
    "%s can reach only the bucket and its own log, and delete nothing",
    (step) => {
      const beyond = grants(step).filter(({ action, resource }) =>
        action.startsWith("logs:")
          ? resource !== `${step}Logs`
          : !/^s3:(GetObject|PutObject|ListBucket)$/.test(action) || !resource.startsWith("arn:aws:s3:::bucket"),
      );
      expect(beyond).toEqual([]);
      expect(properties("IAM::Role").flatMap(({ ManagedPolicyArns = [] }) => ManagedPolicyArns)).toEqual([]);
    },
  );
});

describe("settings", () => {
  test("reach the template", () => {
    const context = { concurrency: "7", workerMemory: "1769", aggregatorMemory: 6000, logDays: "7", resultDays: "90" };
    const changed = synthesize({ ...context, keepBucket: "false", stackName: "trial" });
    expect(changed.app.node.children[0].stackName).toBe("trial");
    expect(changed.map.MaxConcurrency).toBe(7);
    const ours = changed.properties("Lambda::Function").filter(({ Handler, Environment }) => Handler && Environment);
    expect(ours.map(({ MemorySize }) => MemorySize)).toEqual([6000, 1769, 6000]);
    expect(changed.properties("Logs::LogGroup").map(({ RetentionInDays }) => RetentionInDays)).toEqual([7, 7, 7]);
    const [bucket] = changed.all("S3::Bucket");
    expect(bucket.DeletionPolicy).toBe("Delete");
    expect(bucket.Properties.LifecycleConfiguration.Rules).toEqual(
      ["runs/", "executions/"].map((Prefix) => ({ Prefix, ExpirationInDays: 90, Status: "Enabled" })),
    );
    expect(new AwsSolutionsChecks().validateScope(changed.app).violations).toEqual([]);
  });

  test.each([
    [{ concurrency: "0" }, "-c concurrency=0: it must be a whole number from 1 to 10,000."],
    [{ workerMemory: "2GB" }, "from 512 to 10,240"],
    [{ logDays: "10" }, "one of 1, 3, 5, 7, 14"],
    [{ keepBucket: "no" }, "one of true, false"],
    [{ stackName: "my stack" }, "letters, digits and hyphens"],
    [{ concurency: "5" }, 'Did you mean "concurrency"?'],
  ])("%j is refused", (context, message) => expect(() => readSettings(context)).toThrow(message));
});
