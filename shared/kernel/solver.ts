import type { Strategy } from "../model/types.ts";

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
  solve(price: number, demand: number, order: Order): void;
  dispose(): void;
}

export type SolverFactory = (columns: EventColumns) => Solver;

/** The kernel's ways to decide an event, numbered as in `assembly/methods.ts`. */
export const METHODS = { cheapestFirst: 0, narrowSpread: 1, elasticSpread: 2, rota: 3, auction: 4 } as const;
export type Method = (typeof METHODS)[keyof typeof METHODS];

/** A strategy, with its policy's method looked up. */
export interface Order extends Strategy {
  method: Method;
}
