import { existsSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { ORACLE_BYTES_PER_CONSUMER_EVENT } from "../shared/analysis/oracle/size.ts";
import { solveOracle } from "../shared/analysis/oracle/solve.ts";
import { loadHighsSolver } from "../shared/dispatch/highs.ts";
import type { SolverFactory } from "../shared/dispatch/solver.ts";
import { packageFile } from "../shared/files/package-files.ts";
import { formatCount } from "../shared/format.ts";
import { withKernel } from "../shared/kernel/kernel.ts";
import type { FleetNumbers, Market } from "../shared/model.ts";
import { runTrajectory } from "../shared/simulate/trajectory.ts";
import { type LoadedStudy, loadStudy } from "../shared/study/load.ts";
import { readStudyFile } from "../shared/study/study-file.ts";
import { bestSeconds, type Finding } from "./measure.ts";

const ETA = 6;
const ITERATIONS = 20;
/** Multiples of the study's consumers and periods. The first is the yardstick. */
const SIZES = [
  [1, 1],
  [16, 1],
  [1, 16],
  [4, 4],
];

/** A model of its own for each event, so that none starts from another's basis. */
function cold(makeSolver: SolverFactory): SolverFactory {
  return (columns) => ({
    solve(price, demand, rule): void {
      const solver = makeSolver(columns);
      solver.solve(price, demand, rule);
      solver.dispose();
    },
    dispose(): void {},
  });
}

async function againstHighs({ fleet, market }: LoadedStudy, name: string, rhoScale: number): Promise<Finding[]> {
  const makeSolver = cold(await loadHighsSolver());
  const cell = { policy: "slack", alpha: 0.5, lambda: Infinity, rhoScale, eta: ETA } as const;
  const { profit, upperBound, gap, iterations } = solveOracle(fleet, market, cell);
  const [oracle, highs] = await bestSeconds(2, [
    () => solveOracle(fleet, market, cell),
    () => withKernel(fleet, (kernel) => runTrajectory(kernel, market, cell, { makeSolver })),
  ]);
  const what = `Oracle on ${name} at scale ${rhoScale}`;
  return [
    {
      what: `${what}: bracket`,
      detail: `${formatCount(profit)} to ${formatCount(upperBound)} after ${iterations} iterations`,
      value: 100 * gap,
      unit: "% of greedy",
      target: { atMost: 0.1 },
    },
    {
      what: `${what}: speed against ten cold HiGHS trajectories`,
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
  const seconds = await bestSeconds(
    3,
    problems.map((problem) => () => solveOracle(...problem)),
  );
  const counts = problems.map(([fleet, path]) => fleet.cost.length * path.price.length);
  const nanoseconds = seconds.map((time, index) => (1e9 * time) / (ITERATIONS * counts[index]));
  const bytes = problems.map((problem, index) => bytesHeld(() => solveOracle(...problem)) / counts[index]);
  const bySize = (values: number[], unit: string): string =>
    problems
      .map(([{ cost }, { price }], index) => `${values[index].toFixed(0)} ${unit} at ${cost.length} × ${price.length}`)
      .join(", ");
  return [
    {
      what: "Oracle's time per iteration, consumer and event: 16 times the size against the study",
      detail: bySize(nanoseconds, "ns"),
      value: Math.max(...nanoseconds.slice(1)) / nanoseconds[0],
      unit: "×",
      target: { atMost: 1.5 },
    },
    {
      what: "Oracle's memory per consumer and event: the most at any size against what the planner assumes",
      detail: bySize(bytes, "bytes"),
      value: Math.max(...bytes) / ORACLE_BYTES_PER_CONSUMER_EVENT,
      unit: "×",
      target: { atMost: 1.1 },
    },
  ];
}

export async function run(): Promise<Finding[]> {
  const norway = packageFile("..", "shared", "norway", "study.yaml");
  const [name, file] = existsSync(norway)
    ? ["Norway", norway]
    : ["the synthetic example", packageFile("data", "study.yaml")];
  const study = await loadStudy(await readStudyFile(file));
  return [...(await againstHighs(study, name, 1)), ...(await againstHighs(study, name, 0.1)), ...(await growth(study))];
}
