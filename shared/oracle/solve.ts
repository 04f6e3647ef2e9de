import { type LoadedKernel, withKernel } from "../kernel/kernel.ts";
import { InputError } from "../model/errors.ts";
import type { FleetNumbers, Market, Scenario } from "../model/types.ts";
import { runTrajectory } from "../simulate/trajectory.ts";
import { iterate, startAdmm } from "./admm.ts";
import { upperBound } from "./bound.ts";
import { type Problem, problemOf } from "./problem.ts";
import { following, startClimbsEarly } from "./repair.ts";
import { stepTuner } from "./step.ts";

const DEFAULT_GAP = 0.00099;
const DEFAULT_ITERATIONS = 2000;
/** Iterations between two updates of the bracket. */
const CHECK_EVERY = 10;
/** The first step, in mean margins per kWh. */
const FIRST_STEP = 1.5;
/** The step is retuned each time the count of iterations has grown by this factor, so ever more rarely. */
const RETUNE_GROWTH = 1.5;
/** A greedy profit below this part of the profit at full engagement is no yardstick for the gap. */
const NEGLIGIBLE = 1e-6;
const GREEDY = { policy: "greedy", alpha: 0, lambda: Infinity } as const;

export interface OracleOptions {
  /** Stop once the solution's `gap` is at most this. By default just under 0.001. */
  gap?: number;
  /** Stop after this many iterations whatever the gap. By default 2,000, or more for a small problem. */
  maxIterations?: number;
}

export interface OracleSolution {
  /** A feasible dispatch in kWh, event-major: `plan[event * consumers + consumer]`. */
  plan: Float64Array;
  /** What the plan earns; never less than `greedyProfit`. */
  profit: number;
  /** What no plan can beat; never less than `profit`. */
  upperBound: number;
  greedyProfit: number;
  /**
   * `upperBound − profit` over the greedy profit. Where greedy earns next to nothing, over what it would earn if
   * everyone stayed fully engaged; 0 if that is nothing too.
   */
  gap: number;
  iterations: number;
  /** Whether `gap` is within the one asked for. The bracket holds either way. */
  converged: boolean;
}

/** Brackets the most profit that a fleet in merit order can earn over a known path without shocks. */
export function solveOracle(
  fleet: FleetNumbers,
  path: Market,
  scenario: Scenario,
  { gap = DEFAULT_GAP, maxIterations = iterationLimit(fleet, path, DEFAULT_ITERATIONS) }: OracleOptions = {},
): OracleSolution {
  if (!(gap >= 0)) throw new InputError(`The Oracle's gap must be a number of 0 or more, not ${gap}.`);
  if (!Number.isInteger(maxIterations) || maxIterations < 0) {
    throw new InputError(`The Oracle's maxIterations must be a whole number of 0 or more, not ${maxIterations}.`);
  }
  return withKernel(fleet, (kernel) =>
    narrowBracket(kernel, problemOf(kernel, fleet, path, scenario), scenario, { gap, maxIterations }),
  );
}

function narrowBracket(
  kernel: LoadedKernel,
  problem: Problem,
  scenario: Scenario,
  stop: Required<OracleOptions>,
): OracleSolution {
  const { consumers, events, capacity } = problem;
  const cell = { ...scenario, ...GREEDY };
  const plan = new Float64Array(consumers * events);
  const greedyProfit = runTrajectory(kernel, problem, cell, {
    onEvent(event: number): void {
      const { share } = kernel.columns;
      for (let i = 0; i < consumers; i++) plan[event * consumers + i] = capacity[i] * share[i];
    },
  }).profit;
  // With states that never fall, greedy is the best plan: a first bound, and the data's own scale.
  const engaged = runTrajectory(kernel, problem, { ...cell, rhoScale: 0 });
  const yardstick = greedyProfit > NEGLIGIBLE * engaged.profit ? greedyProfit : engaged.profit;

  let profit = greedyProfit;
  let bound = engaged.profit;
  let iterations = 0;
  const gap = (): number => (yardstick > 0 ? Math.max(0, bound - profit) / yardstick : 0);

  const admm = startAdmm(problem, plan, (FIRST_STEP * engaged.profit) / engaged.energy);
  const retune = stepTuner(problem, admm);
  let retunedAt = 0;
  while (gap() > stop.gap && iterations < stop.maxIterations) {
    if (iterations > RETUNE_GROWTH * retunedAt) {
      retune();
      retunedAt = iterations;
    }
    const batch = Math.min(CHECK_EVERY, stop.maxIterations - iterations);
    iterate(problem, admm, batch);
    iterations += batch;

    const newBound = upperBound(problem, admm);
    if (newBound < bound) bound = newBound;
    startClimbsEarly(problem, admm.draft);
    const newProfit = runTrajectory(kernel, problem, cell, { makeSolver: following(problem, admm.draft.share) }).profit;
    if (newProfit > profit) {
      profit = newProfit;
      plan.set(admm.draft.share);
    }
  }

  // Where the bracket closes, rounding can leave its ends crossed in the last digit.
  bound = Math.max(bound, profit);
  return { plan, profit, upperBound: bound, greedyProfit, gap: gap(), iterations, converged: gap() <= stop.gap };
}

/** What a solve holds per consumer and event, its result included: nine doubles and five floats. */
export const ORACLE_BYTES_PER_CONSUMER_EVENT = 92;

/** Consumers × events × iterations that any solve may spend: some seconds. Small, extreme paths converge most slowly. */
const WORK_ALLOWED = 1.2e8;
const MOST_ITERATIONS = 200_000;

/** At least `least`, and for a small problem as many as the work allowed buys. */
export function iterationLimit(fleet: FleetNumbers, path: Market, least: number): number {
  return Math.max(least, Math.min(MOST_ITERATIONS, Math.floor(WORK_ALLOWED / (fleet.cost.length * path.price.length))));
}
