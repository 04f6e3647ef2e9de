import type { Command } from "commander";
import { runArgument, type StackFlags, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("cancel")
    .summary("stop a run in the cloud")
    .description("Stop a run in the cloud. Its finished shards are kept, so running the study again resumes it.")
    .addArgument(runArgument())
    .addOption(stackOption())
    .action(async (run: string, flags: StackFlags): Promise<void> => {
      const { cancelRun } = await import("./cloud/manage.ts");
      await cancelRun(run, flags);
    });
}
