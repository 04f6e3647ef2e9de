/** The Oracle set beside the policies on the same path. */

import { pairs, sum } from "d3-array";
import { withKernel } from "../kernel/kernel.ts";
import { byCostGroup } from "../model/merit-order.ts";
import { gainOver } from "../model/rounding.ts";
import type { Cell } from "../model/settings.ts";
import type { FleetNumbers, Interval, Market, Scenario } from "../model/types.ts";
import { gini } from "../simulate/gini.ts";
import { runTrajectory } from "../simulate/trajectory.ts";
import { iterationLimit, solveOracle } from "./solve.ts";

/**
 * The gap is tight because it is relative to the profit, of which the gain may be a hundredth. The limit keeps the
 * slowest large solve within a few times the usual one, which is what shards are planned for.
 */
const STOP = { gap: 1e-4, iterations: 800 };
const LONGEST_LEAD = 3;

/** Whom the Oracle dispatches, against `greedy`, at a given distance from the next scarce event. */
export interface LeadShare {
  /** Events until `greedy` next runs short: 0 is the scarce event itself; `null` is further off than any lead listed. */
  lead: number | null;
  /** How many events have that lead. */
  events: number;
  /** By cost group, cheapest first (tenths of the fleet, or single consumers in a smaller one): mean share of capacity. */
  oracle: number[];
  greedy: number[];
}

/** The Oracle on one path without shocks. Its true profit lies between `feasibleProfit` and `upperBound`. */
export interface OracleResult extends Scenario {
  path: "record" | number;
  greedyProfit: number;
  feasibleProfit: number;
  upperBound: number;
  /** The bracket's width, relative to the greedy profit. */
  gap: number;
  iterations: number;
  converged: boolean;
  /** Of the feasible plan. */
  gini: number;
  leads: LeadShare[];
  /** The most profitable fair cell on the same path; `null` if the grid has none. */
  best: (Pick<Cell, "policy" | "alpha"> & { gain: number }) | null;
  /** `best.gain` over the Oracle's gain; `null` if the Oracle is not shown to gain anything. */
  captured: Interval | null;
}

/** What can be said of a path before the policies' gains on it are known. */
export type OracleOnPath = Omit<OracleResult, "path" | "best" | "captured">;

/** For each event, how many events later `greedy` next runs short, if that is soon. */
function leadsOf(scarce: boolean[]): (number | null)[] {
  return scarce.map((_, event) => {
    const lead = scarce.slice(event, event + LONGEST_LEAD + 1).indexOf(true);
    return lead < 0 ? null : lead;
  });
}

function leadShares(fleet: FleetNumbers, path: Market, greedyCell: Cell, plan: Float64Array): LeadShare[] {
  const { capacity } = fleet;
  const groupCapacity = byCostGroup(capacity).map((group) => sum(group));
  const groupShares = (energy: Float64Array): number[] =>
    byCostGroup(energy).map((group, index) => sum(group) / groupCapacity[index]);
  const scarceSoFar = [0];
  const shares: { oracle: number[][]; greedy: number[][] } = { oracle: [], greedy: [] };
  withKernel(fleet, (kernel) =>
    runTrajectory(kernel, path, greedyCell, {
      onEvent(event): void {
        scarceSoFar.push(kernel.tally().scarceEvents);
        shares.greedy.push(groupShares(kernel.columns.share.map((share, rank) => share * capacity[rank])));
        shares.oracle.push(groupShares(plan.subarray(event * capacity.length, (event + 1) * capacity.length)));
      },
    }),
  );

  const leads = leadsOf(pairs(scarceSoFar, (before, after) => after > before));
  return [...Array.from({ length: LONGEST_LEAD + 1 }, (_, lead) => lead), null].flatMap((lead) => {
    const events = [...leads.keys()].filter((event) => leads[event] === lead);
    const mean = (byEvent: number[][]): number[] =>
      byEvent[0].map((_, group) => sum(events, (event) => byEvent[event][group]) / events.length);
    return events.length > 0
      ? [{ lead, events: events.length, oracle: mean(shares.oracle), greedy: mean(shares.greedy) }]
      : [];
  });
}

export function oracleOnPath(fleet: FleetNumbers, path: Market, greedyCell: Cell): OracleOnPath {
  const { rhoScale, eta } = greedyCell;
  const stop = { gap: STOP.gap, maxIterations: iterationLimit(fleet, path, STOP.iterations) };
  const { plan, profit, ...bracket } = solveOracle(fleet, path, { rhoScale, eta }, stop);
  const consumerEnergy = new Float64Array(fleet.cost.length);
  for (let index = 0; index < plan.length; index++) consumerEnergy[index % consumerEnergy.length] += plan[index];
  const leads = leadShares(fleet, path, greedyCell, plan);
  return { rhoScale, eta, feasibleProfit: profit, ...bracket, gini: gini(consumerEnergy), leads };
}

/** Finds the best of the fair cells' gains on the Oracle's path, and its share of the Oracle's gain. */
export function compareWithOracle(
  { greedyProfit, feasibleProfit, upperBound }: OracleOnPath,
  fair: NonNullable<OracleResult["best"]>[],
): Pick<OracleResult, "best" | "captured"> {
  if (fair.length === 0) return { best: null, captured: null };
  const best = fair.reduce((leader, cell) => (cell.gain > leader.gain ? cell : leader));
  // A policy's dispatch is a feasible plan too, so the Oracle gains at least as much.
  const least = Math.max(gainOver(greedyProfit, feasibleProfit), best.gain);
  if (least <= 0) return { best, captured: null };
  const shares = [least, Math.max(least, upperBound - greedyProfit)].map((gain) => best.gain / gain);
  return { best, captured: { low: Math.min(...shares), high: Math.max(...shares) } };
}
