import type { Command } from "commander";
import { counted } from "../shared/text/numbers.ts";
import { withMeterFlags } from "./common/flags.ts";

export function register(program: Command): void {
  const command = program
    .command("meter")
    .summary("turn meter exports into hourly readings")
    .description("Write each household's hourly kWh, import less export, just as estimate understands the files.")
    .argument("<meter...>", "meter exports as downloaded: tables, NEM12, Green Button XML, or zip archives of them")
    .requiredOption("--out <file>", "the CSV file to write");
  withMeterFlags(command).action(async (paths, flags) => {
    const { buildReadings } = await import("../shared/meter/build.ts");
    const { showProgress } = await import("./common/progress.ts");
    const built = await buildReadings(paths, { ...flags, progress: showProgress("Reading") });
    const lines = [
      `Wrote ${counted(built.hours, "hour")} of ${counted(built.households, "household")} to ${flags.out}, from ${built.first} to ${built.last}.`,
      ...built.notes,
      ...(built.synthetic ? ["Made from synthetic data, and labelled so."] : []),
    ];
    console.log(lines.join("\n"));
  });
}
