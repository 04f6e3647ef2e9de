import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("compare")
    .description("say what differs between two runs, and how the choice and the gains moved")
    .argument("<a>", "a finished run's folder")
    .argument("<b>", "the folder of the run to set against it")
    .action(async (a: string, b: string): Promise<void> => {
      const comparison = await (await import("../shared/runs/compare.ts")).compareRuns(a, b);
      const { terminalComparison } = await import("../shared/runs/comparison-words.ts");
      const { bold, terminalWidth } = await import("./common/outcome.ts");
      console.log(terminalComparison(comparison, [a, b], terminalWidth(), bold));
    });
}
