import type { Command } from "commander";
import type { StackOptions } from "../shared/cloud/options.ts";
import { runArgument, stackOption } from "./cloud/flags.ts";

export function register(program: Command): void {
  program
    .command("delete")
    .summary("delete a run and its household data from the cloud")
    .description("Delete a run's inputs, shards and results from the stack's bucket, for good. It asks first.")
    .addArgument(runArgument())
    .option("--yes", "do not ask")
    .addOption(stackOption())
    .action(async (run: string, { stack, yes }: StackOptions & { yes?: boolean }): Promise<void> => {
      const [{ deleteRun }, { confirm }] = await Promise.all([
        import("../shared/cloud/api.ts"),
        import("./cloud/confirm.ts"),
      ]);
      await deleteRun(run, { stack, confirm: yes ? undefined : (what) => confirm(what, "Nothing was deleted.") });
      console.log(`Run ${run} is deleted. Files that you uploaded yourself, and folders that you fetched, are not.`);
    });
}
