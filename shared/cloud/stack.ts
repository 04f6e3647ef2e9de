import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { SFNClient } from "@aws-sdk/client-sfn";
import { messageOf, RunError } from "../model/errors.ts";
import { type Bucket, openBucket, s3Store } from "../stores/s3.ts";
import type { Store } from "../stores/store.ts";
import type { PluginRecord } from "../verdict/results.ts";
import { explainAwsError } from "./aws-errors.ts";
import { type Capacity, DEFAULT_STACK, OUTPUTS, runFolder } from "./deployment.ts";
import { checkStackName, type StackOptions } from "./options.ts";

/** A deployed stack, as its outputs describe it. */
export interface Stack {
  name: string;
  bucket: Bucket;
  workflow: { client: SFNClient; arn: string };
  capacity: Capacity;
  engine: number;
  plugins: PluginRecord[];
}

/** Those of the first release had neither limit. */
const UNLIMITED = { maxDollars: Number.POSITIVE_INFINITY, timeoutHours: Number.POSITIVE_INFINITY };

/** The region to give every client, or `undefined` to let the SDK find it. */
export function chosenRegion(): string | undefined {
  // The notice about Node 20 is for whoever chooses the SDK's version, not for our users.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  // The AWS CLI and the CDK read AWS_DEFAULT_REGION, so the stack may be there; the SDK does not.
  return process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || undefined;
}

async function findStack(name: string): Promise<Stack> {
  const region = chosenRegion();
  const config = { region, requestHandler: { connectionTimeout: 10_000, socketTimeout: 30_000 } };
  const formation = new CloudFormationClient(config);
  const place = await formation.config.region();

  const { Stacks: [found] = [] } = await formation
    .send(new DescribeStacksCommand({ StackName: name }))
    .catch((error) => {
      if (/does not exist/.test(messageOf(error))) return { Stacks: [] };
      throw error;
    });
  if (!found || found.StackStatus === "DELETE_COMPLETE") {
    throw new RunError(
      `There is no stack "${name}" in ${place}. Deploy it with "npx cdk deploy", or check --stack and AWS_REGION.`,
    );
  }
  const output = (key: string, fallback?: string): string => {
    const value = found.Outputs?.find(({ OutputKey }) => OutputKey === key)?.OutputValue ?? fallback;
    if (value) return value;
    throw new RunError(
      `The stack "${name}" in ${place} (${found.StackStatus}) has no output ${key}. Let "npx cdk deploy" finish, or check --stack.`,
    );
  };
  return {
    name,
    bucket: openBucket(output(OUTPUTS.bucket), region),
    // Polled for as long as a run lasts, so it gets more tries than the usual three.
    workflow: { client: new SFNClient({ ...config, maxAttempts: 6 }), arn: output(OUTPUTS.stateMachine) },
    capacity: { ...UNLIMITED, ...JSON.parse(output(OUTPUTS.capacity)) },
    engine: Number(output(OUTPUTS.engine)),
    plugins: JSON.parse(output(OUTPUTS.plugins, "[]")),
  };
}

/** Does some work with the stack, and turns whatever AWS objects to into one line. */
export async function withStack<Result>(
  { stack = DEFAULT_STACK }: StackOptions,
  work: (stack: Stack) => Promise<Result>,
): Promise<Result> {
  checkStackName(stack);
  try {
    return await work(await findStack(stack));
  } catch (error) {
    throw explainAwsError(error);
  }
}

export function runStore({ bucket }: Stack, run: string): Store {
  return s3Store(bucket, runFolder(run));
}
