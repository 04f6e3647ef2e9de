import { InputError } from "../model/errors.ts";
import { RUN_ID, STACK_NAME } from "./deployment.ts";

export interface StackOptions {
  /** The deployed stack's name. Default: `fairvpp`. */
  stack?: string;
}

export interface CloudOptions extends StackOptions {
  /** Run on AWS and download the results. */
  cloud?: boolean;
  /** Return once the run has started. `fetchRun` downloads it later. */
  detach?: boolean;
  /** Go ahead although the run is likely to cost more than $5. */
  yes?: boolean;
}

export interface FetchOptions extends StackOptions {
  /** The folder for the results. Default: `study-RUN`. */
  out?: string;
  /** Replace a different run in the folder. */
  overwrite?: boolean;
}

function checkName(given: unknown, pattern: RegExp, expected: string): void {
  if (typeof given !== "string" || !pattern.test(given))
    throw new InputError(`${JSON.stringify(given)} is not ${expected}.`);
}

export function checkRunId(run: unknown): asserts run is string {
  checkName(run, RUN_ID, "a run's id, which is 12 digits and letters from a to f");
}

export function checkStackName(stack: unknown): void {
  checkName(stack, STACK_NAME, "a stack's name, which is a letter, then letters, digits and hyphens");
}

export function checkCloudOptions(options: CloudOptions & { workers?: number }): void {
  const stray = (["detach", "yes", "stack"] as const).find((name) => options[name] && !options.cloud);
  if (stray) throw new InputError(`--${stray} is for a run in the cloud. Add --cloud, or leave it out.`);
  if (options.stack !== undefined) checkStackName(options.stack);
  if (options.cloud && options.workers) {
    throw new InputError(
      "--workers counts threads on this machine. In the cloud, deploy with -c concurrency=N instead.",
    );
  }
}
