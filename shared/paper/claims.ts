/** The paper's claims, tested on a run. Those of its case study compare means over the replications. */

import { extent, greatest, groups, least, max, mean, min, pairs, quantile, sum } from "d3-array";
import { gainOver } from "../model/rounding.ts";
import type { Settings } from "../model/settings.ts";
import { recordPath } from "../simulate/paths.ts";
import type { CellResult } from "../verdict/results.ts";
import { type Grid, gridsOf, levelsOf, meanGain } from "../verdict/results.ts";
import type { Propositions, Tally } from "./propositions.ts";
import type { StoriedResults } from "./record-story.ts";
import { outcomeOf, type Threshold } from "./thresholds.ts";

/** What counts as "almost the same" Gini index. */
export const CLOSE_GINI = 0.01;

/** Least and most; absent if nothing was tested. */
export type Span = [number, number] | [undefined, undefined];

export interface Claims extends Propositions {
  case1: Tally;
  /** `silent` counts the pairs below their threshold, of which it promises nothing. */
  case2: Tally & { silent: number };
  /** By scenario. */
  giniFalls: Tally & { greedy: Span; fairest: Span };
  peaks: Tally & { alpha: Span };
  strictCanLose: Tally & { worst?: CellResult };
  helpsInExtremes: Tally & { extreme?: number; ordinary?: number };
  /** By scenario and α. */
  slackAboveStrict: Tally & { lead: Span };
  sameGini: Tally & { widest?: number };
  /** By η and step in scale. */
  growsWithRho: Tally & { gain: Span };
  /** By η. */
  slackLosesAtLowRho: Tally & { worst?: CellResult };
}

function tally<Item>(items: Item[], holds: (item: Item) => boolean): Tally {
  return { tested: items.length, held: items.filter(holds).length };
}

/** The top tenth by required energy. Where most events tie for the top, none stands out. */
export function extremeEvents(demand: Float64Array): boolean[] {
  const [middle, top] = [0.5, 0.9].map((part) => quantile(demand, part) as number);
  return Array.from(demand, (energy) => energy >= top && energy > middle);
}

function theoremTally(thresholds: Threshold[], which: Threshold["case"]): Claims["case2"] {
  const outcomes = thresholds.filter((pair) => pair.reading === "same-state" && pair.case === which).map(outcomeOf);
  const predicted = outcomes.filter((outcome) => outcome === "agrees" || outcome === "violates");
  return {
    ...tally(predicted, (outcome) => outcome === "agrees"),
    silent: outcomes.filter((outcome) => outcome === "silent").length,
  };
}

function helpsInExtremes({ stories, market, settings }: StoriedResults): Claims["helpsInExtremes"] {
  const isExtreme = extremeEvents(recordPath(market, settings).demand);
  const testable = settings.focusAlpha > 0 && isExtreme.includes(true) ? stories : [];
  const extras = testable.map(({ availability: { slack, greedy } }) => {
    const meanExtra = (wanted: boolean): number =>
      mean(slack, (energy, event) => (isExtreme[event] === wanted ? gainOver(greedy[event], energy) : null)) as number;
    return { extreme: meanExtra(true), ordinary: meanExtra(false) };
  });
  return {
    ...tally(extras, ({ extreme, ordinary }) => extreme > Math.max(0, ordinary)),
    extreme: mean(extras, ({ extreme }) => extreme),
    ordinary: mean(extras, ({ ordinary }) => ordinary),
  };
}

/** The policy that claims about "fairness" are tested on. */
export function claimedPolicy({ policies }: Settings): string {
  return policies.includes("slack") ? "slack" : "strict";
}

export function claimsOf(results: StoriedResults): Claims {
  const { stories, cells, settings } = results;
  const summed = (name: keyof Propositions): Tally => ({
    tested: sum(stories, ({ propositions }) => propositions[name].tested),
    held: sum(stories, ({ propositions }) => propositions[name].held),
  });
  const thresholds = stories.flatMap((story) => story.thresholds);

  const grids = gridsOf(cells).filter((grid) => levelsOf(grid, claimedPolicy(settings)).length > 0);
  const curveOf = (grid: Grid): CellResult[] => levelsOf(grid, claimedPolicy(settings));
  const fairestOf = (grid: Grid): CellResult => curveOf(grid).at(-1) as CellResult;
  const peakOf = (grid: Grid): CellResult => greatest(curveOf(grid), meanGain) as CellResult;
  const gini = (cell: CellResult): number => cell.summary.gini.mean;

  const curves = grids.filter((grid) => curveOf(grid).length > 1);
  const stricts = grids.map((grid) => levelsOf(grid, "strict")).filter((curve) => curve.length > 0);
  const twins = grids.flatMap((grid) => {
    const slack = levelsOf(grid, "slack");
    return slack.length > 0 ? levelsOf(grid, "strict").map((strict, at) => ({ strict, slack: slack[at] })) : [];
  });
  const leads = twins.map(({ strict, slack }) => gainOver(strict.summary.profit.mean, slack.summary.profit.mean));
  const giniGaps = twins.map(({ strict, slack }) => Math.abs(gini(strict) - gini(slack)));
  const ladders = settings.rhoScale.length > 1 ? groups(grids, ({ greedy }) => greedy.eta).map(([, all]) => all) : [];
  const peakGains = ladders.map((ladder) => ladder.map((grid) => meanGain(peakOf(grid))));
  const corners = ladders.flatMap(([lowest]) => levelsOf(lowest, "slack").slice(-1));

  return {
    curtails: summed("curtails"),
    reallocationHelps: summed("reallocationHelps"),
    curtailmentHurts: summed("curtailmentHurts"),
    slackDominates: summed("slackDominates"),
    lambdaSuffices: summed("lambdaSuffices"),
    case1: theoremTally(thresholds, 1),
    case2: theoremTally(thresholds, 2),
    giniFalls: {
      ...tally(grids, (grid) => gainOver(gini(grid.greedy), gini(fairestOf(grid))) < 0),
      greedy: extent(grids, ({ greedy }) => gini(greedy)),
      fairest: extent(grids, (grid) => gini(fairestOf(grid))),
    },
    peaks: {
      ...tally(curves, (grid) => meanGain(peakOf(grid)) > Math.max(0, meanGain(fairestOf(grid)))),
      alpha: extent(curves, (grid) => peakOf(grid).alpha),
    },
    strictCanLose: {
      ...tally(stricts, (curve) => (min(curve, meanGain) as number) < 0),
      worst: least(stricts.flat(), meanGain),
    },
    helpsInExtremes: helpsInExtremes(results),
    slackAboveStrict: { ...tally(leads, (lead) => lead >= 0), lead: extent(leads) },
    sameGini: { ...tally(giniGaps, (gap) => gap <= CLOSE_GINI), widest: max(giniGaps) },
    growsWithRho: {
      ...tally(
        peakGains.flatMap((gains) => pairs(gains)),
        ([lower, higher]) => higher > lower,
      ),
      gain: extent(peakGains.flat()),
    },
    slackLosesAtLowRho: { ...tally(corners, (cell) => meanGain(cell) < 0), worst: least(corners, meanGain) },
  };
}
