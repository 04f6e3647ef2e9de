#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { codeOf, InputError, messageOf } from "../shared/model/errors.ts";
import { printable } from "../shared/text/words.ts";
import * as cancel from "./cancel.ts";
import * as compare from "./compare.ts";
import * as deleteRun from "./delete.ts";
import * as dispatch from "./dispatch.ts";
import * as estimate from "./estimate.ts";
import * as explore from "./explore.ts";
import * as fetchRun from "./fetch.ts";
import * as fleet from "./fleet.ts";
import * as init from "./init.ts";
import * as market from "./market.ts";
import * as meter from "./meter.ts";
import * as report from "./report.ts";
import * as run from "./run.ts";
import * as runs from "./runs.ts";
import * as season from "./season.ts";
import * as status from "./status.ts";

const program = new Command("fairvpp")
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

const TASKS = {
  "Prepare your data:": [meter, estimate, fleet, market],
  "Choose a policy:": [init, run, explore, compare, report],
  "Carry it out:": [season, dispatch],
  "Manage runs in the cloud:": [runs, status, fetchRun, cancel, deleteRun],
};
for (const [task, commands] of Object.entries(TASKS)) {
  program.commandsGroup(task);
  for (const command of commands) command.register(program);
}
program.commandsGroup("Help:").helpCommand(true);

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
    console.error(
      process.env.FAIRVPP_DEBUG ? error : `error: ${messageOf(error).split("\n").map(printable).join("\n")}`,
    );
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
