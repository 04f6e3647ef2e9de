/** The stack that `npx cdk deploy` makes in a clone: the construct, with its props taken from the CDK's context. */

import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { type App, Stack } from "aws-cdk-lib/core";
import { DEFAULT_STACK, STACK_NAME } from "../shared/cloud/deployment.ts";
import { InputError } from "../shared/model/errors.ts";
import { FairVpp } from "./fair-vpp.ts";
import { matching, misspelt, PLAIN_SETTINGS, readSettings, type Setting, type Settings } from "./settings.ts";

interface Names {
  stackName: string;
  bucket?: string;
  encryptionKey?: string;
  topic?: string;
  inputBuckets: string[];
  plugins: string[];
  tags: string[];
}

const BUCKET_NAME = /^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/;

/** A list in `cdk.json` reads as its items with commas between them. */
function listOf(pattern: RegExp, expected: string): Setting<string[]> {
  const parse = (text: string): string[] | undefined => {
    const items = text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean);
    return items.every((item) => pattern.test(item)) ? items : undefined;
  };
  return { fallback: [], expected: `${expected}, with commas between them`, parse };
}

const NAMES: Settings<Names> = {
  stackName: matching(STACK_NAME, "a letter, then letters, digits and hyphens", DEFAULT_STACK),
  bucket: matching(BUCKET_NAME, "a bucket's name", undefined),
  encryptionKey: matching(/^arn:[\w-]+:kms:[\w-]+:\d{12}:key\/[\w-]+$/, "a KMS key's ARN, not an alias", undefined),
  topic: matching(/^arn:[\w-]+:sns:[\w-]+:\d{12}:[\w-]+$/, "a standard SNS topic's ARN", undefined),
  inputBuckets: listOf(BUCKET_NAME, "buckets' names"),
  plugins: listOf(/./, "files"),
  tags: listOf(/^[^=]+=/, "pairs such as team=energy"),
};

export function createStack(app: App, context: Record<string, unknown>): Stack {
  // The context holds the CDK's own keys too, so only a near miss can be called a mistake.
  for (const key of Object.keys(context)) {
    const meant = misspelt(key, Object.keys({ ...PLAIN_SETTINGS, ...NAMES }));
    if (meant) throw new InputError(`-c ${key}: no such setting. Did you mean "${meant}"?`);
  }
  const plain = readSettings(PLAIN_SETTINGS, context, "-c");
  const { stackName, bucket, encryptionKey, topic, inputBuckets, plugins, tags } = readSettings(NAMES, context, "-c");
  const stack = new Stack(app, stackName, {
    description: "fairvpp: fair dispatch studies on Step Functions and Lambda",
  });

  // Logical ids leave out a scope named "Default", so they are those of the first release, whose stack updates in place.
  new FairVpp(stack, "Default", {
    ...plain,
    bucket: bucket ? Bucket.fromBucketName(stack, "OwnBucket", bucket) : undefined,
    encryptionKey: encryptionKey ? Key.fromKeyArn(stack, "Key", encryptionKey) : undefined,
    topic: topic ? Topic.fromTopicArn(stack, "Topic", topic) : undefined,
    inputBuckets: inputBuckets.map((name, index) => Bucket.fromBucketName(stack, `Inputs${index}`, name)),
    plugins,
    tags: Object.fromEntries(tags.map((pair) => pair.split(/=(.*)/s, 2))),
  });
  return stack;
}
