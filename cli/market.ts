import { type Command, Option } from "commander";
import { DEFAULT_SCALES } from "../shared/market/options.ts";
import { POSITIVE } from "../shared/model/ranges.ts";
import { counted, rounded } from "../shared/text/numbers.ts";
import { numberOption, withSeriesFlags, withTableFlags } from "./common/flags.ts";

const positive = numberOption(POSITIVE);

export function register(program: Command): void {
  const command = program
    .command("market")
    .summary("turn price and load exports into a market")
    .description(
      "Turn price and load exports (an operator's files as downloaded, or any table of time and value) into hourly events.",
    )
    .requiredOption("--price <file...>", "wholesale prices")
    .requiredOption("--load <file...>", "system load")
    .option("--fleet <file>", "the fleet whose total capacity sizes the required energy")
    .addOption(new Option("--capacity <kwh>", "that total, in place of --fleet").argParser(positive).conflicts("fleet"))
    .requiredOption("--out <file>", "the CSV file to write")
    .option("--zone <zone>", "the bidding or load zone, where files have several")
    .option("--from <date>", "the first day, in local time")
    .option("--to <date>", "the last day, in local time")
    .option("--hours <range>", "the hours at which events start, such as 7-21, both ends included")
    .option("--weekdays", "leave out Saturdays and Sundays")
    .option(
      "--price-scale <factor>",
      "turns a wholesale price into money per kWh of response",
      positive,
      DEFAULT_SCALES.priceScale,
    )
    .option(
      "--demand-at-median <share>",
      "required energy at the median load, as a share of capacity",
      positive,
      DEFAULT_SCALES.demandAtMedian,
    )
    .option("--demand-at-p95 <share>", "the same at the load's 95th percentile", positive, DEFAULT_SCALES.demandAtP95);
  withSeriesFlags(command, "the market's local time, such as Europe/Oslo (default: what the files say)")
    .optionsGroup("Where columns are not recognised:")
    .option("--time-column <name>", "the time of each reading")
    .option("--price-column <name>", "the price")
    .option("--load-column <name>", "the load");
  withTableFlags(command, { dates: true }).action(async (flags) => {
    const [{ buildMarket }, { droppedLine }, { extent, median }] = await Promise.all([
      import("../shared/market/build.ts"),
      import("../shared/market/join.ts"),
      import("d3-array"),
    ]);
    const { events, dropped, notes, capacity, localTime, synthetic } = await buildMarket(flags);
    const rangeOf = (key: "price" | "demand"): string => {
      const values = events.map((event) => event[key]);
      const [middle, least, most] = [median(values), ...extent(values)].map((value = 0) => rounded(value, 4));
      return `median ${middle}, from ${least} to ${most}`;
    };
    const lines = [
      `Wrote ${counted(events.length, "hour")} to ${flags.out}, from ${events[0].time} to ${events.at(-1)?.time}.`,
      droppedLine(dropped),
      ...notes.price.map((note) => `Price from  ${note}`),
      ...notes.load.map((note) => `Load from   ${note}`),
      `Price:      times ${flags.priceScale}; ${rangeOf("price")}`,
      `Demand:     ${rangeOf("demand")} kWh, for a capacity of ${rounded(capacity)} kWh`,
      `Local time: ${localTime}`,
      ...(synthetic ? ["Made from synthetic data, and labelled so."] : []),
    ];
    console.log(lines.join("\n"));
  });
}
