#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { codeOf, InputError, messageOf } from "../shared/model/errors.ts";
import * as cancel from "./cancel.ts";
import * as dispatch from "./dispatch.ts";
import * as estimate from "./estimate.ts";
import * as fetchRun from "./fetch.ts";
import * as init from "./init.ts";
import * as market from "./market.ts";
import * as run from "./run.ts";
import * as status from "./status.ts";

const program = new Command("fairvpp")
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

for (const command of [run, init, estimate, market, dispatch, status, cancel, fetchRun]) command.register(program);

// A reader such as `head` may close the pipe early; that is no failure.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") process.exit(0);
  console.error(`error: Cannot write to standard output: ${messageOf(error)}`);
  process.exit(1);
});
// Nor should a run end because nobody reads its progress.
process.stderr.on("error", () => undefined);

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
