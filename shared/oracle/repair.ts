import { decay } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import type { Tables } from "./admm.ts";
import type { Problem } from "./problem.ts";

/**
 * Raises a draft's shares ahead of each climb from a low state. A draft starts such a climb a little too late, and
 * since a low state grows by a factor per event, merely clipping it would forfeit most of the climb.
 */
export function startClimbsEarly({ consumers, events, rho, eta }: Problem, draft: Tables): void {
  const needed = new Float64Array(consumers);
  for (let event = events - 1; event > 0; event--) {
    for (let i = 0, at = event * consumers; i < consumers; i++, at++) {
      let state = Math.max(0, draft.state[at]);
      const missing = decay(eta * state);
      const shortfall = needed[i] - state - rho[i] * (1 - missing - state);
      // Where the curve is flatter than 1, shortfalls fade going forward and would swell going back.
      if (shortfall > 0 && eta * missing >= 1) state += shortfall / (1 - rho[i] + rho[i] * eta * missing);
      needed[i] = state;
      if (state > draft.state[at]) draft.share[at - consumers] += (state - draft.state[at]) / rho[i];
    }
  }
}

/**
 * A solver for the simulator that dispatches the wanted shares as far as each event allows, and then what is left of
 * the required energy in merit order. It overwrites `table` with the kWh dispatched.
 */
export function following({ highestPrice }: Problem, table: Float64Array): SolverFactory {
  return ({ cost, capacity, available, greedy, share }) => {
    const consumers = cost.length;
    let start = 0;
    return {
      solve(price: number, demand: number): void {
        let energy = 0;
        for (let i = 0; i < consumers; i++) {
          share[i] = table[start + i] > 0 && cost[i] < highestPrice ? Math.min(table[start + i], available[i]) : 0;
          energy += capacity[i] * share[i];
        }
        if (energy > demand) for (let i = 0; i < consumers; i++) share[i] *= demand / energy;
        for (let i = 0; i < consumers && energy < demand && cost[i] < price; i++) {
          const raised = Math.min(available[i], share[i] + (demand - energy) / capacity[i]);
          energy += capacity[i] * (raised - share[i]);
          share[i] = raised;
        }
        for (let i = 0; i < consumers; i++) table[start + i] = capacity[i] * share[i];
        // Only the profit is read, so the measures against greedy are left at 0.
        greedy.set(share);
        start += consumers;
      },
      dispose(): void {},
    };
  };
}
