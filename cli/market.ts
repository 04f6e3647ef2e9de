import { type Command, Option } from "commander";
import { POSITIVE } from "../shared/model/ranges.ts";
import { dayOption, hoursOption, numberOption, withTableFlags } from "./common/flags.ts";

const positive = numberOption(POSITIVE);

export function register(program: Command): void {
  const command = program
    .command("market")
    .summary("turn price and load exports into a market")
    .description("Turn price and load exports (ENTSO-E, NYISO, or any table of time and value) into hourly events.")
    .requiredOption("--price <file...>", "wholesale prices")
    .requiredOption("--load <file...>", "system load")
    .option("--fleet <file>", "the fleet whose total capacity sizes the required energy")
    .addOption(new Option("--capacity <kwh>", "that total, in place of --fleet").argParser(positive).conflicts("fleet"))
    .requiredOption("--out <file>", "the CSV file to write")
    .option("--zone <zone>", "the bidding or load zone, where files have several")
    .option("--time-zone <name>", "the market's local time, such as Europe/Oslo (default: what the files say)")
    .option("--from <date>", "the first day, in local time", dayOption)
    .option("--to <date>", "the last day, in local time", dayOption)
    .option("--hours <range>", "the hours at which events start, such as 7-21, both ends included", hoursOption)
    .option("--weekdays", "leave out Saturdays and Sundays")
    .option("--price-scale <factor>", "turns a wholesale price into money per kWh of response", positive, 1)
    .option("--demand-at-median <share>", "required energy at the median load, as a share of capacity", positive, 0.75)
    .option("--demand-at-p95 <share>", "the same at the load's 95th percentile", positive, 1)
    .optionsGroup("Where columns are not recognised:")
    .option("--time-column <name>", "the start of each reading")
    .option("--price-column <name>", "the price")
    .option("--load-column <name>", "the load");
  withTableFlags(command, { dates: true }).action(async (flags) => {
    const { market } = await import("../shared/market/build.ts");
    await market(flags);
  });
}
