import type { EventTotals, Tally } from "../kernel/contract.ts";
import { withKernel } from "../kernel/kernel.ts";
import { NO_SPREAD, type SolverFactory } from "../kernel/solver.ts";
import { meritOrder, reordered } from "../model/merit-order.ts";
import type { Fleet, Strategy } from "../model/types.ts";
import { orderOf, policyNamed } from "../policies/list.ts";

export interface EventFleet extends Pick<Fleet, "id" | "cost" | "capacity"> {
  /** A: kWh that each consumer can give now, at most the capacity. Default: the capacity. */
  available?: Float64Array;
}

export interface EventDispatch {
  /** kWh for each consumer, in the fleet's own order. */
  energy: Float64Array;
  profit: number;
  /** What `greedy` would have earned in this event. */
  greedyProfit: number;
  /** The difference between the two. */
  fairnessCost: number;
  /** kWh that `greedy` would have delivered and this policy does not. */
  curtailment: number;
  /** kWh given to consumers beyond what `greedy` gives them. */
  reallocation: number;
  /** s: how far the spread of shares exceeds what α allows. */
  slack: number;
  /** The part of the greedy spread that went; `null` if there was none. */
  realisedAlpha: number | null;
}

/** Dispatches one event for a fleet in any order, exactly unless another solver is given. */
export function dispatchEvent(
  fleet: EventFleet,
  { price, demand }: { price: number; demand: number },
  rule: Strategy,
  makeSolver?: SolverFactory,
): EventDispatch {
  const order = meritOrder(fleet);
  const capacity = reordered(fleet.capacity, order);
  const available = reordered(fleet.available ?? fleet.capacity, order);

  return withKernel({ cost: reordered(fleet.cost, order), capacity, rho: new Float64Array(order.length) }, (kernel) => {
    kernel.columns.available.set(available.map((energy, rank) => energy / capacity[rank]));
    const solver = makeSolver?.(kernel.columns);
    try {
      (solver ?? kernel).solve(price, demand, orderOf(rule));
    } finally {
      solver?.dispose();
    }
    const totals = kernel.settle(price);

    const energy = new Float64Array(order.length);
    for (const [rank, row] of order.entries()) {
      // Dividing and multiplying by the capacity can land a hair above the availability.
      energy[row] = Math.min(available[rank], kernel.columns.share[rank] * capacity[rank]);
    }
    return { energy, ...outcomeOf(totals, kernel.tally(), rule) };
  });
}

/** `tally` is of this event alone. */
export function outcomeOf(
  totals: EventTotals,
  tally: Tally,
  { policy, alpha }: Strategy,
): Omit<EventDispatch, "energy"> {
  const { boundsSpread, curtails } = policyNamed(policy);
  const excess = totals.spread - (1 - alpha) * totals.greedySpread;
  return {
    profit: totals.profit,
    greedyProfit: totals.greedyProfit,
    fairnessCost: tally.fairnessCost,
    curtailment: tally.curtailment,
    reallocation: totals.reallocation,
    slack: boundsSpread && !curtails && excess > NO_SPREAD ? excess : 0,
    realisedAlpha: tally.realisedAlpha,
  };
}
