import { basename, dirname, join } from "node:path";
import { type Command, Option } from "commander";
import { WORKERS } from "../shared/model/ranges.ts";
import { shellWord } from "../shared/text/words.ts";
import { collect, numberOption, withMeterFlags } from "./common/flags.ts";

export function register(program: Command): void {
  const command = program
    .command("estimate")
    .summary("estimate a fleet from meter readings")
    .description(
      "Find whether households respond, build a habit and tire, and estimate each one's cost, capacity and rho.",
    )
    .argument("<meter...>", "tables of readings, and perhaps a tariff of time and price")
    .requiredOption("--out <file>", "the fleet's CSV file; a page, a study and other tables go beside it")
    .option("--events <file>", "a calendar of start and end, and perhaps id, price and requested; or a tariff")
    .option("--control <file>", "the households that were never called")
    .option("--holidays <dates>", "days off, such as 2020-12-25,2021-01-01", collect)
    .addOption(
      new Option("--method <name>", "fit the model, or use the paper's estimators")
        .choices(["model", "paper"])
        .default("model"),
    )
    .option("--workers <n>", "threads to use (default: one for each core)", numberOption(WORKERS));
  withMeterFlags(command).action(async (paths, flags) => {
    const { estimateFleet } = await import("../shared/estimate/estimate-fleet.ts");
    const { showProgress } = await import("./common/progress.ts");
    const { lines, files } = await estimateFleet(paths, { ...flags, note: console.error, progress: showProgress });
    const { fleet, ...others } = files;
    const beside = Object.values(others).flatMap((path) => (path ? basename(path) : []));
    console.log([...lines, `Wrote ${fleet}, and beside it ${beside.join(", ")}.`].join("\n"));
    if (!files.study) return;
    console.log(`Next, make the market and run the study:
  fairvpp market --price PRICE --load LOAD --fleet ${shellWord(fleet)} --out ${shellWord(join(dirname(fleet), "market.csv"))}
  fairvpp run ${shellWord(files.study)}`);
  });
}
