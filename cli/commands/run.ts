import type { Command } from "commander";
import { LIMITS } from "../../shared/limits.ts";
import { collect, numberOption } from "../options.ts";

export interface RunFlags {
  out?: string;
  workers?: number;
  set?: string[];
  dryRun?: boolean;
  overwrite?: boolean;
}

const workerCount = numberOption(
  `a whole number from 1 to ${LIMITS.workers}`,
  (count) => Number.isInteger(count) && count >= 1 && count <= LIMITS.workers,
);

export function register(program: Command): void {
  program
    .command("run")
    .summary("run a study: the sweep over fairness level and engagement")
    .description("Run a study. The same command resumes one that was interrupted.")
    .argument("[study]", "a YAML or JSON study (default: the bundled, synthetic example)")
    .option("--out <dir>", "the folder for the results (default: named for the study and its hash)")
    .option("--workers <n>", "threads to use (default: one for each core)", workerCount)
    .option("--set <key=value>", "change a study key, as in --set alpha=0.2,0.5; may be repeated", collect)
    .option("--dry-run", "check the study, and give its size and likely time")
    .option("--overwrite", "replace a different run in the folder")
    .action(async (study: string | undefined, flags: RunFlags): Promise<void> => {
      const { prepareRun } = await import("../run/prepare.ts");
      const prepared = await prepareRun(study, flags);
      const { runHere } = await import("../run/local.ts");
      await runHere(prepared, flags);
    });
}
