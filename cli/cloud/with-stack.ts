import { explainAwsError } from "../../shared/cloud/aws-errors.ts";
import { DEFAULT_STACK } from "../../shared/cloud/deployment.ts";
import { findStack, type Stack } from "../../shared/cloud/stack.ts";
import type { StackFlags } from "./flags.ts";

/** Does some work with the stack, and turns whatever AWS objects to into one line. */
export async function withStack<Result>(flags: StackFlags, work: (stack: Stack) => Promise<Result>): Promise<Result> {
  try {
    return await work(await findStack(flags.stack ?? DEFAULT_STACK));
  } catch (error) {
    throw explainAwsError(error);
  }
}
