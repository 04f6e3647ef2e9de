import type { Command } from "commander";
import { runArgument, type StackFlags, stackOption } from "./cloud/flags.ts";

export interface FetchFlags extends StackFlags {
  out?: string;
  overwrite?: boolean;
}

export function register(program: Command): void {
  program
    .command("fetch")
    .summary("download a finished run from the cloud")
    .description("Download a finished run from the cloud, as the folder that a local run would have written.")
    .addArgument(runArgument())
    .option("--out <dir>", "the folder for the results (default: study-RUN)")
    .option("--overwrite", "replace a different run in the folder")
    .addOption(stackOption())
    .action(async (run: string, flags: FetchFlags): Promise<void> => {
      const { fetchRun } = await import("./cloud/manage.ts");
      await fetchRun(run, flags);
    });
}
