import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("init")
    .description("write a commented copy of the synthetic example study")
    .argument("<dir>", "the folder to write it in")
    .action(async (folder: string): Promise<void> => {
      const { copyExample } = await import("../../shared/study/example.ts");
      const study = await copyExample(folder);
      console.log(
        `Wrote ${study}, with a synthetic fleet and market beside it. Edit it, then pass it to "fairvpp run".`,
      );
    });
}
