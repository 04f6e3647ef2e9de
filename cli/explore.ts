import type { Command } from "commander";
import type { ExploreOptions } from "../shared/explore/explore.ts";
import { collect } from "./common/flags.ts";

export function register(program: Command): void {
  program
    .command("explore")
    .summary("write a page with sliders, to try policies and rules by hand")
    .description("Write one offline page that simulates a study in the browser as you move its sliders.")
    .argument("[study]", "a YAML or JSON study (default: the bundled, synthetic example)")
    .requiredOption("--out <page>", "the HTML file to write")
    .option("--set <key=value>", "change a study key, as in --set shortfallPenalty=20; may be repeated", collect)
    .action(async (study: string | undefined, flags: ExploreOptions): Promise<void> => {
      const { exploreStudy } = await import("../shared/explore/explore.ts");
      const { page, notes } = await exploreStudy(study, flags);
      for (const note of notes) console.log(note);
      console.log(`Open ${page} in a browser. It holds the fleet's numbers, without ids, so mind whom you give it to.`);
    });
}
