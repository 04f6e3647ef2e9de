import type { EventTotals, Kernel } from "../kernel/contract.ts";
import { withKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import { gainOver } from "../model/rounding.ts";
import type { Cell } from "../model/settings.ts";
import type { FleetNumbers, Market } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";
import { runTrajectory } from "../simulate/trajectory.ts";

/** Below this many kWh of extra availability, a pair has no threshold. */
const NO_EXTRA_AVAILABILITY = 1e-9;

export const READINGS = ["trajectories", "same-state"] as const;

/** Theorem 2 for the events `event` − 1 and `event`. */
export interface Threshold {
  /** `trajectories`: each policy on its own trajectory. `same-state`: both from slack's state, as the theorem assumes. */
  reading: (typeof READINGS)[number];
  /** The pair's second event, counted from 0. */
  event: number;
  /** 1: supply binds under both policies. 2: only under `greedy`, and the threshold is sufficient, not necessary. */
  case: 1 | 2;
  price: number;
  threshold: number;
  /** Slack's profit over both events, less greedy's. */
  pairGain: number;
  /** Whether both prices are above every cost, as the theorem assumes. */
  allProfitable: boolean;
}

/**
 * How a pair bears on the theorem. `silent`: Case 2 below its threshold, where nothing is predicted.
 * `outside`: a price is not above every cost.
 */
export function outcomeOf(pair: Threshold): "agrees" | "violates" | "silent" | "outside" {
  if (!pair.allProfitable) return "outside";
  if (pair.price >= pair.threshold) return pair.pairGain >= 0 ? "agrees" : "violates";
  if (pair.case === 2) return "silent";
  // A gain of 0 may be a loss too small to tell from rounding.
  return pair.pairGain <= 0 ? "agrees" : "violates";
}

/** What the theorem needs to know of one policy in one event. */
interface Sums {
  profit: number;
  /** Σ c x */
  spending: number;
  /** Σ A */
  availability: number;
  /** Σ c A */
  availabilityCost: number;
}

type Pair = [first: Sums, second: Sums];

function sumsOf({ columns }: Kernel, { profit, availability }: EventTotals): Sums {
  const { cost, capacity, available, share } = columns;
  let spending = 0;
  let availabilityCost = 0;
  for (let i = 0; i < cost.length; i++) {
    spending += cost[i] * capacity[i] * share[i];
    availabilityCost += cost[i] * capacity[i] * available[i];
  }
  return { profit, spending, availability, availabilityCost };
}

function thresholdOf(
  [fairFirst, fair]: Pair,
  [greedyFirst, greedy]: Pair,
  demand: number,
  dearest: number,
): Pick<Threshold, "case" | "threshold" | "pairGain"> | undefined {
  const extra = fair.availability - greedy.availability;
  const shortage = demand - greedy.availability;
  if (extra <= NO_EXTRA_AVAILABILITY || shortage <= 0) return undefined;
  const reallocationCost = fairFirst.spending - greedyFirst.spending;
  const pairGain = gainOver(greedyFirst.profit + greedy.profit, fairFirst.profit + fair.profit);
  if (demand >= fair.availability) {
    const mixCost = fair.availabilityCost - greedy.availabilityCost;
    return { case: 1, threshold: (reallocationCost + mixCost) / extra, pairGain };
  }
  const worstMixCost = dearest * greedy.availability - greedy.availabilityCost;
  return { case: 2, threshold: dearest + (reallocationCost + worstMixCost) / shortage, pairGain };
}

/** Theorem 2 along a path without shocks, in both readings, for `slack` at the cell's α. Pairs without a threshold are left out. */
export function thresholdsAlong(
  fleet: FleetNumbers,
  path: Market,
  cell: Cell,
  makeSolver?: SolverFactory,
): Threshold[] {
  const slackCell: Cell = { ...cell, policy: "slack" };
  const greedyCell: Cell = { ...cell, policy: "greedy" };
  const slack: Sums[] = [];
  const greedy: Sums[] = [];
  const branches: Pair[] = [];

  withKernel(fleet, (main) =>
    withKernel(fleet, (branch) => {
      runTrajectory(main, path, greedyCell, { makeSolver, onEvent: (_, totals) => greedy.push(sumsOf(main, totals)) });

      const branchSolver = makeSolver?.(branch.columns);
      const greedyStep = (event: number): Sums => {
        branch.observe(0);
        (branchSolver ?? branch).solve(path.price[event], path.demand[event], orderOf(greedyCell));
        return sumsOf(branch, branch.settle(path.price[event]));
      };
      const onEvent = (event: number, totals: EventTotals): void => {
        slack.push(sumsOf(main, totals));
        if (event + 1 < path.price.length) branches.push([greedyStep(event), greedyStep(event + 1)]);
        branch.columns.state.set(main.columns.state);
      };
      try {
        branch.reset(cell);
        runTrajectory(main, path, slackCell, { makeSolver, onEvent });
      } finally {
        branchSolver?.dispose();
      }
    }),
  );

  const dearest = fleet.cost[fleet.cost.length - 1];
  return READINGS.flatMap((reading) =>
    branches.flatMap((branched, first): Threshold[] => {
      const event = first + 1;
      const price = path.price[event];
      const benchmark: Pair = reading === "same-state" ? branched : [greedy[first], greedy[event]];
      const found = thresholdOf([slack[first], slack[event]], benchmark, path.demand[event], dearest);
      const allProfitable = Math.min(path.price[first], price) > dearest;
      return found ? [{ reading, event, price, allProfitable, ...found }] : [];
    }),
  );
}
