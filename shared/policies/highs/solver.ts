import type { Highs } from "highs";
import { type EventColumns, NO_SPREAD, type Solver, type SolverFactory } from "../../kernel/solver.ts";
import type { Strategy } from "../../model/types.ts";
import { policyNamed } from "../list.ts";
import { createProgram, type Program, type Row } from "./program.ts";
import { equalCostGroups, shareEqually } from "./ties.ts";

/** What the largest margin is scaled to: well above HiGHS's tolerances, so that close costs stay apart. */
const LARGEST_MARGIN = 1e3;

let runtime: Promise<Highs> | undefined;

/** Solves each event as linear programs: slow, and an independent check of the exact solver. */
export async function loadHighsSolver(): Promise<SolverFactory> {
  runtime ??= import("highs").then(({ default: load }) => (load as unknown as () => Promise<Highs>)());
  const highs = await runtime;
  return (columns) => createSolver(highs, columns);
}

/** Energy is counted in mean capacities and money in the event's largest margin, so the user's units drop out. */
function createSolver(highs: Highs, columns: EventColumns): Solver {
  const { cost, capacity, available, greedy, share } = columns;
  const count = cost.length;
  const meanCapacity = capacity.reduce((sum, value) => sum + value, 0) / count;
  const weight = capacity.map((value) => value / meanCapacity);
  const groups = equalCostGroups(cost);
  const consumers = Array.from(cost.keys());
  const energyRow: Row = { columns: consumers, values: Array.from(weight) };
  // The fair program's columns are the shares, the floor and the slack.
  const floorColumn = count;
  const slackColumn = count + 1;
  const highestFloor = new Float64Array(count + 2).fill(1, floorColumn, floorColumn + 1);
  const leastSlack = new Float64Array(count + 2).fill(-1, slackColumn);

  // Two programs, so that each keeps its own basis from event to event.
  const greedyProgram = createProgram(highs, count, [energyRow]);
  let fairProgram: Program | undefined;

  /** Its rows are each share over the floor, each share under the ceiling, and the energy. */
  function createFairProgram(): Program {
    return createProgram(highs, count + 2, [
      ...consumers.map((consumer) => ({ columns: [consumer, floorColumn], values: [1, -1] })),
      ...consumers.map((consumer) => ({ columns: [consumer, floorColumn, slackColumn], values: [1, -1, -1] })),
      energyRow,
    ]);
  }

  function settle(values: Float64Array, floor: number, result: Float64Array): void {
    for (const consumer of consumers) {
      result[consumer] = Math.min(Math.max(0, floor, values[consumer]), available[consumer]);
    }
    for (const group of groups) shareEqually(group, columns, result);
  }

  function solveGreedy(price: number, demand: number): void {
    const profit = new Float64Array(count);
    for (const consumer of consumers) {
      const pays = cost[consumer] < price;
      greedyProgram.columns.upper[consumer] = pays ? available[consumer] : 0;
      if (pays) profit[consumer] = ((price - cost[consumer]) / (price - cost[0])) * LARGEST_MARGIN * weight[consumer];
    }
    greedyProgram.rows.lower[0] = -Infinity;
    greedyProgram.rows.upper[0] = demand / meanCapacity;
    settle(greedyProgram.maximise([profit]), 0, greedy);
  }

  function solveFair(price: number, allowedSpread: number, { policy, lambda }: Strategy): void {
    fairProgram ??= createFairProgram();
    const { columns: variables, rows } = fairProgram;
    const { curtails } = policyNamed(policy);
    const perMoney = LARGEST_MARGIN / Math.max(price - cost[0], cost[count - 1] - price);
    const profit = new Float64Array(count + 2);
    let greedyEnergy = 0;
    for (const consumer of consumers) {
      profit[consumer] = (price - cost[consumer]) * perMoney * weight[consumer];
      greedyEnergy += weight[consumer] * greedy[consumer];
      rows.upper[consumer] = curtails && cost[consumer] >= price ? 0 : Infinity;
    }
    // A unit of slack earns at most the range of costs times the fleet's capacity, so twice that acts as infinity.
    const prohibitive = 2 * (cost[count - 1] - cost[0]) * count;
    if (!curtails) profit[slackColumn] = -Math.min(lambda / meanCapacity, prohibitive) * perMoney;

    variables.lower.fill(0);
    variables.upper.set(available);
    variables.upper[floorColumn] = lowest(available);
    variables.upper[slackColumn] = curtails ? 0 : 1;
    rows.lower.fill(0, 0, count).fill(-Infinity, count);
    rows.upper.fill(allowedSpread, count);
    rows.upper[2 * count] = greedyEnergy;
    if (!curtails) rows.lower[2 * count] = greedyEnergy;

    const values = fairProgram.maximise(curtails ? [profit, highestFloor] : [profit, leastSlack, highestFloor]);
    settle(values, values[floorColumn], share);
  }

  return {
    solve(price: number, demand: number, rule: Strategy): void {
      solveGreedy(price, demand);
      const spread = highest(greedy) - lowest(greedy);
      if (rule.policy === "greedy" || rule.alpha === 0 || spread <= NO_SPREAD) share.set(greedy);
      else solveFair(price, (1 - rule.alpha) * spread, rule);
    },
    dispose(): void {
      greedyProgram.dispose();
      fairProgram?.dispose();
    },
  };
}

const lowest = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b));
const highest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));
