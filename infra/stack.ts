import { type App, CfnOutput, Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { EXECUTIONS, OUTPUTS, RUNS } from "../shared/cloud/deployment.ts";
import { ENGINE_VERSION } from "../shared/sweep/manifest.ts";
import { createFunction } from "./functions.ts";
import { capacityJson, type StackSettings } from "./settings.ts";
import { createWorkflow } from "./workflow.ts";

function createBucket(stack: Stack, { keepBucket, resultDays }: StackSettings): Bucket {
  // Only what fairvpp wrote expires, never the user's own uploads.
  const ownFolders = [RUNS, EXECUTIONS];
  const bucket = new Bucket(stack, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: keepBucket ? RemovalPolicy.RETAIN : RemovalPolicy.DESTROY,
    autoDeleteObjects: !keepBucket,
    lifecycleRules: resultDays ? ownFolders.map((prefix) => ({ prefix, expiration: Duration.days(resultDays) })) : [],
  });
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason:
      "Access logs need a second bucket that outlives the stack. An account that audits reads can use CloudTrail.",
  });
  return bucket;
}

export function createStack(app: App, settings: StackSettings): Stack {
  const stack = new Stack(app, settings.stackName, {
    description: "fairvpp: fair dispatch studies on Step Functions and Lambda",
  });
  const bucket = createBucket(stack, settings);
  const functions = {
    plan: createFunction(stack, "plan", bucket, settings),
    simulate: createFunction(stack, "simulate", bucket, settings),
    aggregate: createFunction(stack, "aggregate", bucket, settings),
  };
  const workflow = createWorkflow(stack, functions, settings.concurrency);

  new CfnOutput(stack, OUTPUTS.bucket, { value: bucket.bucketName });
  new CfnOutput(stack, OUTPUTS.stateMachine, { value: workflow.stateMachineArn });
  new CfnOutput(stack, OUTPUTS.capacity, { value: capacityJson(settings) });
  new CfnOutput(stack, OUTPUTS.engine, { value: String(ENGINE_VERSION) });
  return stack;
}
