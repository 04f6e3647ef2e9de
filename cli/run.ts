import type { Command } from "commander";
import { ASK_ABOVE_DOLLARS } from "../shared/cloud/deployment.ts";
import { checkCloudOptions } from "../shared/cloud/options.ts";
import { WORKERS } from "../shared/model/ranges.ts";
import { stackOption } from "./cloud/flags.ts";
import { collect, numberOption } from "./common/flags.ts";
import type { RunFlags } from "./common/prepare-run.ts";

export function register(program: Command): void {
  program
    .command("run")
    .summary("run a study: the sweep over fairness level and engagement")
    .description("Run a study. The same command resumes one that was interrupted.")
    .argument("[study]", "a YAML or JSON study (default: the bundled, synthetic example)")
    .option("--out <dir>", "the folder for the results (default: named for the study and its hash)")
    .option("--workers <n>", "threads to use (default: one for each core)", numberOption(WORKERS))
    .option("--set <key=value>", "change a study key, as in --set alpha=0.2,0.5; may be repeated", collect)
    .option("--plugin <file>", "load a policy of your own, for the study's policies to name; may be repeated", collect)
    .option("--dry-run", "check the study, and give its size and likely time")
    .option("--overwrite", "replace a different run in the folder")
    .option("--cloud", "run on AWS and download the results; with --dry-run, give the likely cost too")
    .option("--detach", "with --cloud: start the run, print its id and return")
    .option("--yes", `with --cloud: do not ask before a run that is likely to cost more than $${ASK_ABOVE_DOLLARS}`)
    .addOption(stackOption())
    .action(async (study: string | undefined, flags: RunFlags): Promise<void> => {
      checkCloudOptions(flags);
      const { prepareRun } = await import("../shared/sweep/prepare.ts");
      const read = flags.cloud ? (await import("../shared/cloud/prepare.ts")).readPathOrAddress : undefined;
      const prepared = await prepareRun(study, { ...flags, plugins: flags.plugin, read });
      if (flags.cloud) return (await import("./cloud/run.ts")).runOnAws(prepared, flags);
      return (await import("./common/run-here.ts")).runHere(prepared, flags);
    });
}
