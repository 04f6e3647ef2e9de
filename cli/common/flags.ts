import { type Command, InvalidArgumentError, Option } from "commander";
import { INFINITE, type Range } from "../../shared/model/ranges.ts";

/** A parser for a numeric flag. */
export function numberOption({ expected, accepts }: Range): (text: string) => number {
  return (text) => {
    const value = INFINITE.test(text) ? Number.POSITIVE_INFINITY : Number(text.trim() || Number.NaN);
    if (/^-?\d+,\d+$/.test(text)) throw new InvalidArgumentError("Write it with a decimal point, and no other mark.");
    if (Number.isNaN(value) || !accepts(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}

/** A parser for a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the flags that settle a table's form, named as the table reader's options are. */
export function withTableFlags(command: Command, { dates }: { dates: boolean }): Command {
  command
    .optionsGroup("Where a file leaves its form open:")
    .addOption(new Option("--decimal <mark>", "the decimal mark in numbers such as 1,234").choices([".", ","]))
    .option("--encoding <name>", "the code page of text that is not Unicode, such as windows-1251")
    .option("--sheet <name>", "the sheet of a workbook");
  const order = new Option("--date-order <order>", "day or month first in dates such as 03/04/2025");
  return dates ? command.addOption(order.choices(["dmy", "mdy"])) : command;
}

/** Adds the flags that say what a time means and which rows to keep, which `market` and the meter commands share. */
export function withSeriesFlags(command: Command, timeZone: string): Command {
  const stamp = new Option("--stamp <end>", "what a time marks, where the file does not say (default: start)");
  return command
    .option("--time-zone <name>", timeZone)
    .addOption(stamp.choices(["start", "end"]))
    .option("--where <column=value>", "keep matching rows of the files that have the column; may be repeated", collect);
}

/** Adds every flag of `MeterFileOptions`. A command's own flags go before it. */
export function withMeterFlags(command: Command): Command {
  withSeriesFlags(command.optionsGroup("Reading the meter files:"), "the homes' local time, such as Europe/Oslo")
    .option("--ids <file>", "keep the households listed in this table")
    .option("--unit <unit>", "kWh, Wh, kW or W, where the file does not say (default: kWh)")
    .option("--cumulative", "the readings are running totals")
    .option("--no-cumulative", "they are not, though they look so")
    .optionsGroup("Where columns are not recognised:")
    .option("--id-column <name>", "the household")
    .option("--time-column <name>", "the time of the reading")
    .option("--consumption-column <name>", "the reading")
    .option("--price-column <name>", "the incentive per kWh in event hours, empty in others")
    .option("--signal-column <name>", "marks further event days, which are no baseline")
    .option("--temperature-column <name>", "the outdoor temperature");
  return withTableFlags(command, { dates: true });
}
