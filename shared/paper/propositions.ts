import type { EventTotals, KernelColumns } from "../kernel/contract.ts";
import { withKernel } from "../kernel/kernel.ts";
import { NO_SPREAD, type SolverFactory } from "../kernel/solver.ts";
import type { Cell } from "../model/settings.ts";
import type { FleetNumbers, Market, Strategy } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";

/** Of the cases that a claim speaks of, how many bear it out. */
export interface Tally {
  tested: number;
  held: number;
}

/** The paper's results about single events, each tested with all policies starting from one state. */
export interface Propositions {
  /** Proposition 1: where its condition is met, `strict` curtails. */
  curtails: Tally;
  /** Proposition 2: where `slack` reallocates, it leaves more availability than `greedy`. */
  reallocationHelps: Tally;
  /** Proposition 3: where `strict` curtails, it leaves less profit and less availability than `slack`. */
  curtailmentHurts: Tally;
  /** Theorem 1: `slack` earns at least what `strict` does. */
  slackDominates: Tally;
  /** λ = max c − min c gives the same spread as an infinite λ. */
  lambdaSuffices: Tally;
}

/** Relative. Wide enough for the rounding of either solver. */
const TOLERANCE = 1e-9;
/** A finite λ is slow to solve, so it is tried on no more events than this, evenly spread. */
const LAMBDA_TRIALS = 20;

const exceeds = (a: number, b: number): boolean => a - b > TOLERANCE * Math.max(Math.abs(a), Math.abs(b));

/** Σ B · min(a, min a + R): the most kWh that fit within a spread R. */
function mostWithin(spread: number, { capacity, available }: KernelColumns): number {
  let ceiling = Number.POSITIVE_INFINITY;
  for (let i = 0; i < capacity.length; i++) ceiling = Math.min(ceiling, available[i] + spread);
  let energy = 0;
  for (let i = 0; i < capacity.length; i++) energy += capacity[i] * Math.min(available[i], ceiling);
  return energy;
}

/** Along the trajectory of `strict` at the cell's α, on a path without shocks. */
export function propositionsAlong(
  fleet: FleetNumbers,
  path: Market,
  cell: Cell,
  makeSolver?: SolverFactory,
): Propositions {
  const none = (): Tally => ({ tested: 0, held: 0 });
  const tallies: Propositions = {
    curtails: none(),
    reallocationHelps: none(),
    curtailmentHurts: none(),
    slackDominates: none(),
    lambdaSuffices: none(),
  };
  if (cell.alpha === 0) return tallies;
  const count = (name: keyof Propositions, held: boolean): void => {
    tallies[name].tested++;
    if (held) tallies[name].held++;
  };
  const dearest = fleet.cost[fleet.cost.length - 1];
  const costRange = dearest - fleet.cost[0];
  const lambdaStride = Math.ceil(path.price.length / LAMBDA_TRIALS);

  withKernel(fleet, (kernel) => {
    const { columns } = kernel;
    kernel.reset(cell);
    const start = columns.state.slice();
    const solver = makeSolver?.(columns);
    const step = (event: number, rule: Partial<Strategy>): EventTotals & { nextAvailability: number } => {
      columns.state.set(start);
      kernel.observe(0);
      (solver ?? kernel).solve(path.price[event], path.demand[event], orderOf({ ...cell, ...rule }));
      const totals = { ...kernel.settle(path.price[event]) };
      kernel.observe(0);
      return { ...totals, nextAvailability: mostWithin(1, columns) };
    };

    try {
      for (const [event, price] of path.price.entries()) {
        const greedy = step(event, { policy: "greedy" });
        const slack = step(event, { policy: "slack" });
        const reallocates = slack.reallocation > TOLERANCE * slack.energy;
        if (reallocates) count("reallocationHelps", slack.nextAvailability > greedy.nextAvailability);
        if (reallocates && costRange > 0 && event % lambdaStride === 0) {
          const spreadAt = (lambda: number): number => step(event, { policy: "slack", lambda }).spread;
          count("lambdaSuffices", spreadAt(costRange) - spreadAt(Number.POSITIVE_INFINITY) <= TOLERANCE);
        }

        columns.state.set(start);
        kernel.observe(0);
        const room = mostWithin((1 - cell.alpha) * greedy.greedySpread, columns);
        const strict = step(event, { policy: "strict" });
        const curtails = exceeds(greedy.energy, strict.energy);
        if (greedy.greedySpread > NO_SPREAD && exceeds(greedy.energy, room)) count("curtails", curtails);
        if (price > dearest) count("slackDominates", !exceeds(strict.profit, slack.profit));
        if (price > dearest && curtails)
          count("curtailmentHurts", strict.profit < slack.profit && strict.nextAvailability < slack.nextAvailability);
        start.set(columns.state);
      }
    } finally {
      solver?.dispose();
    }
  });
  return tallies;
}
