/** The kernel against the plain typed-array version and against HiGHS, on the same trajectories. */

import { sum } from "d3-array";
import { type Kernel, withKernel } from "../shared/kernel/kernel.ts";
import type { SolverFactory } from "../shared/kernel/solver.ts";
import { loadHighsSolver } from "../shared/policies/highs/solver.ts";
import { replicationPath } from "../shared/simulate/paths.ts";
import { runTrajectory } from "../shared/simulate/trajectory.ts";
import { distinctCellsOf } from "../shared/sweep/tasks.ts";
import { plainKernel } from "./baseline/plain-kernel.ts";
import { cold } from "./cold.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { benchStudy } from "./study.ts";

/** HiGHS takes every fifth cell, which still covers every policy, level and scale. */
const HIGHS_STRIDE = 5;

export async function run(): Promise<Finding[]> {
  const { settings, fleet, market } = await benchStudy();
  const all = distinctCellsOf(settings).map((cell, index) => ({
    cell,
    path: replicationPath(market, settings, index),
  }));
  const some = all.filter((_, index) => index % HIGHS_STRIDE === 0);
  const highs = await loadHighsSolver();
  const plain = plainKernel(fleet);

  /** Microseconds per event, from each trajectory's best time. */
  const compare = async (
    trajectories: typeof all,
    rounds: number,
    kernel: Kernel | undefined,
    makeSolver?: SolverFactory,
  ): Promise<Omit<Finding, "what">> => {
    // One side's trajectories follow one another, as in a worker, so that neither starts on the other's caches.
    const jobs = (other: boolean): (() => unknown)[] =>
      trajectories.map(
        ({ cell, path }) =>
          () =>
            withKernel(fleet, (own) =>
              other ? runTrajectory(kernel ?? own, path, cell, { makeSolver }) : runTrajectory(own, path, cell),
            ),
      );
    const seconds = await bestSeconds(rounds, [...jobs(false), ...jobs(true)]);
    const perEvent = (times: number[]): number => (1e6 * sum(times)) / (times.length * settings.periods);
    const [ours, theirs] = [
      perEvent(seconds.slice(0, trajectories.length)),
      perEvent(seconds.slice(trajectories.length)),
    ];
    return {
      value: theirs / ours,
      unit: "×",
      detail: `${theirs.toFixed(1)} µs against ${ours.toFixed(2)} µs an event`,
    };
  };

  return [
    { what: "Faster than the plain typed-array kernel", ...(await compare(all, 20, plain)), target: { atLeast: 4 } },
    { what: "Faster than cold HiGHS", ...(await compare(some, 2, undefined, cold(highs))), target: { atLeast: 2000 } },
    { what: "Faster than warm-started HiGHS", ...(await compare(some, 2, undefined, highs)) },
  ];
}
