import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { CfnOutput, Stack, Tags } from "aws-cdk-lib/core";
import { Construct } from "constructs";
import { OUTPUTS } from "../shared/cloud/deployment.ts";
import { InputError } from "../shared/model/errors.ts";
import { ENGINE_VERSION } from "../shared/sweep/manifest.ts";
import { createBucket } from "./bucket.ts";
import { withCode } from "./code.ts";
import { createFunctions } from "./functions.ts";
import { createNotice } from "./notice.ts";
import { capacityJson, misspelt, PLAIN_SETTINGS, type PlainSettings, readSettings } from "./settings.ts";
import { createTables } from "./tables.ts";
import { createWorkflow } from "./workflow.ts";

export interface FairVppProps extends Partial<PlainSettings> {
  /** Where runs are kept, under `runs/`, `executions/` and `athena/`. Default: a new, private bucket. */
  bucket?: IBucket;
  /** Encrypts the new bucket. With a `bucket` of your own, the key that it is encrypted with already. */
  encryptionKey?: IKey;
  /** Other buckets from which an execution's `study` may take its inputs. */
  inputBuckets?: IBucket[];
  /** The files of policies of your own. They are read now, and no others can run on this stack. */
  plugins?: string[];
  /** Is told when an execution finishes, fails, times out or is cancelled. */
  topic?: ITopic;
  /** For every resource that takes tags. */
  tags?: Record<string, string>;
}

const PROPS = [...Object.keys(PLAIN_SETTINGS), "bucket", "encryptionKey", "inputBuckets", "plugins", "topic", "tags"];

function checkProps(props: FairVppProps): void {
  const unknown = Object.keys(props).find((key) => !PROPS.includes(key));
  if (unknown) {
    const meant = misspelt(unknown, PROPS);
    const remedy = meant ? `Did you mean "${meant}"?` : `Its props are ${PROPS.join(", ")}.`;
    throw new InputError(`FairVpp has no prop "${unknown}". ${remedy}`);
  }
  if (props.bucket && (props.resultDays !== undefined || props.keepBucket === false)) {
    throw new InputError(
      "resultDays and keepBucket are for the bucket that fairvpp makes. Leave them out, and set the rules on your own bucket.",
    );
  }
}

/** All that `fairvpp run --cloud` needs. The command finds it by its stack's outputs, so a stack can have only one. */
export class FairVpp extends Construct {
  readonly bucket: IBucket;
  readonly workflow: StateMachine;

  constructor(scope: Construct, id: string, props: FairVppProps = {}) {
    super(scope, id);
    if (
      Stack.of(this)
        .node.findAll()
        .some((other) => other !== this && other instanceof FairVpp)
    ) {
      throw new InputError("A stack can have only one FairVpp. Give each a stack of its own.");
    }
    checkProps(props);
    const settings = readSettings(PLAIN_SETTINGS, props, "FairVpp's");
    const { inputBuckets = [], topic, tags = {} } = props;

    const bucket = props.bucket ?? createBucket(this, settings, props.encryptionKey);
    const storage = { bucket, key: props.encryptionKey ?? bucket.encryptionKey, inputBuckets };
    const { functions, plugins } = withCode(props.plugins ?? [], (code, plugins) => ({
      functions: createFunctions(this, code, storage, settings),
      plugins,
    }));
    this.bucket = bucket;
    this.workflow = createWorkflow(this, functions, settings.timeoutHours);
    if (topic) createNotice(this, this.workflow, topic);
    if (settings.glueDatabase) createTables(this, settings.glueDatabase, bucket);
    for (const [key, value] of Object.entries(tags)) Tags.of(this).add(key, value);

    const outputs = {
      [OUTPUTS.bucket]: bucket.bucketName,
      [OUTPUTS.stateMachine]: this.workflow.stateMachineArn,
      [OUTPUTS.capacity]: capacityJson(settings),
      [OUTPUTS.engine]: String(ENGINE_VERSION),
      [OUTPUTS.plugins]: JSON.stringify(plugins),
    };
    for (const [key, value] of Object.entries(outputs)) new CfnOutput(this, key, { value }).overrideLogicalId(key);
  }
}
