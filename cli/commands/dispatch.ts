import { type Command, Option } from "commander";
import { LIMITS } from "../../shared/limits.ts";
import { withTableFlags } from "../data/flags.ts";
import { numberOption } from "../options.ts";

const inRange = (value: number): boolean => Math.abs(value) <= LIMITS.magnitude;
const money = numberOption("a number, with a decimal point", inRange);
const energy = numberOption("a number of kWh, 0 or more", (value) => value >= 0 && inRange(value));
const fraction = numberOption("from 0 to 1", (value) => value >= 0 && value <= 1);
const penalty = numberOption("0 or more, or inf", (value) => value >= 0);
const positive = numberOption("a number above 0", (value) => value > 0 && inRange(value));

export function register(program: Command): void {
  const command = program
    .command("dispatch")
    .summary("dispatch one event")
    .description("Dispatch one event: print each consumer's kWh, and say what fairness costs against greedy.")
    .argument("<fleet>", "a table of id, cost, capacity and optionally available (kWh)")
    .requiredOption("--price <money>", "the event's price per kWh", money)
    .requiredOption("--demand <kwh>", "the energy that the event requires", energy)
    .addOption(new Option("--policy <name>", "how to dispatch").choices(["greedy", "strict", "slack"]).default("slack"))
    .option("--alpha <level>", "fairness, from 0 (as greedy) to 1 (equal shares)", fraction, 0.8)
    .option("--lambda <money>", "what slack charges itself per unit of extra spread (default: inf)", penalty)
    .option("--json", "print JSON instead of CSV")
    .option("--next <file>", "write the fleet with its new state and availability; needs a column rho")
    .option("--eta <number>", "the curvature of availability in the state", positive, 6)
    .option("--rho-scale <factor>", "multiplies every rho, up to 1", positive, 1);
  withTableFlags(command, { dates: false }).action(async (fleet, flags) => {
    const { dispatch } = await import("../data/dispatch.ts");
    await dispatch(fleet, flags);
  });
}
