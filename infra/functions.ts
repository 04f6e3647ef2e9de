import { join } from "node:path";
import { Duration, RemovalPolicy, type Stack, Stage, Validations } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { EXECUTIONS, LAMBDA, runFolder } from "../shared/cloud/deployment.ts";
import { INPUTS, MANIFEST, RESULTS, SHARDS } from "../shared/sweep/layout.ts";
import { bundle, type Step } from "./bundle.ts";
import { capacityJson, type StackSettings } from "./settings.ts";

const inRuns = (...keys: string[]): string[] => keys.map((key) => runFolder("*") + key);
const STUDY = inRuns(MANIFEST, INPUTS.fleet, INPUTS.market);
const ALL_SHARDS = inRuns(`${SHARDS}*`);

/** Without the right to list, S3 answers "access denied" for a missing key; the aggregator must tell the two apart. */
const RIGHTS: Record<Step, { read: string[]; write: string[]; list: boolean }> = {
  // A study may name any object in the bucket as an input.
  plan: { read: ["*"], write: [...STUDY, ...inRuns(INPUTS.study), `${EXECUTIONS}*`], list: true },
  simulate: { read: STUDY, write: ALL_SHARDS, list: false },
  aggregate: { read: [...STUDY, ...ALL_SHARDS], write: inRuns(...Object.values(RESULTS)), list: true },
};

export function createFunction(stack: Stack, step: Step, bucket: IBucket, settings: StackSettings): Lambda {
  const scope = new Construct(stack, step);
  const logGroup = new LogGroup(scope, "Logs", { retention: settings.logDays, removalPolicy: RemovalPolicy.DESTROY });
  // The default role may write to every log group in the account.
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);

  const { read, write, list } = RIGHTS[step];
  const allow = (action: string, resources: string[]): void => {
    role.addToPolicy(new PolicyStatement({ actions: [action], resources }));
  };
  allow(
    "s3:GetObject",
    read.map((key) => bucket.arnForObjects(key)),
  );
  allow(
    "s3:PutObject",
    write.map((key) => bucket.arnForObjects(key)),
  );
  if (list) allow("s3:ListBucket", [bucket.bucketArn]);
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Keys hold a run's id, a shard's number or a user's file name, which are not known at deployment.",
  });

  Validations.of(scope).acknowledge({
    id: "AwsSolutions-L1",
    reason: "Node 24 is a supported long-term release, which the emulators run too.",
  });

  return new Lambda(scope, "Function", {
    description: `fairvpp: ${step}`,
    code: Code.fromAsset(bundle(step, join(Stage.of(stack)?.outdir as string, "functions", step))),
    handler: "index.handler",
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    memorySize: step === "simulate" ? settings.workerMemory : settings.aggregatorMemory,
    timeout: Duration.seconds(LAMBDA.seconds),
    environment: { BUCKET: bucket.bucketName, CAPACITY: capacityJson(settings) },
    role,
    logGroup,
  });
}
