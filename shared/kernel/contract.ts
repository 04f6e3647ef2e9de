/** What a kernel is told and what it answers, whoever implements it. */

import type { Rules, Scenario } from "../model/types.ts";
import type { EventColumns, Order } from "./solver.ts";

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

/** What the events of a trajectory add up to. */
export interface Tally {
  profit: number;
  /** kWh dispatched. */
  energy: number;
  /** kWh that `greedy` would have delivered from the same states, and this policy did not. */
  curtailment: number;
  /** kWh given to consumers beyond what `greedy` would have given them from the same states. */
  reallocation: number;
  /** Profit given up within events, against `greedy` from the same states. */
  fairnessCost: number;
  /** Required kWh that were not delivered. */
  shortfall: number;
  /** What consumers were paid: their cost times their energy. */
  payments: number;
  /** Events in which the profitable consumers could not cover the required energy. */
  scarceEvents: number;
  /** Events in which a consumer was dispatched at a cost above the price. */
  lossEvents: number;
  /** The mean part of the greedy spread that went; `null` if no event had a spread. */
  realisedAlpha: number | null;
}

export function zeroTotals(): EventTotals {
  return {
    availability: 0,
    energy: 0,
    profit: 0,
    spread: 0,
    greedyEnergy: 0,
    greedyProfit: 0,
    greedySpread: 0,
    reallocation: 0,
  };
}

/** How a fleet behaves. `assumed` is the operator's view of that, where it is mistaken. */
export interface Conditions extends Scenario, Rules {
  assumed?: Scenario & Pick<Rules, "fatigue">;
}

/** A fleet in merit order, stepped through events: `observe`, then `solve`, then `settle`. */
export interface Kernel {
  /** Live views: valid only while the kernel is borrowed. */
  readonly columns: KernelColumns;
  /** Starts a trajectory: every state 1, nothing served, nobody tired. */
  reset(conditions: Conditions): void;
  /** Sets `available` from `state`. */
  observe(shock: number): void;
  /** Sets `share` from `available`, exactly. Another solver may write it instead, and must then write `greedy` too. */
  solve(price: number, demand: number, order: Order): void;
  /** Moves `state` and `served` on by `share`. The next event overwrites the result. */
  settle(price: number): Readonly<EventTotals>;
}
