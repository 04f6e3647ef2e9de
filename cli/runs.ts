import type { Command } from "commander";
import type { StackOptions } from "../shared/cloud/options.ts";
import { stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("runs")
    .summary("list the runs in the cloud")
    .description("List the runs in the stack's bucket with their state, from the latest to start.")
    .addOption(stackOption())
    .action(async (flags: StackOptions): Promise<void> => {
      const [{ listRuns }, { runsTable }] = await Promise.all([
        import("../shared/cloud/api.ts"),
        import("./cloud/messages.ts"),
      ]);
      const runs = await listRuns(flags);
      if (runs.length > 0) console.log(runsTable(runs).join("\n"));
      else console.log('The stack has no runs. "fairvpp run --cloud" starts one.');
    });
}
