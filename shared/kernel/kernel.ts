// biome-ignore-all lint/complexity/useMathMinMax: comparisons are faster than Math.min in these loops
import type { EventColumns } from "../dispatch/solver.ts";
import type { FleetNumbers, Rule, Scenario } from "../model.ts";
import { PlainSolver } from "./plain-solver.ts";

export interface KernelColumns extends EventColumns {
  /** S: each consumer's engagement. */
  state: Float64Array;
  /** Each consumer's shares, summed over the events since `reset`. */
  served: Float64Array;
}

/** The totals of the event last settled, in kWh, money and shares. */
export interface EventTotals {
  availability: number;
  energy: number;
  profit: number;
  spread: number;
  greedyEnergy: number;
  greedyProfit: number;
  greedySpread: number;
  reallocation: number;
}

/** A fleet in merit order, stepped through events: `observe`, then `solve`, then `settle`. */
export interface Kernel {
  /** Live views: valid only while the kernel is borrowed. */
  readonly columns: KernelColumns;
  /** Starts a trajectory: every state 1, nothing served. */
  reset(scenario: Scenario): void;
  /** Sets `available` from `state`. */
  observe(shock: number): void;
  /** Sets `greedy` and `share` from `available`, exactly. */
  solve(price: number, demand: number, rule: Rule): void;
  /** Moves `state` and `served` on by `share`. The next event overwrites the result. */
  settle(price: number): Readonly<EventTotals>;
}

/** exp(−x) for x ≥ 0, as the kernel computes it. */
export function decay(x: number): number {
  return Math.exp(-x);
}

/** Lends a kernel loaded with a fleet in merit order for the length of a synchronous call. */
export function withKernel<Result>(fleet: FleetNumbers, use: (kernel: Kernel) => Result): Result {
  const { cost, capacity } = fleet;
  const count = cost.length;
  const [rho, state, served, available, greedy, share] = Array.from({ length: 6 }, () => new Float64Array(count));
  const columns = { cost, capacity, state, served, available, greedy, share };
  const solver = new PlainSolver(columns);
  const totals: EventTotals = {
    availability: 0,
    energy: 0,
    profit: 0,
    spread: 0,
    greedyEnergy: 0,
    greedyProfit: 0,
    greedySpread: 0,
    reallocation: 0,
  };
  let eta = 0;

  return use({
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
    solve: (price: number, demand: number, rule: Rule): void => solver.solve(price, demand, rule),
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
  });
}
