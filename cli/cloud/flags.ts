import { Argument, InvalidArgumentError, Option } from "commander";
import { DEFAULT_STACK, RUN_ID, STACK_NAME } from "../../shared/cloud/deployment.ts";

export interface StackFlags {
  stack?: string;
}

function matching(pattern: RegExp, expected: string): (text: string) => string {
  return (text) => {
    if (!pattern.test(text)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return text;
  };
}

export function stackOption(): Option {
  return new Option("--stack <name>", `the deployed stack (default: ${DEFAULT_STACK})`).argParser(
    matching(STACK_NAME, "a stack's name: a letter, then letters, digits and hyphens"),
  );
}

export function runArgument(): Argument {
  return new Argument("<run>", 'the id that "fairvpp run --cloud" printed').argParser(
    matching(RUN_ID, "a run's id: 12 digits and letters from a to f"),
  );
}
