import type { Command } from "commander";
import type { StackOptions } from "../shared/cloud/options.ts";
import { runArgument, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("cancel")
    .summary("stop a run in the cloud")
    .description("Stop a run in the cloud. Its finished shards are kept, so running the study again resumes it.")
    .addArgument(runArgument())
    .addOption(stackOption())
    .action(async (run: string, flags: StackOptions): Promise<void> => {
      const [{ cancelRun }, { whyUnfinished }] = await Promise.all([
        import("../shared/cloud/api.ts"),
        import("../shared/cloud/state.ts"),
      ]);
      const { stopped, state } = await cancelRun(run, flags);
      console.log(
        stopped
          ? `${whyUnfinished(run, { state: "cancelled" })} Shards that have begun run to their end.`
          : `Run ${run} is not running (${state}), so there was nothing to cancel.`,
      );
    });
}
