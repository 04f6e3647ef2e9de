import studentQuantile from "@stdlib/stats-base-dists-t-quantile";
import { mean, sum, variance } from "d3-array";
import { gainOver, ROUNDING } from "../model/rounding.ts";
import { sameScenario } from "../model/settings.ts";
import type { Interval, Scenario } from "../model/types.ts";
import { meanInterval } from "../verdict/bands.ts";
import { decisionOf } from "../verdict/decision/decision.ts";
import type { Decision } from "../verdict/decision/format.ts";
import { type Field, fieldOf, nameOf } from "../verdict/field.ts";
import type { LevelName } from "../verdict/format.ts";
import { type CellResult, gridsOf, type RunResults } from "../verdict/results.ts";
import { type Difference, differencesOf } from "./differences.ts";
import { readResults } from "./results.ts";

/** A mean in each run, and how it moved from the first to the second. */
export interface Move {
  a: number;
  b: number;
  change: number;
  /** 95%, of the change; `null` if a run has only one replication. */
  interval: Interval | null;
}

export interface LevelMove extends LevelName, Move {
  /** In each scenario that both runs have. */
  scenarios: (Scenario & Move)[];
}

export interface Comparison {
  decisions: { a: Decision; b: Decision };
  differences: Difference[];
  /** How many replications, from the first, drew the same events in both. Unless it is 0, every move is over these. */
  paired: number;
  /** Every move is a mean over these. If the runs share none, it is over each run's own. */
  sharedScenarios: Scenario[];
  greedyProfit: Move;
  /** From the gain of the first run's choice to that of the second's. */
  choice: Move;
  /** The gain of each level that both runs have. */
  levels: LevelMove[];
}

function isRescaled(a: Float64Array, b: Float64Array): boolean {
  const [sizeA, sizeB] = [a, b].map((values) => sum(values, Math.abs));
  return a.length === b.length && a.every((value, at) => Math.abs(value / sizeA - b[at] / sizeB) <= ROUNDING);
}

/** Runs share their paths if they draw alike from the same events, which may since have been given other prices or loads. */
function sharedPaths(a: RunResults, b: RunResults): number {
  const drawOf = ({ settings: { seed, resample, blockLength, periods } }: RunResults): string =>
    [seed, resample, resample === "block" && blockLength, periods].join();
  const sameEvents = isRescaled(a.market.price, b.market.price) || isRescaled(a.market.demand, b.market.demand);
  return sameEvents && drawOf(a) === drawOf(b) ? Math.min(a.settings.replications, b.settings.replications) : 0;
}

/** Welch's 95% interval for the difference of two independent means. */
function unpairedInterval(a: Float64Array, b: Float64Array, change: number): Interval | null {
  if (a.length < 2 || b.length < 2) return null;
  const [ofA, ofB] = [a, b].map((values) => (variance(values) as number) / values.length);
  const total = ofA + ofB;
  const freedom = (total * total) / ((ofA * ofA) / (a.length - 1) + (ofB * ofB) / (b.length - 1));
  const margin = total > 0 ? studentQuantile(0.975, freedom) * Math.sqrt(total) : 0;
  return { low: change - margin, high: change + margin };
}

function moveOf(inA: CellResult[], inB: CellResult[], measure: "gain" | "profit", paired: number): Move {
  const [ofA, ofB] = [inA, inB].map((cells) =>
    cells[0].samples[measure]
      .subarray(0, paired || undefined)
      .map((_, replication) => mean(cells, ({ samples }) => samples[measure][replication]) as number),
  );
  const [a, b] = [mean(ofA) as number, mean(ofB) as number];
  const change = gainOver(a, b);
  const interval = paired
    ? meanInterval(ofA.map((value, replication) => gainOver(value, ofB[replication])))
    : unpairedInterval(ofA, ofB, change);
  return { a, b, change, interval };
}

export function comparisonOf(a: RunResults, b: RunResults): Comparison {
  const decisions = { a: decisionOf(a), b: decisionOf(b) };
  const sharedScenarios = decisions.a.scenarios
    .filter((scenario) => !a.worlds && !b.worlds && decisions.b.scenarios.some((own) => sameScenario(own, scenario)))
    .map(({ rhoScale, eta }) => ({ rhoScale, eta }));
  const isCompared = (scenario: Scenario): boolean =>
    sharedScenarios.length === 0 || sharedScenarios.some((shared) => sameScenario(shared, scenario));
  const [fieldA, fieldB] = [a, b].map(({ cells }) =>
    fieldOf(gridsOf(cells).filter(({ greedy }) => isCompared(greedy))),
  );
  const cellsAt = (field: Field, level: LevelName): CellResult[] | undefined =>
    field.find(([{ policy, alpha }]) => policy === level.policy && alpha === level.alpha);
  const paired = sharedPaths(a, b);

  const levels = fieldA.slice(1).flatMap((inA): LevelMove[] => {
    const inB = cellsAt(fieldB, inA[0]);
    if (!inB) return [];
    const scenarios = sharedScenarios.map((own, at) => ({ ...own, ...moveOf([inA[at]], [inB[at]], "gain", paired) }));
    return [{ ...nameOf(inA), ...moveOf(inA, inB, "gain", paired), scenarios }];
  });
  const [chosenA, chosenB] = [cellsAt(fieldA, decisions.a), cellsAt(fieldB, decisions.b)] as CellResult[][];
  return {
    decisions,
    differences: differencesOf(a, b),
    paired,
    sharedScenarios,
    greedyProfit: moveOf(fieldA[0], fieldB[0], "profit", paired),
    choice: moveOf(chosenA, chosenB, "gain", paired),
    levels,
  };
}

/** Compares two finished runs' folders, whichever release ran them. */
export async function compareRuns(a: string, b: string): Promise<Comparison> {
  return comparisonOf(await readResults(a), await readResults(b));
}
