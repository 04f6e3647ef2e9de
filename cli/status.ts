import type { Command } from "commander";
import { runArgument, type StackFlags, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("status")
    .summary("say how a run in the cloud is doing")
    .description("Say how a run in the cloud is doing. Exits with 1 if it failed.")
    .addArgument(runArgument())
    .addOption(stackOption())
    .action(async (run: string, flags: StackFlags): Promise<void> => {
      const { showStatus } = await import("./cloud/manage.ts");
      await showStatus(run, flags);
    });
}
