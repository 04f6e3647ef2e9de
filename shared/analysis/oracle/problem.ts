import type { Kernel } from "../../kernel/kernel.ts";
import type { FleetNumbers, Market, Scenario } from "../../model.ts";

/** A state is low where η times it is below this. A higher ceiling says little, and stating it slows ADMM down. */
const LOW = 0.5;
/** Emphasis stops growing at this part of `LOW`, before it magnifies rounding. */
const LOWEST = 1e-8;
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
  /** 1, or more under a low ceiling, so that ADMM's errors there are small beside the state. Has one event extra. */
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
      const size = Math.max(LOWEST, (scenario.eta * state[i]) / LOW);
      if (size >= 1) continue;
      ceiling[at] = state[i];
      emphasis[at] = 1 / (size * size);
    }
    kernel.settle(0);
  }
  return { ceiling, emphasis };
}
