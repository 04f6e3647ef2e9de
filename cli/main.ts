#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { codeOf, InputError, messageOf } from "../shared/errors.ts";
import { register as registerDispatch } from "./commands/dispatch.ts";
import { register as registerEstimate } from "./commands/estimate.ts";
import { register as registerInit } from "./commands/init.ts";
import { register as registerMarket } from "./commands/market.ts";
import { register as registerRun } from "./commands/run.ts";

const program = new Command("fairvpp")
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

registerRun(program);
registerInit(program);
registerEstimate(program);
registerMarket(program);
registerDispatch(program);

// A reader such as `head` may close the pipe early; that is no failure.
process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(process.env.FAIRVPP_DEBUG ? error : `error: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
