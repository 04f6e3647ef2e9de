import { Argument, Option } from "commander";
import { DEFAULT_STACK } from "../../shared/cloud/deployment.ts";

export function stackOption(): Option {
  return new Option("--stack <name>", `the deployed stack (default: ${DEFAULT_STACK})`);
}

export function runArgument(): Argument {
  return new Argument("<run>", 'the id that "fairvpp run --cloud" printed, or that "fairvpp runs" lists');
}
