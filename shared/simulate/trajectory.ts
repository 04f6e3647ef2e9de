import { type Conditions, type EventTotals, type Kernel, LoadedKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import type { Market, Path, Strategy } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";
import { curtailmentOf, fairnessCostOf, lacking, realisedAlphaOf } from "./event.ts";
import { gini, inequalityOf } from "./gini.ts";

export type { Path };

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
  /** Required kWh that were not delivered. */
  shortfall: number;
  /** What consumers were paid: their cost times their energy. */
  payments: number;
  /** The Gini index of the consumers' served totals, in which capacities cancel. */
  shareGini: number;
  /** The mean share, in an event, of the tenth of consumers who were served least. */
  leastServed: number;
  /** Each consumer's total kWh. */
  consumerEnergy: Float64Array;
}

export interface TrajectoryOptions {
  /** Decides the dispatch in place of the exact kernel. It is made afresh for each trajectory. */
  makeSolver?: SolverFactory;
  /** Called after each event, while the kernel's `available` and `share` are still that event's. */
  onEvent?: (event: number, totals: Readonly<EventTotals>) => void;
  /** The same for a caller that needs no columns, which lets whole batches of events run inside the kernel. */
  onTotals?: (event: number, totals: Readonly<EventTotals>) => void;
}

/** Whether more availability would have been sold. The margin is wider than either solver's tolerance. */
export function isScarce({ columns }: Kernel, price: number, demand: number, { greedyEnergy }: EventTotals): boolean {
  return columns.cost[0] < price && greedyEnergy < demand * (1 - 1e-9);
}

/** Prices as a policy meets them: a kWh that is delivered also spares the penalty. */
export function withPenalty<Events extends Market>(events: Events, penalty = 0): Events {
  return penalty === 0 ? events : { ...events, price: events.price.map((price) => price + penalty) };
}

/** Adds up a trajectory's events. */
class Tally {
  readonly sums = { profit: 0, energy: 0, curtailment: 0, reallocation: 0, fairnessCost: 0, shortfall: 0, payments: 0 };
  readonly counts = { scarceEvents: 0, lossEvents: 0 };
  readonly realised = { sum: 0, events: 0 };
  private readonly kernel: Kernel;
  private readonly path: Path;
  private readonly penalty: number;
  private readonly onTotals: TrajectoryOptions["onTotals"];

  constructor(kernel: Kernel, path: Path, penalty: number, onTotals: TrajectoryOptions["onTotals"]) {
    this.onTotals = onTotals;
    this.kernel = kernel;
    this.path = path;
    this.penalty = penalty;
  }

  /** Also takes the penalty on all the required energy off the profits in `totals`, whose price included it. */
  add(event: number, totals: EventTotals): void {
    const { sums, counts, realised } = this;
    const demand = this.path.demand[event];
    sums.fairnessCost += fairnessCostOf(totals);
    totals.profit -= this.penalty * demand;
    totals.greedyProfit -= this.penalty * demand;
    sums.profit += totals.profit;
    sums.energy += totals.energy;
    sums.curtailment += curtailmentOf(totals);
    sums.reallocation += totals.reallocation;
    sums.shortfall += lacking(demand, totals.energy);
    sums.payments += totals.payments;
    if (isScarce(this.kernel, this.path.price[event], demand, totals)) counts.scarceEvents++;
    if (totals.atALoss) counts.lossEvents++;
    const alpha = realisedAlphaOf(totals);
    if (!Number.isNaN(alpha)) {
      realised.sum += alpha;
      realised.events++;
    }
    this.onTotals?.(event, totals);
  }
}

/** Takes the kernel's fleet along a path, from full engagement. A policy that must `begin` needs a `Simulator`. */
export function runTrajectory(
  kernel: Kernel,
  events: Path,
  cell: Strategy & Conditions,
  { makeSolver, onEvent, onTotals }: TrajectoryOptions = {},
): Trajectory {
  const path = withPenalty(events, cell.shortfallPenalty);
  const tally = new Tally(kernel, path, cell.shortfallPenalty ?? 0, onTotals);
  const order = orderOf(cell);
  kernel.reset(cell);
  const solver = makeSolver?.(kernel.columns);
  try {
    if (kernel instanceof LoadedKernel && !solver && !onEvent) {
      kernel.run(path, order, tally);
    } else {
      for (let event = 0; event < path.price.length; event++) {
        kernel.observe(path.shock ? path.shock[event] : 0);
        (solver ?? kernel).solve(path.price[event], path.demand[event], order);
        const totals = kernel.settle(path.price[event]);
        tally.add(event, totals);
        onEvent?.(event, totals);
      }
    }
  } finally {
    solver?.dispose();
  }

  const { capacity, served } = kernel.columns;
  const consumerEnergy = served.slice();
  for (let i = 0; i < consumerEnergy.length; i++) consumerEnergy[i] *= capacity[i];
  const { sums, counts, realised } = tally;
  const shares = inequalityOf(served);
  return {
    ...sums,
    ...counts,
    gini: gini(consumerEnergy),
    realisedAlpha: realised.events > 0 ? realised.sum / realised.events : null,
    shareGini: shares.gini,
    leastServed: shares.lowestTenth / path.price.length,
    consumerEnergy,
  };
}
