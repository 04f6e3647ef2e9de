/** Reading and pricing a study for the cloud. The AWS SDK is loaded only if the study or the options call for it. */

import { InputError, messageOf } from "../model/errors.ts";
import type { PreparedRun } from "../sweep/prepare.ts";
import { type InputFile, readInputFile } from "../tables/input-file.ts";
import { admit } from "./admission.ts";
import { explainAwsError } from "./aws-errors.ts";
import { DEFAULT_CAPACITY } from "./deployment.ts";
import type { Offer } from "./events.ts";
import type { StackOptions } from "./options.ts";

/** As much as Node reads of a file on disk. */
const MOST_INPUT_MB = 2047;

/** With the user's own credentials, so that the study is checked and priced like any other. */
export async function readPathOrAddress(path: string): Promise<InputFile> {
  if (!path.startsWith("s3://")) return readInputFile(path);
  const [{ partsOf, readObject }, { openBucket }, { chosenRegion }] = await Promise.all([
    import("./inputs.ts"),
    import("../stores/s3.ts"),
    import("./stack.ts"),
  ]);
  const parts = partsOf(path);
  if (!parts) throw new InputError(`${path}: not the address of a file. Write it as s3://BUCKET/KEY.`);
  const remedy = "Drop the columns that the study does not use.";
  return readObject(openBucket(parts.bucket, chosenRegion()), parts.key, MOST_INPUT_MB, remedy).catch((error) => {
    throw explainAwsError(error);
  });
}

/** What the whole of a run would take. Only naming a stack makes this need AWS. */
export async function dryRun(prepared: PreparedRun, options: StackOptions): Promise<Offer> {
  if (options.stack) {
    const [{ withStack }, { offerOf }] = await Promise.all([import("./stack.ts"), import("./run.ts")]);
    return withStack(options, (stack) => offerOf(stack, prepared));
  }
  try {
    return {
      ...admit(prepared.study, DEFAULT_CAPACITY),
      capacity: DEFAULT_CAPACITY,
      workers: DEFAULT_CAPACITY.concurrency,
    };
  } catch (error) {
    throw new InputError(`${messageOf(error)} This is for the default settings; --stack NAME reads a stack's own.`);
  }
}
