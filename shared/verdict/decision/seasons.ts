/** A season is one replication of one scenario. Lists of them go scenario by scenario. */

import type { WorldParameter } from "../../model/types.ts";
import type { Field } from "../field.ts";
import type { CellResult, RunResults } from "../results.ts";
import { MOST_FOLDS } from "./folds.ts";

export function seasonGains(cells: CellResult[]): Float64Array {
  const replications = cells[0].samples.gain.length;
  const gains = new Float64Array(cells.length * replications);
  for (const [scenario, { samples }] of cells.entries()) gains.set(samples.gain, scenario * replications);
  return gains;
}

/** Seasons that lie `draws` apart share a path or a world, so only their sums are independent. */
export function byDraw(seasons: Float64Array, draws: number): Float64Array {
  const sums = new Float64Array(draws);
  for (const [season, value] of seasons.entries()) sums[season % draws] += value;
  return sums;
}

/** A parameter that differs between seasons. */
export interface Varying {
  parameter: WorldParameter;
  /** By season. */
  values: Float64Array;
  /** How many independent draws the seasons hold. */
  draws: number;
}

export function varyingIn({ worlds, inputs, settings: { replications } }: RunResults, [greedy]: Field): Varying[] {
  if (worlds) {
    return worlds.varying.map((parameter) => {
      const values = worlds.values[parameter] as Float64Array;
      // A sampled value names its row, and so would seem to explain all that the row's other parameters do. A few
      // values are a design instead, in which every row counts.
      const isSampled = inputs.worlds?.parameters.includes(parameter) && new Set(values).size > MOST_FOLDS;
      return { parameter, values, draws: Math.min(replications, (isSampled && inputs.worlds?.rows) || replications) };
    });
  }
  const seasons = new Float64Array(greedy.length * replications);
  return (["eta", "rhoScale"] as const)
    .filter((parameter) => greedy.some((cell) => cell[parameter] !== greedy[0][parameter]))
    .map((parameter) => ({
      parameter,
      values: seasons.map((_, season) => greedy[Math.floor(season / replications)][parameter]),
      draws: replications,
    }));
}
