import type { Kernel } from "../kernel/contract.ts";
import type { FleetNumbers, Market, Scenario } from "../model/types.ts";

/** Emphasis starts where η times the highest reachable state is below this. */
const LOW = 0.5;
/** Below this, that state is also made a ceiling. A higher ceiling says little, and slows ADMM down. */
const VERY_LOW = 0.02;
/** Emphasis stops growing here, before it magnifies rounding. */
const LOWEST = 5e-9;
/** How much a distance in state counts against one in share. */
const STATE_WEIGHT = 2;

/** A fleet in merit order on a known path. Every table over it is event-major: `[event * consumers + consumer]`. */
export interface Problem extends FleetNumbers, Market {
  consumers: number;
  events: number;
  eta: number;
  /** A consumer who costs this much or more is never worth dispatching. */
  highestPrice: number;
  /** Per consumer and event, a state that no plan exceeds. */
  ceiling: Float64Array;
  /** 1, or more where the state must be low, so that ADMM's errors are small beside it. Has one event extra. */
  emphasis: Float32Array;
}

export function stateWeight({ emphasis }: Problem, at: number): number {
  return STATE_WEIGHT * emphasis[at];
}

/** A share is as delicate as the state that allows it, or the state that it leads to. */
export function shareWeight({ emphasis, consumers }: Problem, at: number): number {
  return Math.max(emphasis[at], emphasis[at + consumers]);
}

/** The problem's `rho` has the scenario's scale in it. */
export function problemOf(kernel: Kernel, fleet: FleetNumbers, path: Market, scenario: Scenario): Problem {
  const highestPrice = path.price.reduce((highest, price) => Math.max(highest, price), -Infinity);
  // Lowering the cost of someone who stays unprofitable leaves the optimum as it is, and the iterates in scale.
  const prohibitive = highestPrice + Math.abs(highestPrice - fleet.cost[0]);
  return {
    cost: fleet.cost.map((cost) => Math.min(cost, prohibitive)),
    capacity: fleet.capacity,
    rho: fleet.rho.map((rho) => Math.min(1, rho * scenario.rhoScale)),
    price: path.price,
    demand: path.demand,
    consumers: fleet.cost.length,
    events: path.price.length,
    eta: scenario.eta,
    highestPrice,
    ...lowStates(kernel, path, scenario),
  };
}

/**
 * Finds where a consumer's state would be low even with every event to itself, as after a night that requires nothing.
 * A low state grows back by a factor per event, so its leading digits matter however small it is.
 */
function lowStates(kernel: Kernel, { demand }: Market, scenario: Scenario): Pick<Problem, "ceiling" | "emphasis"> {
  const { capacity, available, share, state } = kernel.columns;
  const consumers = capacity.length;
  const ceiling = new Float64Array(consumers * demand.length).fill(1);
  const emphasis = new Float32Array(ceiling.length + consumers).fill(1);
  kernel.reset(scenario);
  for (let event = 0; event < demand.length; event++) {
    kernel.observe(0);
    for (let i = 0, at = event * consumers; i < consumers; i++, at++) {
      share[i] = Math.min(available[i], demand[event] / capacity[i]);
      const reach = Math.max(LOWEST, scenario.eta * state[i]);
      if (reach < LOW) emphasis[at] = (LOW * LOW) / (reach * reach);
      if (reach < VERY_LOW) ceiling[at] = state[i];
    }
    kernel.settle(0);
  }
  return { ceiling, emphasis };
}
