import type { Command } from "commander";
import type { StackOptions } from "../shared/cloud/options.ts";
import { runArgument, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("status")
    .summary("say how a run in the cloud is doing")
    .description("Say how a run in the cloud is doing. Exits with 1 if it failed.")
    .addArgument(runArgument())
    .addOption(stackOption())
    .action(async (run: string, flags: StackOptions): Promise<void> => {
      const [{ runStatus }, { statusLines }] = await Promise.all([
        import("../shared/cloud/api.ts"),
        import("./cloud/messages.ts"),
      ]);
      const status = await runStatus(run, flags);
      console.log(statusLines(run, status, flags).join("\n"));
      if (status.state === "failed") process.exitCode = 1;
    });
}
