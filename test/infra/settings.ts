import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Stack } from "aws-cdk-lib/core";
import { AwsSolutionsChecks } from "cdk-nag";
import { parquetMetadata } from "hyparquet";
import { describe, expect, test } from "vitest";
import { FairVpp } from "../../infra/index.ts";
import { createStack } from "../../infra/stack.ts";
import { TABLES } from "../../shared/sweep/tables.ts";
import { encodeParquet } from "../../shared/tables/typed-parquet.ts";
import { scratch } from "../support/command.ts";
import { allows } from "../support/iam.ts";
import { newApp, STATES, synthesize } from "./template.ts";

const STEPS = ["plan", "simulate", "aggregate"];
const KEY = "arn:aws:kms:eu-north-1:111122223333:key/1234abcd-12ab-34cd-56ef-1234567890ab";
const TOPIC = "arn:aws:sns:eu-north-1:111122223333:runs";
const whoMay = ({ grants }, action, resource) => STEPS.filter((step) => allows(grants(step), { action, resource }));

export function settingsTests() {
  describe("all at once", () => {
    const changed = synthesize({
      ...{
        stackName: "trial",
        concurrency: "7",
        workerMemory: "1769",
        aggregatorMemory: 6000,
        maxDollars: "2.5",
        timeoutHours: 3,
      },
      ...{
        logDays: "7",
        resultDays: "90",
        keepBucket: "false",
        glueDatabase: "studies",
        encryptionKey: KEY,
        topic: TOPIC,
      },
      ...{ inputBuckets: ["meters", "prices"], tags: "team=energy, rule=a=b" },
    });
    const { all, properties, resolved, grants } = changed;
    const ours = properties("Lambda::Function").filter(({ Environment }) => Environment);

    test("reach the template", () => {
      expect([changed.stackName, changed.definition.TimeoutSeconds]).toEqual(["trial", 3 * 3600]);
      expect(ours.map(({ MemorySize }) => MemorySize)).toEqual([6000, 1769, 6000]);
      for (const text of [ours[0].Environment.Variables.CAPACITY, changed.template.Outputs.Capacity.Value])
        expect(JSON.parse(text)).toMatchObject({ concurrency: 7, maxDollars: 2.5, timeoutHours: 3 });
      expect(properties("Logs::LogGroup").map(({ RetentionInDays }) => RetentionInDays)).toEqual([7, 7, 7]);
      const [bucket] = all("S3::Bucket");
      expect(bucket.DeletionPolicy).toBe("Delete");
      expect(bucket.Properties.LifecycleConfiguration.Rules).toEqual(
        ["runs/", "executions/", "athena/"].map((Prefix) => ({ Prefix, ExpirationInDays: 90, Status: "Enabled" })),
      );
      for (const { Tags } of [
        ...ours,
        ...["S3::Bucket", "Logs::LogGroup", "StepFunctions::StateMachine"].flatMap(properties),
      ])
        expect(Tags).toEqual(
          expect.arrayContaining([
            { Key: "team", Value: "energy" },
            { Key: "rule", Value: "a=b" },
          ]),
        );
    });

    test("pass cdk-nag", () => expect(new AwsSolutionsChecks().validateScope(changed.app).violations).toEqual([]));

    test("encrypt the bucket with the key, which each function may use for that alone", () => {
      expect(properties("S3::Bucket")[0].BucketEncryption.ServerSideEncryptionConfiguration).toEqual([
        { BucketKeyEnabled: true, ServerSideEncryptionByDefault: { SSEAlgorithm: "aws:kms", KMSMasterKeyID: KEY } },
      ]);
      for (const step of STEPS) {
        expect(grants(step).filter(({ action }) => action.startsWith("kms:"))).toEqual(
          ["kms:Decrypt", "kms:GenerateDataKey"].map((action) => ({ action, resource: KEY })),
        );
      }
    });

    test("let only the planner read the input buckets, and nobody write to them", () => {
      expect(whoMay(changed, "s3:GetObject", "arn:aws:s3:::prices/2026.csv")).toEqual(["plan"]);
      expect(whoMay(changed, "s3:PutObject", "arn:aws:s3:::prices/runs/id/run.json")).toEqual([]);
      expect(whoMay(changed, "s3:GetObject", "arn:aws:s3:::others/2026.csv")).toEqual([]);
    });

    test("tell the topic how this workflow's own executions end, and leave its policy alone", () => {
      const [{ EventPattern, Targets }] = resolved("Events::Rule");
      expect(EventPattern.detail).toEqual({
        executionArn: [{ prefix: `${STATES}:execution:flow:` }],
        status: ["SUCCEEDED", "FAILED", "TIMED_OUT", "ABORTED"],
      });
      expect(Targets).toMatchObject([{ Arn: TOPIC, RoleArn: "NoticeEventsRole" }]);
      expect([grants("Notice"), all("SNS::TopicPolicy")]).toEqual([[{ action: "sns:Publish", resource: TOPIC }], []]);
    });

    test("give Athena tables whose columns are those of a run's files, in folders that the aggregator may write", () => {
      const tables = resolved("Glue::Table").map(({ TableInput }) => TableInput);
      expect(tables.map(({ Name }) => Name)).toEqual(["trajectories", "periods", "consumers"]);
      for (const { Name, StorageDescriptor, PartitionKeys, Parameters } of tables) {
        const [, ...stored] = parquetMetadata(new Uint8Array(encodeParquet(TABLES[Name].schema, [])).buffer).schema;
        const types = { DOUBLE: "double", INT32: "int", BYTE_ARRAY: "string" };
        expect(StorageDescriptor.Columns).toEqual(stored.map(({ name, type }) => ({ Name: name, Type: types[type] })));
        expect(PartitionKeys).toEqual([{ Name: "run", Type: "string" }]);
        expect(Parameters).toMatchObject({ "projection.enabled": "true", "projection.run.type": "injected" });
        const place = Parameters["storage.location.template"].replace(/\$\{run\}/, "id");
        expect(place).toBe(`s3://bucket/athena/${Name}/run=id/`);
        expect(whoMay(changed, "s3:PutObject", `${place.replace("s3://", "arn:aws:s3:::")}${Name}.parquet`)).toEqual([
          "aggregate",
        ]);
      }
    });
  });

  test("with a bucket of one's own, the stack makes none and leaves its policy alone", () => {
    const own = synthesize({ bucket: "our-own" });
    expect([...own.all("S3::Bucket"), ...own.all("S3::BucketPolicy")]).toEqual([]);
    expect(own.template.Outputs.BucketName.Value).toBe("our-own");
    expect(whoMay(own, "s3:PutObject", "arn:aws:s3:::our-own/runs/id/summary.csv")).toEqual(["aggregate"]);
    expect(whoMay(own, "s3:PutObject", "arn:aws:s3:::our-own/payroll.csv")).toEqual([]);
  });

  test.each([
    [{ concurrency: "0" }, "-c concurrency=0: it must be a whole number from 1 to 10,000."],
    [{ workerMemory: "2GB" }, "from 512 to 10,240"],
    [{ maxDollars: "$5" }, "a number from 0.01"],
    [{ logDays: "10" }, "one of 1, 3, 5, 7, 14"],
    [{ keepBucket: "no" }, "one of true, false"],
    [{ stackName: "my stack" }, "letters, digits and hyphens"],
    [{ concurency: "5" }, 'Did you mean "concurrency"?'],
    [{ plugin: "mine.mjs" }, 'Did you mean "plugins"?'],
    [{ encryptionKey: "alias/ours" }, "not an alias"],
    [{ tags: "energy" }, "team=energy"],
    [{ bucket: "our-own", resultDays: 5 }, "set the rules on your own bucket"],
    [{ plugins: "no-such-policy.mjs" }, "no-such-policy.mjs: no such file"],
  ])("%j is refused", (context, message) => expect(() => createStack(newApp(), context)).toThrow(message));

  describe("the construct", () => {
    const newStack = () => new Stack(newApp(), "ours");

    test.each([
      [{ maxDolars: 5 }, 'Did you mean "maxDollars"?'],
      [{ concurrency: 0.5 }, "FairVpp's concurrency=0.5: it must be a whole number"],
    ])("refuses %j", (props, message) => expect(() => new FairVpp(newStack(), "Studies", props)).toThrow(message));

    test("refuses a file that is not a policy", () => {
      const file = join(scratch(), "mine.mjs");
      writeFileSync(file, "export default 1;");
      expect(() => new FairVpp(newStack(), "Studies", { plugins: [file] })).toThrow("mine.mjs is not a policy");
    });

    test("has outputs that the command finds whatever its id, so a stack may have only one", () => {
      const stack = newStack();
      const { node } = new FairVpp(stack, "Studies");
      expect(stack.resolve(node.findChild("BucketName").logicalId)).toBe("BucketName");
      expect(() => new FairVpp(stack, "More")).toThrow("only one FairVpp");
    });
  });
}
