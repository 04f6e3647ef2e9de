import type { Rule } from "../model.ts";

/** A greedy spread up to this counts as none, and every policy then dispatches greedily. */
export const NO_SPREAD = 1e-12;

/**
 * One event's columns, in merit order. Energies are shares: kWh over the consumer's capacity.
 * A solver reads the first three and fills the last two.
 */
export interface EventColumns {
  cost: Float64Array;
  capacity: Float64Array;
  available: Float64Array;
  /** x⁰: what `greedy` would dispatch. */
  greedy: Float64Array;
  /** x: what the rule dispatches. */
  share: Float64Array;
}

/** Solves event after event on the columns that it was made for. */
export interface Solver {
  solve(price: number, demand: number, rule: Rule): void;
  dispose(): void;
}

export type SolverFactory = (columns: EventColumns) => Solver;
