import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { Architecture, type Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib/core";
import { Construct } from "constructs";
import { PARQUET_RESULTS, partitionFolder } from "../shared/cloud/athena.ts";
import { EXECUTIONS, LAMBDA, runFolder } from "../shared/cloud/deployment.ts";
import { MANIFEST, RESULTS, SHARDS } from "../shared/sweep/layout.ts";
import { capacityJson, type PlainSettings } from "./settings.ts";

export type Step = "plan" | "simulate" | "aggregate";

interface Storage {
  bucket: IBucket;
  key?: IKey;
  inputBuckets: IBucket[];
}

const inRuns = (...keys: string[]): string[] => keys.map((key) => runFolder("*") + key);
const STUDY = inRuns(MANIFEST, "inputs/*.parquet");
const ALL_SHARDS = inRuns(`${SHARDS}*`);
const COPIES = PARQUET_RESULTS.map((table) => partitionFolder(table, "*") + RESULTS[table]);

function grantRights(role: Role, step: Step, { bucket, key, inputBuckets }: Storage, hasTables: boolean): void {
  const { read, write } = {
    // A study may name any object in the bucket as an input.
    plan: { read: ["*"], write: [...inRuns(MANIFEST, "inputs/*"), `${EXECUTIONS}*`] },
    simulate: { read: STUDY, write: ALL_SHARDS },
    aggregate: {
      read: [...STUDY, ...ALL_SHARDS],
      write: [...inRuns(...Object.values(RESULTS)), ...(hasTables ? COPIES : [])],
    },
  }[step];
  const others = step === "plan" ? inputBuckets : [];
  const allow = (action: string, resources: string[]): void => {
    role.addToPolicy(new PolicyStatement({ actions: [action], resources }));
  };
  allow("s3:GetObject", [
    ...read.map((name) => bucket.arnForObjects(name)),
    ...others.map((other) => other.arnForObjects("*")),
  ]);
  allow(
    "s3:PutObject",
    write.map((name) => bucket.arnForObjects(name)),
  );
  // Without the right to list, S3 answers "access denied" for a missing key, and these two must tell which it is.
  if (step !== "simulate")
    allow(
      "s3:ListBucket",
      [bucket, ...others].map(({ bucketArn }) => bucketArn),
    );
  if (step === "plan") allow("lambda:GetAccountSettings", ["*"]);
  key?.grant(role, "kms:Decrypt", "kms:GenerateDataKey");
  for (const other of others) other.encryptionKey?.grantDecrypt(role);
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason:
      "Keys hold a run's id, a shard's number or a user's file name, which are not known at deployment. The account's quota is not a resource.",
  });
}

export function createFunctions(
  parent: Construct,
  code: Code,
  storage: Storage,
  settings: PlainSettings,
): Record<Step, Lambda> {
  const hasTables = settings.glueDatabase !== undefined;
  const ofStep: Record<Step, Record<string, string>> = {
    plan: { INPUT_BUCKETS: Stack.of(parent).toJsonString(storage.inputBuckets.map(({ bucketName }) => bucketName)) },
    simulate: {},
    aggregate: { COPY_FOR_ATHENA: String(hasTables) },
  };

  const create = (step: Step): Lambda => {
    const scope = new Construct(parent, step);
    const logGroup = new LogGroup(scope, "Logs", { retention: settings.logDays, removalPolicy: RemovalPolicy.DESTROY });
    // The default role may write to every log group in the account.
    const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    grantRights(role, step, storage, hasTables);
    Validations.of(scope).acknowledge({
      id: "AwsSolutions-L1",
      reason: "Node 24 is a supported long-term release, which the emulators run too.",
    });
    return new Lambda(scope, "Function", {
      description: `fairvpp: ${step}`,
      code,
      handler: `${step}.handler`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: step === "simulate" ? settings.workerMemory : settings.aggregatorMemory,
      timeout: Duration.seconds(LAMBDA.seconds),
      environment: { BUCKET: storage.bucket.bucketName, CAPACITY: capacityJson(settings), ...ofStep[step] },
      role,
      logGroup,
    });
  };
  return { plan: create("plan"), simulate: create("simulate"), aggregate: create("aggregate") };
}
