/** The candidates for a choice, and how one is picked. */

import { max, mean, range, sort, sum } from "d3-array";
import { ROUNDING } from "../model/rounding.ts";
import { policyNamed } from "../policies/list.ts";
import type { LevelName } from "./format.ts";
import { type CellResult, type Grid, meanGain } from "./results.ts";

/**
 * Each candidate's cell in every scenario. Of equally good candidates the earlier is picked, so they are in this order:
 * greedy, then the higher α, then a policy that never curtails.
 */
export type Field = CellResult[][];

export function fieldOf(grids: Grid[]): Field {
  const levels = grids[0].levels.map((_, level) => grids.map((grid) => grid.levels[level]));
  const curtails = ([{ policy }]: CellResult[]): number => Number(policyNamed(policy).curtails);
  return [grids.map(({ greedy }) => greedy), ...sort(levels, ([{ alpha }]) => -alpha, curtails)];
}

export const nameOf = ([{ policy, alpha }]: CellResult[]): LevelName => ({ policy, alpha });

/** A candidate's mean gain, with every scenario counted once. */
export const pooledGain = (cells: CellResult[]): number => mean(cells, meanGain) as number;

/** Gains that differ by no more than this are equal. */
export const resolutionOf = ([greedy]: Field): number =>
  ROUNDING * (max(greedy, ({ summary }) => Math.abs(summary.profit.mean)) as number);

export const meanGains = (field: Field): number[][] => field.map((cells) => cells.map(meanGain));

/** The most that any candidate gains in each scenario. */
export const bestGains = (gains: number[][]): number[] =>
  gains[0].map((_, scenario) => max(gains, (own) => own[scenario]) as number);

/**
 * Of `among`, the candidate that falls least short of a scenario's best, in the scenario where it falls shortest; of
 * equal ones, that with the higher mean. With one scenario, it is simply the one that gains most.
 */
export function leastRegret(field: Field, gains = meanGains(field), among = range(field.length)): number {
  const best = bestGains(gains);
  const resolution = resolutionOf(field);
  const regrets = gains.map((own) => max(own, (gain, scenario) => best[scenario] - gain) as number);
  return among.reduce((leader, candidate) => {
    const lead = regrets[leader] - regrets[candidate];
    const isBetter = Math.abs(lead) > resolution ? lead > 0 : sum(gains[candidate]) - sum(gains[leader]) > resolution;
    return isBetter ? candidate : leader;
  });
}
