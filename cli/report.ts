import type { Command } from "commander";
import type { ReportOptions } from "../shared/runs/report.ts";

export function register(program: Command): void {
  program
    .command("report")
    .description("draw a finished run's page again, and print its decision")
    .argument("<run>", "the run's folder")
    .option("--out <page>", "the page to write (default: report.html in the run's folder)")
    .action(async (folder: string, options: ReportOptions): Promise<void> => {
      const page = await (await import("../shared/runs/report.ts")).reportRun(folder, options);
      await (await import("./common/outcome.ts")).showOutcome(folder, page);
    });
}
