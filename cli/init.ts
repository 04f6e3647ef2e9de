import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("init")
    .description("write example studies and practice files")
    .argument("<dir>", "the folder to write it in")
    .action(async (folder: string): Promise<void> => {
      const { writeExample } = await import("../shared/example/init.ts");
      const study = await writeExample(folder);
      console.log(
        `Wrote ${study}, with a synthetic fleet and market beside it. Edit it, then pass it to "fairvpp run".`,
      );
      console.log("Beside it, uncertain.yaml allows for what you do not know, and practice/ has synthetic raw files.");
    });
}
