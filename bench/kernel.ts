/** The kernel against its floor, the plain typed-array version and HiGHS, and the other policies against the paper's. */

import { range, sum } from "d3-array";
import { type LoadedKernel, withKernel } from "../shared/kernel/kernel.ts";
import type { Cell } from "../shared/model/settings.ts";
import type { Path } from "../shared/model/types.ts";
import { loadHighsSolver } from "../shared/policies/highs/solver.ts";
import { BENCHMARK, orderOf } from "../shared/policies/list.ts";
import { replicationPath } from "../shared/simulate/paths.ts";
import { withSimulator } from "../shared/simulate/simulator.ts";
import { runTrajectory } from "../shared/simulate/trajectory.ts";
import type { LoadedStudy } from "../shared/study/load.ts";
import { distinctCellsOf } from "../shared/sweep/tasks.ts";
import { plainKernel } from "./baseline/plain-kernel.ts";
import { cold } from "./cold.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { stepThrough } from "./plain.ts";
import { benchStudy } from "./study.ts";

/** HiGHS takes every fifth cell, which still covers every policy, level and scale. */
const HIGHS_STRIDE = 5;

type Runner = (path: Path, cell: Cell) => unknown;

/** What any policy costs: availability from the state, and the state from a dispatch that is given. */
function participationAlone(kernel: LoadedKernel, path: Path, cell: Cell): void {
  kernel.reset(cell);
  kernel.observe(0);
  kernel.solve(Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, orderOf({ ...cell, policy: BENCHMARK }));
  for (let event = 0; event < path.price.length; event++) {
    kernel.instance.observe();
    kernel.instance.advance();
  }
}

/** Each sweep is the study's whole grid for one policy, on a new fleet, so that learning rents counts. */
async function sweeps({ settings, fleet, market }: LoadedStudy): Promise<Finding[]> {
  const paths = range(settings.replications).map((replication) => replicationPath(market, settings, replication));
  const kinds = [
    { name: "slack", policy: "slack" },
    { name: "rotate", policy: "rotate" },
    { name: "invest", policy: "invest" },
    { name: "invest with lookahead 15", policy: "invest", lookahead: 15 },
  ];
  const jobs = kinds.map(({ policy, lookahead }) => (): void => {
    const cells = distinctCellsOf({ ...settings, policies: [policy] });
    withSimulator({ fleet: { ...fleet }, record: market, lookahead }, ({ run }) => {
      for (const path of paths) for (const cell of cells) run(path, cell);
    });
  });
  const [slack, ...others] = await bestSeconds(3, jobs);
  return others.map((seconds, index) => ({
    what: `A sweep of ${kinds[index + 1].name} over one of slack`,
    value: seconds / slack,
    unit: "×",
    detail: `${seconds.toFixed(2)} s against ${slack.toFixed(2)} s`,
    target: { atMost: 3 },
  }));
}

export async function run(): Promise<Finding[]> {
  const study = await benchStudy({ policies: ["strict", "slack"] });
  const { settings, fleet, market } = study;
  const all = distinctCellsOf(settings).map((cell, index) => ({
    cell,
    path: replicationPath(market, settings, index),
  }));
  const some = all.filter((_, index) => index % HIGHS_STRIDE === 0);
  const highs = await loadHighsSolver();
  const plain = plainKernel(fleet);
  const withHighs =
    (makeSolver: typeof highs): Runner =>
    (path, cell) =>
      withKernel(fleet, (kernel) => runTrajectory(kernel, path, cell, { makeSolver }));

  /** From each trajectory's best time. One side's trajectories follow one another, as in a worker. */
  const compare = (
    trajectories: typeof all,
    rounds: number,
    other: Runner,
  ): { value: number; unit: string; detail: string } =>
    withSimulator({ fleet, record: market }, ({ run }) => {
      const best = [run, other].map(() => trajectories.map(() => Number.POSITIVE_INFINITY));
      for (let round = 0; round < rounds; round++) {
        for (const [side, runner] of [run, other].entries()) {
          for (const [index, { path, cell }] of trajectories.entries()) {
            const start = performance.now();
            runner(path, cell);
            best[side][index] = Math.min(best[side][index], performance.now() - start);
          }
        }
      }
      const [ours, theirs] = best.map((times) => (1e3 * sum(times)) / (times.length * settings.periods));
      return {
        value: theirs / ours,
        unit: "×",
        detail: `${theirs.toFixed(2)} µs against ${ours.toFixed(2)} µs an event`,
      };
    });

  const againstPlain = compare(all, 20, (path, cell) => stepThrough(plain, path, cell));
  const floor = withKernel(fleet, (kernel) => compare(all, 20, (path, cell) => participationAlone(kernel, path, cell)));
  return [
    { what: "Faster than the plain typed-array kernel", ...againstPlain, target: { atLeast: 11 } },
    { what: "Over the floor, the participation update alone", ...floor, value: 1 / floor.value },
    { what: "Faster than cold HiGHS", ...compare(some, 2, withHighs(cold(highs))), target: { atLeast: 2000 } },
    { what: "Faster than warm-started HiGHS", ...compare(some, 2, withHighs(highs)) },
    ...(await sweeps(study)),
  ];
}
