// biome-ignore-all lint/complexity/useMathMinMax: comparisons are faster than Math.min in these loops
import { type EventTotals, type Kernel, zeroTotals } from "../../shared/kernel/contract.ts";
import type { FleetNumbers, Scenario, Strategy } from "../../shared/model/types.ts";
import { PlainSolver } from "./plain-solver.ts";

/** The yardstick: the same model as the product's kernel, in plain passes over typed arrays. */
export function plainKernel(fleet: FleetNumbers): Kernel {
  const { cost, capacity } = fleet;
  const count = cost.length;
  const [rho, state, served, available, greedy, share] = Array.from({ length: 6 }, () => new Float64Array(count));
  const columns = { cost, capacity, state, served, available, greedy, share };
  const solver = new PlainSolver(columns);
  const totals = zeroTotals();
  let eta = 0;

  return {
    columns,
    reset(scenario: Scenario): void {
      eta = scenario.eta;
      for (let i = 0; i < count; i++) rho[i] = Math.min(1, fleet.rho[i] * scenario.rhoScale);
      state.fill(1);
      served.fill(0);
    },
    observe(shock: number): void {
      for (let i = 0; i < count; i++) {
        const felt = state[i] + shock;
        available[i] = 1 - Math.exp(-eta * (felt < 0 ? 0 : felt > 1 ? 1 : felt));
      }
    },
    solve: (price: number, demand: number, rule: Strategy): void => solver.solve(price, demand, rule),
    settle(price: number): EventTotals {
      let availability = 0;
      let energy = 0;
      let profit = 0;
      let greedyEnergy = 0;
      let greedyProfit = 0;
      let reallocation = 0;
      let least = 1;
      let most = 0;
      let greedyLeast = 1;
      let greedyMost = 0;
      for (let i = 0; i < count; i++) {
        const fair = capacity[i] * share[i];
        const cheapest = capacity[i] * greedy[i];
        availability += capacity[i] * available[i];
        energy += fair;
        profit += fair * (price - cost[i]);
        greedyEnergy += cheapest;
        greedyProfit += cheapest * (price - cost[i]);
        if (fair > cheapest) reallocation += fair - cheapest;
        if (share[i] < least) least = share[i];
        if (share[i] > most) most = share[i];
        if (greedy[i] < greedyLeast) greedyLeast = greedy[i];
        if (greedy[i] > greedyMost) greedyMost = greedy[i];
        state[i] += rho[i] * (share[i] - state[i]);
        served[i] += share[i];
      }
      totals.availability = availability;
      totals.energy = energy;
      totals.profit = profit;
      totals.spread = most - least;
      totals.greedyEnergy = greedyEnergy;
      totals.greedyProfit = greedyProfit;
      totals.greedySpread = greedyMost - greedyLeast;
      totals.reallocation = reallocation;
      return totals;
    },
  };
}
