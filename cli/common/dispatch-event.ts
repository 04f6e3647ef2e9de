import { type LiveFleet, nextFleetCsv, readLiveFleet } from "../../shared/fleet/live.ts";
import { ROUNDING } from "../../shared/model/rounding.ts";
import type { Scenario } from "../../shared/model/types.ts";
import { dispatchEvent, type EventDispatch } from "../../shared/simulate/event.ts";
import { checkOutput } from "../../shared/stores/output.ts";
import { readInputFile } from "../../shared/tables/input-file.ts";
import { type TableOptions, warn } from "../../shared/tables/options.ts";
import { toLabelledCsv } from "../../shared/tables/write-csv.ts";
import { counted, rounded } from "../../shared/text/numbers.ts";

interface DispatchFlags extends TableOptions, Scenario {
  price: number;
  demand: number;
  policy: string;
  alpha: number;
  lambda?: number;
  json?: boolean;
  next?: string;
}

export async function dispatch(path: string, flags: DispatchFlags): Promise<void> {
  const { policy, next, lambda = Number.POSITIVE_INFINITY } = flags;
  const alpha = policy === "greedy" ? 0 : flags.alpha;
  if (next !== undefined) checkOutput(next, []);
  const fleet = await readLiveFleet(await readInputFile(path), flags, { ...flags, setIn: "command" });
  const result = dispatchEvent(fleet, flags, { policy, alpha, lambda });
  if (next !== undefined) {
    const csv = nextFleetCsv(fleet, flags, result.energy);
    const { writeAtomically } = await import("../../shared/stores/atomic.ts");
    await writeAtomically(next, csv);
  }

  const { energy, ...totals } = result;
  const delivered = energy.reduce((sum, kwh) => sum + kwh, 0);
  if (flags.json) {
    const dispatch = fleet.id.map((id, row) => ({ id, energy: energy[row] }));
    const { synthetic } = fleet;
    console.log(JSON.stringify({ policy, alpha, delivered, ...totals, synthetic, dispatch }, null, 2));
  } else {
    const rows = fleet.id.map((id, row) => [id, energy[row]]);
    process.stdout.write(toLabelledCsv(["id", "energy"], rows, fleet.synthetic));
  }
  explain(fleet, { ...result, delivered }, flags);
}

/** On standard error, so that the dispatch itself can be piped on. */
function explain(fleet: LiveFleet, result: EventDispatch & { delivered: number }, flags: DispatchFlags): void {
  const { profit, greedyProfit, fairnessCost, delivered, curtailment, slack, energy } = result;
  const rule = flags.policy === "greedy" ? "greedy" : `${flags.policy} at alpha ${flags.alpha}`;
  const label = fleet.synthetic ? " (synthetic fleet)" : "";
  console.error(`${rule}${label}: ${rounded(delivered)} of ${flags.demand} kWh, for a profit of ${rounded(profit)}.`);
  if (flags.policy !== "greedy") {
    const part = greedyProfit > 0 ? ` (${rounded((100 * fairnessCost) / greedyProfit, 3)}%)` : "";
    console.error(
      `Fairness costs ${rounded(fairnessCost)}${part} in this event: greedy would earn ${rounded(greedyProfit)}.`,
    );
  }
  if (curtailment > 0) console.error(`It curtails ${rounded(curtailment)} kWh that greedy would deliver.`);
  if (slack > 0) console.error(`The spread of shares exceeds what alpha allows by ${rounded(slack, 3)}.`);
  const short = flags.demand - delivered - curtailment;
  if (short > 1e-9 * flags.demand) {
    warn(flags, `Consumers who cost less than the price have ${rounded(short)} kWh too little for this event.`);
  }
  const atALoss = energy.filter((kwh, row) => kwh > ROUNDING * fleet.capacity[row] && fleet.cost[row] > flags.price);
  if (atALoss.length > 0)
    warn(flags, `Fairness dispatches ${counted(atALoss.length, "consumer")} at a cost above the price.`);
}
