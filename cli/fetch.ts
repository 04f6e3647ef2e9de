import type { Command } from "commander";
import type { FetchOptions } from "../shared/cloud/options.ts";
import { runArgument, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("fetch")
    .summary("download a finished run from the cloud")
    .description("Download a finished run from the cloud, as the folder that a local run would have written.")
    .addArgument(runArgument())
    .option("--out <dir>", "the folder for the results (default: study-RUN)")
    .option("--overwrite", "replace a different run in the folder")
    .addOption(stackOption())
    .action(async (run: string, flags: FetchOptions): Promise<void> => {
      const [{ fetchRun }, { watching }, { showOutcome }] = await Promise.all([
        import("../shared/cloud/api.ts"),
        import("./cloud/watch.ts"),
        import("./common/outcome.ts"),
      ]);
      const { folder } = await watching(flags, "Nothing was fetched.", (onEvent) =>
        fetchRun(run, { ...flags, onEvent }),
      );
      await showOutcome(folder);
    });
}
