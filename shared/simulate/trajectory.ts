import type { Conditions, EventTotals, Tally } from "../kernel/contract.ts";
import type { LoadedKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import type { Market, Path, Strategy } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";
import { gini, inequalityOf } from "./gini.ts";

export type { Path };

export interface Trajectory extends Tally {
  /** Of the consumers' total kWh. */
  gini: number;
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

/** Prices as a policy meets them: a kWh that is delivered also spares the penalty. */
export function withPenalty<Events extends Market>(events: Events, penalty = 0): Events {
  return penalty === 0 ? events : { ...events, price: events.price.map((price) => price + penalty) };
}

/** Takes the kernel's fleet along a path, from full engagement. A policy that must `begin` needs a `Simulator`. */
export function runTrajectory(
  kernel: LoadedKernel,
  events: Path,
  cell: Strategy & Conditions,
  { makeSolver, onEvent, onTotals }: TrajectoryOptions = {},
): Trajectory {
  const path = withPenalty(events, cell.shortfallPenalty);
  const order = orderOf(cell);
  kernel.reset(cell);
  const solver = makeSolver?.(kernel.columns);
  try {
    if (!solver && !onEvent) {
      kernel.run(path, order, onTotals);
    } else {
      for (let event = 0; event < path.price.length; event++) {
        kernel.observe(path.shock ? path.shock[event] : 0);
        (solver ?? kernel).solve(path.price[event], path.demand[event], order);
        const totals = kernel.settle(path.price[event], path.demand[event]);
        onTotals?.(event, totals);
        onEvent?.(event, totals);
      }
    }
  } finally {
    solver?.dispose();
  }

  const { capacity, served } = kernel.columns;
  const consumerEnergy = served.slice();
  for (let i = 0; i < consumerEnergy.length; i++) consumerEnergy[i] *= capacity[i];
  const shares = inequalityOf(served);
  const leastServed = shares.lowestTenth / path.price.length;
  return Object.assign(kernel.tally(), {
    gini: gini(consumerEnergy),
    shareGini: shares.gini,
    leastServed,
    consumerEnergy,
  });
}
