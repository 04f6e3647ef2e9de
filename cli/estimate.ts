import { type Command, InvalidArgumentError } from "commander";
import type { Condition } from "../shared/meter/selection.ts";
import { dayOption, withTableFlags } from "./common/flags.ts";

function addDays(text: string, earlier: number[] = []): number[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .filter((part) => part.trim() !== "")
      .map(dayOption),
  ];
}

function addCondition(text: string, earlier: Condition[] = []): Condition[] {
  const [, column, value] = /^([^=!<>]+)==?(.*)$/s.exec(text) ?? [];
  if (column === undefined) throw new InvalidArgumentError("It must be COLUMN=VALUE, such as Phase=2.");
  return [...earlier, { column: column.trim(), value }];
}

export function register(program: Command): void {
  const command = program
    .command("estimate")
    .summary("estimate a fleet from meter readings")
    .description("Estimate each household's cost, capacity and rho, and the fleet's eta, from meter readings.")
    .argument("<meter...>", "tables with a row for each household and time, in any order, plain or gzipped")
    .requiredOption("--out <file>", "the fleet's CSV file; a household table, a summary and a page go beside it")
    .option("--holidays <dates>", "days that are no baseline, such as 2020-12-25,2021-01-01", addDays)
    .option("--ids <file>", "keep the households listed in this table")
    .option(
      "--where <column=value>",
      "keep matching rows of the meter files and of --ids; may be repeated",
      addCondition,
    )
    .optionsGroup("Where columns are not named as in iFlex:")
    .option("--id-column <name>", "the household")
    .option("--time-column <name>", "the start of the reading")
    .option("--consumption-column <name>", "kWh in the reading")
    .option("--price-column <name>", "the incentive per kWh in event hours, empty in others")
    .option("--signal-column <name>", "optional: marks further event days, which are no baseline")
    .option("--temperature-column <name>", "optional: removed from the reinforcement figure");
  withTableFlags(command, { dates: true }).action(async (paths, flags) => {
    const { estimate } = await import("../shared/estimate/estimate-fleet.ts");
    const { showProgress } = await import("./common/progress.ts");
    await estimate(paths, { ...flags, progress: showProgress("Reading") });
  });
}
