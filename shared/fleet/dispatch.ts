import { InputError } from "../model/errors.ts";
import type { Scenario } from "../model/types.ts";
import { BENCHMARK, DEFAULT_ALPHA, DEFAULT_POLICY, type Policy, policyNamed } from "../policies/list.ts";
import { eventOf, scenarioOf, strategyOf } from "../simulate/arguments.ts";
import { dispatchEvent } from "../simulate/event.ts";
import { checkOutput } from "../stores/output.ts";
import { readInputFile } from "../tables/input-file.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { cautionsOf, type DispatchList, totalOf } from "./list.ts";
import { nextFleetCsv, readLiveFleet } from "./live.ts";

export interface DispatchFleetOptions extends TableOptions, Partial<Scenario> {
  price: number;
  demand: number;
  policy?: Policy;
  alpha?: number;
  lambda?: number;
  /** Where to write the fleet with its new state and availability. */
  next?: string;
  /** Takes the list where it must go. `next` is written only if this succeeds. */
  send?: (list: FleetDispatch) => unknown;
}

export interface FleetDispatch extends DispatchList {
  /** kWh, if everyone delivers. */
  delivered: number;
}

/** Dispatches one event for the fleet in a file. */
export async function dispatchFleet(path: string, options: DispatchFleetOptions): Promise<FleetDispatch> {
  const { policy = DEFAULT_POLICY, next, send } = options;
  const event = eventOf(options);
  const alpha = policy === BENCHMARK ? 0 : (options.alpha ?? DEFAULT_ALPHA);
  const strategy = strategyOf({ policy, alpha, lambda: options.lambda });
  scenarioOf(options);
  if (policyNamed(policy).needs) {
    throw new InputError(
      `${policy} depends on earlier events, of which a single dispatch knows nothing. Use "fairvpp season start DIR --fleet FLEET --policy ${policy}".`,
    );
  }
  if (next !== undefined) checkOutput(next, []);

  const fleet = await readLiveFleet(await readInputFile(path), options);
  const result = dispatchEvent(fleet, event, strategy);
  const { energy, ...totals } = result;
  const dispatch = fleet.id.map((id, row) => ({ id, energy: energy[row] }));
  const list = { policy, alpha, delivered: totalOf(energy), ...totals, synthetic: fleet.synthetic, dispatch };
  if (next === undefined) await send?.(list);
  else {
    const csv = nextFleetCsv(fleet, energy);
    const { writeAtomically } = await import("../stores/atomic.ts");
    await writeAtomically(next, csv, () => send?.(list));
  }
  for (const caution of cautionsOf(fleet, event, result)) warn(options, caution);
  return list;
}
