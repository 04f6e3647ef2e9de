import { greatest, groups, least, max, mean } from "d3-array";
import { gainOver } from "../model/rounding.ts";
import { notCovered, sameScenario } from "../model/settings.ts";
import { DEFAULT_RULES, type Interval } from "../model/types.ts";
import type { OracleResult } from "../oracle/result.ts";
import { compareWithOracle } from "../oracle/result.ts";
import { policyNamed } from "../policies/list.ts";
import { fieldOf } from "./field.ts";
import { floorOf } from "./floor.ts";
import {
  type Ceiling,
  FEWEST_REPLICATIONS,
  type Level,
  type RunFacts,
  type ScenarioVerdict,
  VERDICT_VERSION,
  type Verdict,
} from "./format.ts";
import type { CellResult, RunResults } from "./results.ts";
import { type Grid, gridsOf, meanGain } from "./results.ts";
import { meanTest } from "./significance.ts";

/** The most profitable cell. Of equally good ones, the fairer one, and then one that never curtails. */
function bestBy(
  cells: CellResult[],
  profit = (cell: CellResult): number => cell.summary.profit.mean,
): CellResult | undefined {
  const sellsAll = (cell: CellResult): number => Number(!policyNamed(cell.policy).curtails);
  return greatest(cells, (a, b) => gainOver(profit(b), profit(a)) || a.alpha - b.alpha || sellsAll(a) - sellsAll(b));
}

/** Policies that bound the spread mean the same by α. Any other has its own meaning, so the Gini index settles it. */
function fairestOf(cells: CellResult[]): CellResult | undefined {
  const finalists = groups(cells, ({ policy }) => policyNamed(policy).boundsSpread || policy).map(([, alike]) => {
    const highest = max(alike, ({ alpha }) => alpha);
    return bestBy(alike.filter(({ alpha }) => alpha === highest)) as CellResult;
  });
  return least(finalists, ({ summary }) => (summary.shareGini ?? summary.gini).mean);
}

function ceilingOf(solved: OracleResult[]): Ceiling | null {
  if (solved.length === 0) return null;
  const average = (value: (path: OracleResult) => number): number => mean(solved, value) as number;
  const meanPath = {
    ...solved[0],
    greedyProfit: average((path) => path.greedyProfit),
    feasibleProfit: average((path) => path.feasibleProfit),
    upperBound: average((path) => path.upperBound),
  };
  const { greedyProfit, feasibleProfit, upperBound, best } = meanPath;
  const meanBest = best ? [{ ...best, gain: average((path) => path.best?.gain ?? 0) }] : [];
  return {
    paths: solved.length,
    gain: { low: gainOver(greedyProfit, feasibleProfit), high: gainOver(greedyProfit, upperBound) },
    captured: compareWithOracle(meanPath, meanBest).captured,
    gini: average((path) => path.gini),
    converged: solved.every((path) => path.converged),
  };
}

function scenarioVerdict({ greedy, levels }: Grid, { settings, oracle, worlds }: RunResults): ScenarioVerdict {
  const { rhoScale, eta, summary, record } = greedy;
  const enough = settings.replications >= FEWEST_REPLICATIONS;
  const surelyPositive = meanTest(settings.replications, levels.length);
  const sureInterval = (cell: CellResult): Interval =>
    (enough && cell.summary.gainInterval) || { low: Number.NEGATIVE_INFINITY, high: Number.POSITIVE_INFINITY };
  const described = (cell: CellResult | undefined): Level | null =>
    cell
      ? {
          policy: cell.policy,
          alpha: cell.alpha,
          gain: meanGain(cell),
          relativeGain: summary.profit.mean > 0 ? meanGain(cell) / summary.profit.mean : null,
          interval: cell.summary.gainInterval,
          winRate: cell.summary.winRate,
          realisedAlpha: cell.summary.realisedAlpha?.mean ?? null,
          gini: cell.summary.gini.mean,
          recordGain: cell.record.gain,
        }
      : null;

  const best = bestBy(levels);
  const trailsBest = ({ samples }: CellResult): boolean =>
    surelyPositive((best as CellResult).samples.profit.map((profit, path) => gainOver(samples.profit[path], profit)));
  const isReversed = (cell: CellResult): boolean =>
    (cell.record.gain > 0 && sureInterval(cell).high < 0) || (cell.record.gain < 0 && sureInterval(cell).low > 0);
  const conclude = (): ScenarioVerdict["conclusion"] => {
    if (!best) return "not-tested";
    if (levels.some(({ samples }) => surelyPositive(samples.gain))) return "pays";
    return levels.every((cell) => sureInterval(cell).high <= 0) ? "does-not-pay" : "undecided";
  };
  const solved = oracle.filter((path) => sameScenario(path, greedy));

  return {
    rhoScale,
    eta,
    conclusion: conclude(),
    greedy: {
      profit: summary.profit.mean,
      gini: summary.gini.mean,
      scarceEvents: summary.scarceEvents.mean,
      recordProfit: record.profit,
    },
    neverScarce: summary.scarceEvents.mean === 0 && record.scarceEvents === 0,
    lossEvents: max(levels, (cell) => Math.max(cell.summary.lossEvents.mean, cell.record.lossEvents)) ?? 0,
    best: described(best),
    byPolicy: groups(levels, ({ policy }) => policy).map(([, own]) => described(bestBy(own)) as Level),
    tiedWithBest: levels
      .filter((cell) => cell !== best && !trailsBest(cell))
      .map(({ policy, alpha }) => ({ policy, alpha })),
    fairest: described(fairestOf(levels.filter((cell) => meanGain(cell) >= 0))),
    fairestSure: described(fairestOf(levels.filter((cell) => sureInterval(cell).low >= 0))),
    recordBest: described(bestBy(levels, (cell) => cell.record.profit)),
    // The record is run in one world, so among many a change of sign need not come from the order.
    reversed: (worlds ? [] : levels)
      .filter(isReversed)
      .map((cell) => ({ policy: cell.policy, alpha: cell.alpha, gain: meanGain(cell), recordGain: cell.record.gain })),
    oracle: {
      record: ceilingOf(solved.filter(({ path }) => path === "record")),
      replications: ceilingOf(solved.filter(({ path }) => path !== "record")),
    },
    floor: floorOf(fieldOf([{ greedy, levels }]), settings.groupFloor),
  };
}

export function factsOf({ id, inputs, settings }: RunResults): RunFacts {
  return {
    run: id,
    synthetic: { fleet: inputs.fleet.synthetic, market: inputs.market.synthetic },
    currency: settings.currency || null,
    replications: settings.replications,
    periods: settings.periods,
    resample: settings.resample,
  };
}

function rulesOf({ settings, fleet }: RunResults): Verdict["rules"] {
  const { seasonCap, shortfallPenalty, fatigue, fatigueRate = DEFAULT_RULES.fatigueRate, lookahead } = settings;
  return {
    ...(seasonCap !== undefined && { seasonCap }),
    ...(fleet?.seasonCap?.some((cap) => !Number.isNaN(cap)) && { ownCaps: true }),
    ...(shortfallPenalty ? { shortfallPenalty } : {}),
    ...(fatigue ? { fatigue, fatigueRate } : {}),
    ...(lookahead ? { lookahead } : {}),
  };
}

export function verdictOf(results: RunResults): Verdict {
  return {
    formatVersion: VERDICT_VERSION,
    ...factsOf(results),
    rules: rulesOf(results),
    uncertain: results.worlds?.varying ?? null,
    notCovered: notCovered(results.settings, results.fleet),
    scenarios: gridsOf(results.cells).map((grid) => scenarioVerdict(grid, results)),
  };
}
