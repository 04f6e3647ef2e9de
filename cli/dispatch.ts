import { type Command, Option } from "commander";
import { ENERGY, FRACTION, LAMBDA_RANGE, MONEY, POSITIVE } from "../shared/model/ranges.ts";
import { DEFAULT_POLICY, POLICY_NAMES } from "../shared/policies/list.ts";
import { numberOption, withTableFlags } from "./common/flags.ts";

const [money, energy, fraction, penalty, positive] = [MONEY, ENERGY, FRACTION, LAMBDA_RANGE, POSITIVE].map(
  numberOption,
);

export function register(program: Command): void {
  const command = program
    .command("dispatch")
    .summary("dispatch one event")
    .description("Dispatch one event: print each consumer's kWh, and say what fairness costs against greedy.")
    .argument("<fleet>", "a table of id, cost, capacity and optionally available (kWh)")
    .requiredOption("--price <money>", "the event's price per kWh", money)
    .requiredOption("--demand <kwh>", "the energy that the event requires", energy)
    .addOption(new Option("--policy <name>", "how to dispatch").choices(POLICY_NAMES).default(DEFAULT_POLICY))
    .option("--alpha <level>", "fairness, from 0 (as greedy) to 1 (equal shares)", fraction, 0.8)
    .option("--lambda <money>", "what slack charges itself per unit of extra spread (default: inf)", penalty)
    .option("--json", "print JSON instead of CSV")
    .option("--next <file>", "write the fleet with its new state and availability; needs a column rho")
    .option("--eta <number>", "the curvature of availability in the state", positive, 6)
    .option("--rho-scale <factor>", "multiplies every rho, up to 1", positive, 1);
  withTableFlags(command, { dates: false }).action(async (fleet, flags) => {
    const { dispatch } = await import("./common/dispatch-event.ts");
    await dispatch(fleet, flags);
  });
}
