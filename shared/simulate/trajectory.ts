import type { EventTotals, Kernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import { ROUNDING } from "../model/rounding.ts";
import type { Market, Scenario, Strategy } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";
import { curtailmentOf, fairnessCostOf, realisedAlphaOf } from "./event.ts";
import { gini } from "./gini.ts";

/** Events with their shocks σ; none means all 0. */
export interface Path extends Market {
  shock?: Float64Array;
}

export interface Trajectory {
  profit: number;
  /** kWh dispatched. */
  energy: number;
  /** kWh that `greedy` would have delivered from the same states, and this policy did not. */
  curtailment: number;
  /** kWh given to consumers beyond what `greedy` would have given them from the same states. */
  reallocation: number;
  /** Of the consumers' total kWh. */
  gini: number;
  /** The mean part of the greedy spread that went; `null` if no event had a spread. */
  realisedAlpha: number | null;
  /** Profit given up within events, against `greedy` from the same states. */
  fairnessCost: number;
  /** Events in which the profitable consumers could not cover the required energy. */
  scarceEvents: number;
  /** Events in which a consumer was dispatched at a cost above the price. */
  lossEvents: number;
  /** Each consumer's total kWh. */
  consumerEnergy: Float64Array;
}

export interface TrajectoryOptions {
  /** Decides the dispatch in place of the exact kernel. It is made afresh for each trajectory. */
  makeSolver?: SolverFactory;
  /** Called after each event, while the kernel's `available` and `share` are still that event's. */
  onEvent?: (event: number, totals: Readonly<EventTotals>) => void;
}

/** Whether more availability would have been sold. The margin is wider than either solver's tolerance. */
export function isScarce({ columns }: Kernel, price: number, demand: number, { greedyEnergy }: EventTotals): boolean {
  return columns.cost[0] < price && greedyEnergy < demand * (1 - 1e-9);
}

function dispatchedAtALoss({ columns: { cost, share } }: Kernel, price: number): boolean {
  for (let i = cost.length - 1; i >= 0 && cost[i] > price; i--) if (share[i] > ROUNDING) return true;
  return false;
}

/** Takes the kernel's fleet along a path, from full engagement. */
export function runTrajectory(
  kernel: Kernel,
  path: Path,
  cell: Strategy & Scenario,
  { makeSolver, onEvent }: TrajectoryOptions = {},
): Trajectory {
  const { capacity, served } = kernel.columns;
  const sums = { profit: 0, energy: 0, curtailment: 0, reallocation: 0, fairnessCost: 0 };
  const counts = { scarceEvents: 0, lossEvents: 0 };
  let realisedSum = 0;
  let realisedCount = 0;

  const order = orderOf(cell);
  kernel.reset(cell);
  const solver = makeSolver?.(kernel.columns);
  try {
    for (let event = 0; event < path.price.length; event++) {
      const price = path.price[event];
      const demand = path.demand[event];
      kernel.observe(path.shock ? path.shock[event] : 0);
      (solver ?? kernel).solve(price, demand, order);
      const totals = kernel.settle(price);

      sums.profit += totals.profit;
      sums.energy += totals.energy;
      sums.curtailment += curtailmentOf(totals);
      sums.reallocation += totals.reallocation;
      sums.fairnessCost += fairnessCostOf(totals);
      if (isScarce(kernel, price, demand, totals)) counts.scarceEvents++;
      if (dispatchedAtALoss(kernel, price)) counts.lossEvents++;
      const realised = realisedAlphaOf(totals);
      if (!Number.isNaN(realised)) {
        realisedSum += realised;
        realisedCount++;
      }
      onEvent?.(event, totals);
    }
  } finally {
    solver?.dispose();
  }

  const consumerEnergy = served.slice();
  for (let i = 0; i < consumerEnergy.length; i++) consumerEnergy[i] *= capacity[i];
  const realisedAlpha = realisedCount > 0 ? realisedSum / realisedCount : null;
  return { ...sums, ...counts, gini: gini(consumerEnergy), realisedAlpha, consumerEnergy };
}
