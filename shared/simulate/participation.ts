import { withKernel } from "../kernel/kernel.ts";
import type { FleetNumbers, Scenario } from "../model/types.ts";

export interface Participation {
  /** S: each consumer's engagement, in [0, 1]. */
  state: Float64Array;
  /** kWh to expect at the next event, without a shock. */
  available: Float64Array;
}

/** Where consumers, in any order, stand after being dispatched `energy` kWh; without `energy`, where they stand now. */
export function participation(
  fleet: Pick<FleetNumbers, "capacity" | "rho">,
  scenario: Scenario,
  state: Float64Array,
  energy?: Float64Array,
): Participation {
  const { capacity, rho } = fleet;
  return withKernel({ cost: new Float64Array(capacity.length), capacity, rho }, (kernel) => {
    const { columns } = kernel;
    kernel.reset(scenario);
    columns.state.set(state);
    if (energy) {
      columns.share.set(energy.map((kwh, i) => kwh / capacity[i]));
      kernel.settle(0);
    }
    kernel.observe(0);
    return { state: columns.state.slice(), available: columns.available.map((share, i) => share * capacity[i]) };
  });
}
