import { type Command, Option } from "commander";
import type { DispatchList } from "../shared/fleet/list.ts";
import { ENERGY, FRACTION, LAMBDA_RANGE, MONEY, SCENARIO_RANGES } from "../shared/model/ranges.ts";
import { DEFAULT_SCENARIO } from "../shared/model/types.ts";
import { BENCHMARK, DEFAULT_ALPHA, DEFAULT_POLICY, POLICY_NAMES } from "../shared/policies/list.ts";
import { toLabelledCsv } from "../shared/tables/write-csv.ts";
import { rounded } from "../shared/text/numbers.ts";
import { numberOption, withTableFlags } from "./common/flags.ts";

export function register(program: Command): void {
  const remembered = (value: number): string => `(default: what --next wrote, or ${value})`;
  const command = program
    .command("dispatch")
    .summary("dispatch one event")
    .description("Dispatch one event: print each consumer's kWh, and say what fairness costs against greedy.")
    .argument("<fleet>", "a table of id, cost, capacity and optionally available (kWh)");
  withEventFlags(command)
    .addOption(new Option("--policy <name>", "how to dispatch").choices(POLICY_NAMES).default(DEFAULT_POLICY))
    .option(
      "--alpha <level>",
      "fairness, from 0 (as greedy) to 1 (equal shares)",
      numberOption(FRACTION),
      DEFAULT_ALPHA,
    )
    .option(
      "--lambda <money>",
      "what slack charges itself per unit of extra spread (default: inf)",
      numberOption(LAMBDA_RANGE),
    )
    .option("--next <file>", "write the fleet with its new state and availability; needs a column rho")
    .option(
      "--eta <number>",
      `the curvature of availability in the state ${remembered(DEFAULT_SCENARIO.eta)}`,
      numberOption(SCENARIO_RANGES.eta),
    )
    .option(
      "--rho-scale <factor>",
      `multiplies every rho, up to 1 ${remembered(DEFAULT_SCENARIO.rhoScale)}`,
      numberOption(SCENARIO_RANGES.rhoScale),
    );
  withTableFlags(command, { dates: false }).action(async (fleet, flags) => {
    const [{ dispatchFleet }, { printWhole, unlessReaderLeft }] = await Promise.all([
      import("../shared/fleet/dispatch.ts"),
      import("./common/print-whole.ts"),
    ]);
    const send = async (list: DispatchList & { delivered: number }): Promise<void> => {
      const text = listText(list, flags.json);
      if (flags.next === undefined) await printWhole(text, "Repeat the command.").catch(unlessReaderLeft);
      else await printWhole(text, `${flags.next} is as it was, so repeat the command.`);
      explain(list, list.delivered, flags.demand);
    };
    await dispatchFleet(fleet, { ...flags, setIn: "command", send });
  });
}

export function withEventFlags(command: Command): Command {
  return command
    .requiredOption("--price <money>", "the event's price per kWh", numberOption(MONEY))
    .requiredOption("--demand <kwh>", "the energy that the event requires", numberOption(ENERGY))
    .option("--json", "print JSON instead of CSV");
}

export function listText(list: DispatchList, json?: boolean): string {
  if (json) return `${JSON.stringify(list, null, 2)}\n`;
  const rows = list.dispatch.map(({ id, energy }) => [id, energy]);
  return toLabelledCsv(["id", "energy"], rows, list.synthetic);
}

/** On standard error, so that the list itself can be piped on. */
export function explain(list: DispatchList, energy: number, demand: number): void {
  const { policy, alpha, profit, greedyProfit, fairnessCost, curtailment, slack } = list;
  const rule = policy === BENCHMARK ? policy : `${policy} at alpha ${alpha}`;
  const label = list.synthetic ? " (synthetic fleet)" : "";
  console.error(`${rule}${label}: ${rounded(energy)} of ${demand} kWh, for a profit of ${rounded(profit)}.`);
  if (policy !== BENCHMARK) {
    const part = greedyProfit > 0 ? ` (${rounded((100 * fairnessCost) / greedyProfit, 3)}%)` : "";
    console.error(
      `Fairness costs ${rounded(fairnessCost)}${part} in this event: greedy would earn ${rounded(greedyProfit)}.`,
    );
  }
  if (curtailment > 0) console.error(`It curtails ${rounded(curtailment)} kWh that greedy would deliver.`);
  if (slack > 0) console.error(`The spread of shares exceeds what alpha allows by ${rounded(slack, 3)}.`);
}
