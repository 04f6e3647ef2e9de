import type { IKey } from "aws-cdk-lib/aws-kms";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib/core";
import type { Construct } from "constructs";
import { ATHENA, EXECUTIONS, RUNS } from "../shared/cloud/deployment.ts";
import type { PlainSettings } from "./settings.ts";

export function createBucket(
  scope: Construct,
  { keepBucket, resultDays }: PlainSettings,
  encryptionKey?: IKey,
): Bucket {
  // Only what fairvpp wrote expires, never the user's own uploads.
  const ownFolders = [RUNS, EXECUTIONS, ATHENA];
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    // Without a bucket key, every shard would be a billed request to KMS.
    ...(encryptionKey
      ? { encryption: BucketEncryption.KMS, encryptionKey, bucketKeyEnabled: true }
      : { encryption: BucketEncryption.S3_MANAGED }),
    enforceSSL: true,
    // A first deployment that fails takes its empty bucket with it.
    removalPolicy: keepBucket ? RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE : RemovalPolicy.DESTROY,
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
