import { groups } from "d3-array";
import type { Policy } from "../model.ts";
import type { CellResult } from "./results.ts";

/** One scenario's cells. */
export interface Grid {
  greedy: CellResult;
  /** The fair policies at each α above 0, policy by policy, α ascending. */
  levels: CellResult[];
}

export function gridsOf(cells: CellResult[]): Grid[] {
  return groups(cells, ({ rhoScale, eta }) => `${rhoScale} ${eta}`).map(([, [greedy, ...fair]]) => ({
    greedy,
    levels: fair.filter(({ alpha }) => alpha > 0),
  }));
}

export const levelsOf = ({ levels }: Grid, policy: Policy): CellResult[] =>
  levels.filter((cell) => cell.policy === policy);

export const meanGain = (cell: CellResult): number => cell.summary.gain.mean;
