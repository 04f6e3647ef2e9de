import type { Command } from "commander";
import { LIMITS } from "../shared/model/limits.ts";
import { wholeBetween } from "../shared/model/ranges.ts";
import { amount, counted } from "../shared/text/numbers.ts";
import { printable } from "../shared/text/words.ts";
import { numberOption, withTableFlags } from "./common/flags.ts";

export function register(program: Command): void {
  const command = program
    .command("fleet")
    .summary("make a synthetic fleet from segments")
    .description('Make a synthetic fleet from segments such as "5,000 homes with heat pumps", without meter data.')
    .argument("<segments>", "a table of group, count, cost, capacity, rho and optionally cost_sd, capacity_sd, rho_sd")
    .requiredOption("--out <file>", "the CSV file to write")
    .option("--seed <number>", "pairs the values in another way", numberOption(wholeBetween(0, LIMITS.magnitude)), 1);
  withTableFlags(command, { dates: false }).action(async (segments, flags) => {
    const { buildFleet } = await import("../shared/fleet/build.ts");
    const fleet = await buildFleet(segments, { ...flags, setIn: "command" });
    const size = ({ consumers, capacity }: { consumers: number; capacity: number }): string =>
      `${counted(consumers, "consumer")} with ${amount(capacity)} kWh`;
    console.log(`Wrote ${size(fleet)} to ${flags.out}, labelled synthetic.`);
    for (const group of fleet.groups) console.log(`  ${printable(group.group)}: ${size(group)}`);
  });
}
