/** The verdict in words, for the terminal and the report alike. An empty string is a sentence that does not apply. */

import { policyNamed } from "../../policies/list.ts";
import { amount, counted, giniIndex, percent, share, signed, span } from "../../text/numbers.ts";
import { capitalised, listed } from "../../text/words.ts";
import { type Ceiling, FEWEST_REPLICATIONS, type LevelName, type ScenarioVerdict, type Verdict } from "../format.ts";
import { scenarioName } from "../scenarios.ts";
import { floorSentence, gains, levelName, levelNames, money, sameLevel, shareSpan, WHEN_RESAMPLED } from "./phrases.ts";

type Conclusion = ScenarioVerdict["conclusion"];
type Sentence = (scenario: ScenarioVerdict, verdict: Verdict) => string;

function concluded(conclusion: Conclusion, { replications, uncertain }: Verdict): string {
  const onAverage = uncertain ? " on average" : "";
  const tooFew = `${counted(replications, "replication")} ${replications === 1 ? "is" : "are"} too few to tell`;
  return {
    pays: `fairness pays${onAverage}`,
    "does-not-pay": `fairness does not pay${onAverage}`,
    undecided: `${tooFew} whether fairness pays`,
    "not-tested": "no fair policy was run at an α above 0, so there is nothing to compare",
  }[conclusion];
}

export function headline(verdict: Verdict): string {
  const { scenarios } = verdict;
  const [{ conclusion }] = scenarios;
  const having = (wanted: Conclusion): number => scenarios.filter((scenario) => scenario.conclusion === wanted).length;
  const all = `of the ${counted(scenarios.length, "scenario")}`;
  if (having(conclusion) === scenarios.length) {
    const where = { pays: ` in each ${all}`, "does-not-pay": ` in any ${all}`, undecided: "", "not-tested": "" };
    return `${capitalised(concluded(conclusion, verdict))}${scenarios.length > 1 ? where[conclusion] : ""}.`;
  }
  const [pays, fails, open] = [having("pays"), having("does-not-pay"), having("undecided")];
  const known = [pays > 0 && `pays in ${pays}`, fails > 0 && `does not pay in ${fails}`].filter(Boolean);
  const rest = open > 0 ? ` In the other${open > 1 ? ` ${open}` : ""}, ${concluded("undecided", verdict)}.` : "";
  return `Fairness ${known.join(" and ")} ${all}.${rest}`;
}

/** Such as on a flat tariff, where greedy is as fair as availability allows. */
function changesNothing({ best, greedy }: ScenarioVerdict): boolean {
  return best?.gain === 0 && best.recordGain === 0 && giniIndex(best.gini) === giniIndex(greedy.gini);
}

/** Without a fair level or the Oracle, the headline has said all there is. */
export const worthTelling = ({ best, oracle }: ScenarioVerdict): boolean => Boolean(best || oracle.record);

export const heading: Sentence = (scenario, verdict) =>
  `${verdict.uncertain ? "Over all the worlds" : capitalised(scenarioName(scenario, verdict.scenarios))}: ${concluded(scenario.conclusion, verdict)}.`;

export const bestSentence: Sentence = (scenario, verdict) => {
  const { best, greedy } = scenario;
  if (!best) return "";
  if (changesNothing(scenario))
    return `The best level, ${levelName(best)}, changes neither the profit nor the Gini index.`;
  const { gain, relativeGain, interval, winRate, gini } = best;
  const details = [
    relativeGain !== null && signed(relativeGain, percent),
    interval && `95% interval of the mean ${span(interval.low, interval.high)}`,
  ].filter(Boolean);
  const inBrackets = details.length > 0 && gain !== 0 ? ` (${details.join("; ")})` : "";
  const wins = verdict.replications > 1 ? `wins in ${share(winRate)} of replications and ` : "";
  return (
    `The ${gain < 0 ? "least costly" : "most profitable"} level, ${levelName(best)}, ${gains(gain, verdict)} against greedy${inBrackets}. ` +
    `It ${wins}takes the Gini index from ${giniIndex(greedy.gini)} to ${giniIndex(gini)}.`
  );
};

const policiesSentence: Sentence = ({ best, byPolicy }) => {
  const others = byPolicy.filter(({ policy }) => policy !== best?.policy);
  if (others.length === 0) return "";
  const named = listed(others.map((level) => `${levelName(level)} (${signed(level.gain)})`));
  return others.length > 1 ? `The other policies do best as ${named}.` : `The other policy does best as ${named}.`;
};

const tiesSentence: Sentence = ({ best, tiedWithBest }, { replications }) => {
  if (!best || replications < FEWEST_REPLICATIONS) return "";
  if (tiedWithBest.length === 0) return "No other level ties with the best.";
  return `${capitalised(levelNames(tiedWithBest))} cannot be told apart from the best.`;
};

const fairestSentence: Sentence = ({ best, fairest, fairestSure }, verdict) => {
  if (!fairest) return best ? "Every level loses money on average." : "";
  const start = `The fairest level that loses no money is ${levelName(fairest)} (${signed(fairest.gain)}; ${signed(fairest.recordGain)} in order)`;
  if (fairestSure?.alpha === fairest.alpha || verdict.replications < FEWEST_REPLICATIONS) return `${start}.`;
  return `${start}, but that may be chance${fairestSure ? `; ${levelName(fairestSure)} is clear of a loss` : ""}.`;
};

/** With a low λ or scarce availability, `slack` can be fair in name only. */
const realisedSentence: Sentence = ({ best, fairest }) => {
  const hollow = [fairest, best].find(
    (level) =>
      level && policyNamed(level.policy).boundsSpread && (level.realisedAlpha ?? level.alpha) < level.alpha / 2,
  );
  return hollow ? `In practice ${levelName(hollow)} reaches an α of only ${hollow.realisedAlpha?.toFixed(2)}.` : "";
};

const recordSentence: Sentence = ({ best, recordBest }, verdict) => {
  if (!best || !recordBest) return "";
  const start = `In the record's own order${verdict.uncertain ? ", in the median world," : ""} it ${gains(best.recordGain, verdict)}`;
  if (amount(best.recordGain) === amount(recordBest.recordGain)) return `${start}, and no level does better.`;
  return `${start}, behind ${levelName(recordBest)} (${signed(recordBest.recordGain)}).`;
};

function ceilingSentence(ceiling: Ceiling | null, where: string, verdict: Verdict): string {
  if (!ceiling) return "";
  const { gain, captured, converged } = ceiling;
  const bounds =
    gain.low > 0
      ? `${amount(gain.low)} to ${money(gain.high, verdict)}`
      : `at most ${money(Math.max(0, gain.high), verdict)}`;
  const part = captured && (captured.high > 0 ? `captures ${shareSpan(captured)} of that` : "captures none of that");
  const early = converged ? "" : " (it stopped at its iteration limit)";
  return `${where} the Oracle gains ${bounds}${early}${part ? `; the best level there ${part}` : ""}.`;
}

export const oracleSentences: Sentence = ({ oracle: { record, replications } }, verdict) => {
  const paths =
    replications?.paths === 1
      ? "On the first replication's path"
      : `Averaged over the first ${replications?.paths} paths`;
  return [ceilingSentence(record, "On the record", verdict), ceilingSentence(replications, paths, verdict)]
    .join(" ")
    .trim();
};

/** Why fairness has nothing to work with, where that is so. */
export const scarcitySentence: Sentence = (scenario, { periods }) => {
  const { neverScarce, greedy } = scenario;
  if (greedy.profit === 0 && greedy.recordProfit === 0)
    return "Greedy sells nothing: no event requires energy at a price above anyone's cost.";
  if (greedy.scarceEvents === periods)
    return "Every event requires more than the fleet can give, so nobody profitable is ever passed over. Check the unit of demand, and demandScale.";
  if (neverScarce) return "No event is ever scarce under greedy, so availability cannot matter to the energy sold.";
  return changesNothing(scenario)
    ? "Greedy already shares as evenly as availability allows, as it does when all costs are equal."
    : "";
};

/** What there is to say of a scenario after a sentence that names its best level. */
export function detailSentences(scenario: ScenarioVerdict, verdict: Verdict): string[] {
  const ofLevels = changesNothing(scenario)
    ? []
    : [recordSentence, policiesSentence, tiesSentence, fairestSentence, realisedSentence];
  const sentences = [...ofLevels, scarcitySentence, oracleSentences];
  const floor = scenario.floor ? floorSentence(scenario.floor, verdict) : "";
  return [...sentences.map((sentence) => sentence(scenario, verdict)), floor].filter(Boolean);
}

/** Where the order of events changes a conclusion. Its example is the level that matters most, or else a middling one. */
export function orderWarning(scenario: ScenarioVerdict, verdict: Verdict, choice?: LevelName): string {
  const { conclusion, best, fairest, recordBest, reversed } = scenario;
  const resampled = WHEN_RESAMPLED[verdict.resample];
  const notable = [choice, best, recordBest, fairest].flatMap((level) =>
    reversed.filter((other) => level && sameLevel(level, other)),
  );
  const example = notable[0] ?? reversed[Math.floor((reversed.length - 1) / 2)];
  if (!example) return "";
  const paysInOrder = (recordBest?.recordGain ?? 0) > 0;
  const overturned = conclusion === (paysInOrder ? "does-not-pay" : "pays");
  const others = reversed.length - 1;
  return (
    `Warning: the order of events ${overturned ? "overturns this verdict" : "matters"}. ${capitalised(levelName(example))} ` +
    `${gains(example.recordGain, verdict)} in order and ${gains(example.gain, verdict)} ${resampled}` +
    (others > 0 ? `; ${counted(others, "more level changes", "more levels change")} sign.` : ".")
  );
}
