/** The Oracle's bracket and speed on the study, and how its time and memory grow. */

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { withKernel } from "../shared/kernel/kernel.ts";
import type { FleetNumbers, Market } from "../shared/model/types.ts";
import { ORACLE_BYTES_PER_CONSUMER_EVENT, solveOracle } from "../shared/oracle/solve.ts";
import { loadHighsSolver } from "../shared/policies/highs/solver.ts";
import { runTrajectory } from "../shared/simulate/trajectory.ts";
import type { LoadedStudy } from "../shared/study/load.ts";
import { formatCount } from "../shared/text/numbers.ts";
import { cold } from "./cold.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { benchStudy } from "./study.ts";

const ETA = 6;
const ITERATIONS = 20;
/** Multiples of the study's consumers and periods. The first is the yardstick. */
const SIZES = [
  [1, 1],
  [16, 1],
  [1, 16],
  [4, 4],
];

async function againstHighs({ fleet, market }: LoadedStudy, rhoScale: number): Promise<Finding[]> {
  const makeSolver = cold(await loadHighsSolver());
  const cell = { policy: "slack", alpha: 0.5, lambda: Infinity, rhoScale, eta: ETA } as const;
  const { profit, upperBound, gap, iterations } = solveOracle(fleet, market, cell);
  const [oracle, highs] = await bestSeconds(2, [
    () => solveOracle(fleet, market, cell),
    () => withKernel(fleet, (kernel) => runTrajectory(kernel, market, cell, { makeSolver })),
  ]);
  const what = `Scale ${rhoScale}`;
  return [
    {
      what: `${what}: bracket over greedy profit`,
      detail: `${formatCount(profit)} to ${formatCount(upperBound)} after ${iterations} iterations`,
      value: 100 * gap,
      unit: "%",
      target: { atMost: 0.1 },
    },
    {
      what: `${what}: faster than ten cold HiGHS trajectories`,
      detail: `${oracle.toFixed(2)} s against ten times the ${highs.toFixed(2)} s of one (slack, α = 0.5)`,
      value: (10 * highs) / oracle,
      unit: "×",
      target: { atLeast: 1 },
    },
  ];
}

/** Each consumer `wide` times over, on the record `long` times over. */
function enlarged({ fleet, market }: LoadedStudy, [wide, long]: number[]): [FleetNumbers, Market] {
  const widen = (values: Float64Array): Float64Array =>
    new Float64Array(values.length * wide).map((_, index) => values[Math.floor(index / wide)]);
  const lengthen = (values: Float64Array, factor: number): Float64Array =>
    new Float64Array(values.length * long).map((_, index) => factor * values[index % values.length]);
  return [
    { cost: widen(fleet.cost), capacity: widen(fleet.capacity), rho: widen(fleet.rho) },
    { price: lengthen(market.price, 1), demand: lengthen(market.demand, wide) },
  ];
}

/** The solver's tables live to its end, so they are still counted as it returns. */
function bytesHeld(solve: () => unknown): number {
  setFlagsFromString("--expose-gc");
  // Twice, because a collection frees its buffers in the background and only the next one waits for that.
  runInNewContext("gc(); gc()");
  const before = process.memoryUsage().arrayBuffers;
  solve();
  return process.memoryUsage().arrayBuffers - before;
}

async function growth(study: LoadedStudy): Promise<Finding[]> {
  const stop = { gap: 0, maxIterations: ITERATIONS };
  const problems = SIZES.map((size) => [...enlarged(study, size), { rhoScale: 1, eta: ETA }, stop] as const);
  const counts = problems.map(([fleet, path]) => fleet.cost.length * path.price.length);
  // The small problem is repeated until it is as much work, or it alone would fit into the machine's quiet spells.
  const work = Math.max(...counts);
  const jobs = problems.map((problem, index) => (): void => {
    for (let done = 0; done < work; done += counts[index]) solveOracle(...problem);
  });
  const nanoseconds = (await bestSeconds(3, jobs)).map((seconds) => (1e9 * seconds) / (ITERATIONS * work));
  const bytes = problems.map((problem, index) => bytesHeld(() => solveOracle(...problem)) / counts[index]);
  const bySize = (values: number[], unit: string): string =>
    problems
      .map(([{ cost }, { price }], index) => `${values[index].toFixed(0)} ${unit} at ${cost.length} × ${price.length}`)
      .join(", ");
  return [
    {
      what: "Time per consumer-event-iteration at 16 times the size",
      detail: bySize(nanoseconds, "ns"),
      value: Math.max(...nanoseconds.slice(1)) / nanoseconds[0],
      unit: "×",
      target: { atMost: 1.5 },
    },
    {
      what: "Memory per consumer-event over the planner's figure",
      detail: bySize(bytes, "bytes"),
      value: Math.max(...bytes) / ORACLE_BYTES_PER_CONSUMER_EVENT,
      unit: "×",
      target: { atMost: 1.1 },
    },
  ];
}

export async function run(): Promise<Finding[]> {
  const study = await benchStudy();
  return [...(await againstHighs(study, 1)), ...(await againstHighs(study, 0.1)), ...(await growth(study))];
}
