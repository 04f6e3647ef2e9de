import { greatest, max, mean, min, range } from "d3-array";
import { gainOver } from "../../model/rounding.ts";
import { bandOf } from "../bands.ts";
import { bestGains, type Field, fieldOf, leastRegret, meanGains, nameOf, pooledGain } from "../field.ts";
import { floorOf } from "../floor.ts";
import { FEWEST_REPLICATIONS } from "../format.ts";
import { type CellResult, gridsOf, meanGain, type RunResults } from "../results.ts";
import { meanTest } from "../significance.ts";
import { factsOf } from "../verdict.ts";
import { flattery } from "./folds.ts";
import { type Candidate, DECISION_VERSION, type Decision, PLAIN_ROTA, type Prospect, UNLIKELY } from "./format.ts";
import { influencesOf } from "./influence.ts";
import { byDraw, seasonGains } from "./seasons.ts";

const GREEDY = 0;
/** Nobody would give up profit for a Gini index that is lower by less than this. */
const EQUALLY_FAIR = 0.01;

const lossRate = (gains: Float64Array): number => gains.filter((gain) => gain < 0).length / gains.length;

function prospectOf(gains: Float64Array): Prospect {
  const { mean, p10, p90 } = bandOf(gains);
  const chanceOfGain = gains.filter((gain) => gain > 0).length / gains.length;
  return { gain: mean, range: { p10, p90 }, chanceOfGain, chanceOfLoss: lossRate(gains) };
}

function ginisOf(cells: CellResult[]): Pick<Candidate, "gini" | "shareGini"> {
  return {
    gini: mean(cells, ({ summary }) => summary.gini.mean) as number,
    shareGini: mean(cells, ({ summary }) => summary.shareGini?.mean) ?? null,
  };
}

const candidateOf = (cells: CellResult[]): Candidate => ({
  ...nameOf(cells),
  ...prospectOf(seasonGains(cells)),
  ...ginisOf(cells),
});

/** An α means something else to each policy, so fairness is judged by what comes of it. */
function fairestSafe([greedy, ...levels]: Field, replications: number): Candidate | null {
  if (replications * UNLIKELY < 1) return null;
  const inequality = (cells: CellResult[]): number => {
    const { gini, shareGini } = ginisOf(cells);
    return shareGini ?? gini;
  };
  const isSafe = (cell: CellResult): boolean => meanGain(cell) >= 0 && lossRate(cell.samples.gain) <= UNLIKELY;
  const fairer = levels.filter((cells) => cells.every(isSafe) && gainOver(inequality(greedy), inequality(cells)) < 0);
  const lowest = min(fairer, inequality) as number;
  const fairest = greatest(
    fairer.filter((cells) => inequality(cells) <= lowest + EQUALLY_FAIR),
    pooledGain,
  );
  return fairest ? candidateOf(fairest) : null;
}

function regretOf(field: Field, chosen: number): number {
  const best = bestGains(meanGains(field));
  if (best.length > 1) return max(field[chosen], (cell, scenario) => best[scenario] - meanGain(cell)) as number;
  const own = field[chosen][0].samples.gain;
  return mean(own, (gain, path) => (max(field, ([{ samples }]) => samples.gain[path]) as number) - gain) as number;
}

function overRota(field: Field, chosen: number, flattered: number): Prospect | null {
  const rota = field.find(([{ policy, alpha }]) => policy === PLAIN_ROTA.policy && alpha === PLAIN_ROTA.alpha);
  if (!rota) return null;
  const theirs = seasonGains(rota);
  const prospect = prospectOf(seasonGains(field[chosen]).map((gain, season) => gainOver(theirs[season], gain)));
  return rota === field[chosen] ? prospect : { ...prospect, gain: prospect.gain - flattered };
}

function adviceOf(field: Field, chosen: number, replications: number): Decision["advice"] {
  if (field.length === 1) return "not-tested";
  if (chosen === GREEDY) return replications < FEWEST_REPLICATIONS ? "cannot-tell" : "stay";
  const surelyPositive = meanTest(replications, field.length - 1);
  return surelyPositive(byDraw(seasonGains(field[chosen]), replications)) ? "switch" : "cannot-tell";
}

/** The one choice that a run supports, with its risk. `docs/decision.md` has the method. */
export function decisionOf(results: RunResults): Decision {
  const { replications, groupFloor } = results.settings;
  const field = fieldOf(gridsOf(results.cells));
  const gains = meanGains(field);
  const chosen = leastRegret(field, gains);
  const contender = field.length > 1 ? leastRegret(field, gains, range(1, field.length)) : undefined;
  const choice = candidateOf(field[chosen]);
  // Greedy's gain is 0 by definition, however it came to be picked.
  const flattered = chosen === GREEDY ? 0 : flattery(field, chosen);
  const gain = choice.gain - flattered;
  const profit = mean(field[GREEDY], ({ summary }) => summary.profit.mean) as number;
  const influences = contender ? influencesOf(results, field, contender) : [];
  const best = bestGains(gains);

  return {
    formatVersion: DECISION_VERSION,
    ...factsOf(results),
    basis: results.worlds ? "worlds" : best.length > 1 ? "grid" : "scenario",
    advice: adviceOf(field, chosen, replications),
    ...choice,
    gain,
    meanGain: pooledGain(field[chosen]),
    relativeGain: profit > 0 ? gain / profit : null,
    regret: regretOf(field, chosen),
    valueOfKnowing: Object.fromEntries(influences.map((own) => [own.parameter, own.valueOfKnowing])),
    breakEven: Object.fromEntries(influences.map((own) => [own.parameter, chosen === GREEDY ? null : own.breakEven])),
    candidates: field.length,
    greedy: { profit, ...ginisOf(field[GREEDY]) },
    contender: contender ? candidateOf(field[contender]) : null,
    fairestSafe: fairestSafe(field, replications),
    overRota: overRota(field, chosen, flattered),
    scenarios: field[chosen].map(({ rhoScale, eta }, at) => ({
      rhoScale,
      eta,
      gain: gains[chosen][at],
      bestGain: best[at],
    })),
    influences,
    floor: floorOf(field, groupFloor),
  };
}
