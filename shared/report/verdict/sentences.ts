/** The verdict in words, for the terminal and the report alike. An empty string is a sentence that does not apply. */

import { groups, max } from "d3-array";
import {
  type Ceiling,
  FEWEST_REPLICATIONS,
  type ScenarioVerdict,
  type Verdict,
} from "../../analysis/verdict-format.ts";
import { counted, formatCount } from "../../format.ts";
import { amount, giniIndex, percent, share, signed, span } from "../numbers.ts";
import { capitalised, listed } from "../text.ts";
import {
  gains,
  levelName,
  levelNames,
  money,
  sameLevel,
  shareSpan,
  syntheticLabel,
  WHEN_RESAMPLED,
} from "./phrases.ts";

type Conclusion = ScenarioVerdict["conclusion"];
type Sentence = (scenario: ScenarioVerdict, verdict: Verdict) => string;

function concluded(conclusion: Conclusion, { replications }: Verdict): string {
  const tooFew = `${counted(replications, "replication")} ${replications === 1 ? "is" : "are"} too few to tell`;
  return {
    pays: "fairness pays",
    "does-not-pay": "fairness does not pay",
    undecided: `${tooFew} whether fairness pays`,
    "not-tested": "no fair policy was run at an α above 0, so there is nothing to compare",
  }[conclusion];
}

export function headline(verdict: Verdict): string {
  const { scenarios } = verdict;
  const kinds = groups(scenarios, ({ conclusion }) => conclusion);
  const [[first]] = kinds;
  if (scenarios.length === 1 || first === "not-tested") return `${capitalised(concluded(first, verdict))}.`;
  const all = counted(scenarios.length, "scenario");
  if (kinds.length === 1)
    return `${capitalised(concluded(first, verdict))} in ${first === "pays" ? "each" : "any"} of the ${all}.`;
  const parts = kinds.map(([kind, own]) => `${concluded(kind, verdict)} in ${formatCount(own.length)}`);
  return `Of the ${all}, ${listed(parts)}.`;
}

export const conclusionSentence: Sentence = ({ conclusion }, verdict) =>
  `${capitalised(concluded(conclusion, verdict))}.`;

export const bestSentence: Sentence = ({ best, greedy }, verdict) => {
  if (!best) return "";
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

const tiesSentence: Sentence = ({ best, tiedWithBest }, { replications }) => {
  if (!best || replications < FEWEST_REPLICATIONS) return "";
  if (tiedWithBest.length === 0) return "No other level ties with it.";
  return `${capitalised(levelNames(tiedWithBest))} cannot be told apart from it.`;
};

const fairestSentence: Sentence = ({ best, fairest, fairestSure }, verdict) => {
  if (!fairest) return best ? "Every level loses money on average." : "";
  const start = `The fairest level that loses no money is ${levelName(fairest)} (${signed(fairest.gain)}; ${signed(fairest.recordGain)} in order)`;
  if (fairestSure?.alpha === fairest.alpha || verdict.replications < FEWEST_REPLICATIONS) return `${start}.`;
  return `${start}, but that may be chance${fairestSure ? `; ${levelName(fairestSure)} is safe` : ""}.`;
};

const recordSentence: Sentence = ({ best, recordBest }, verdict) => {
  if (!best || !recordBest) return "";
  const start = `In the record's own order it ${gains(best.recordGain, verdict)}`;
  if (sameLevel(best, recordBest) || best.recordGain === recordBest.recordGain)
    return `${start} and is still the best.`;
  return `${start}, and ${levelName(recordBest)} does best (${signed(recordBest.recordGain)}).`;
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

const oracleSentences: Sentence = ({ oracle: { record, replications } }, verdict) => {
  const paths =
    replications?.paths === 1
      ? "On the first replication's path"
      : `Averaged over the first ${replications?.paths} paths`;
  return [ceilingSentence(record, "On the record", verdict), ceilingSentence(replications, paths, verdict)]
    .join(" ")
    .trim();
};

const scarcitySentence: Sentence = ({ neverScarce }) =>
  neverScarce ? "No event is ever scarce under greedy, so availability cannot matter to the energy sold." : "";

/** What there is to say of a scenario after a sentence that names its best level. */
export function detailSentences(scenario: ScenarioVerdict, verdict: Verdict): string[] {
  const sentences = [tiesSentence, recordSentence, fairestSentence, scarcitySentence, oracleSentences];
  return sentences.map((sentence) => sentence(scenario, verdict)).filter(Boolean);
}

/** Where the order of events changes a conclusion. Its example is the level that matters most, or else a middling one. */
export const orderWarning: Sentence = ({ conclusion, best, fairest, recordBest, reversed }, verdict) => {
  const resampled = WHEN_RESAMPLED[verdict.resample];
  const among = (level: typeof best): (typeof reversed)[number] | undefined =>
    reversed.find((other) => level && sameLevel(level, other));
  const example = among(best) ?? among(recordBest) ?? among(fairest) ?? reversed[Math.floor((reversed.length - 1) / 2)];
  if (!example) return "";
  const overturned =
    (conclusion === "pays" && among(best) !== undefined) ||
    (conclusion === "does-not-pay" && among(recordBest) !== undefined);
  const others = reversed.length - 1;
  return (
    `Warning: the order of events ${overturned ? "overturns this verdict" : "matters"}. ${capitalised(levelName(example))} ` +
    `${gains(example.recordGain, verdict)} in order and ${gains(example.gain, verdict)} ${resampled}` +
    (others > 0 ? `; ${counted(others, "more level changes", "more levels change")} sign.` : ".")
  );
};

/** What bears on the whole run. */
export function cautions(verdict: Verdict): string[] {
  const { scenarios, replications, periods, resample } = verdict;
  const label = syntheticLabel(verdict);
  const losses = max(scenarios, ({ lossEvents }) => lossEvents) as number;
  const undecided = scenarios.some(({ conclusion }) => conclusion === "undecided");
  return [
    label && `${label}: these results show the method, not a real programme.`,
    losses > 0 &&
      "Prices fall below some consumers' costs, so a fair policy dispatches someone at a loss in up to " +
        `${amount(losses)} of ${counted(periods, "event")}. The gains include those losses.`,
    undecided &&
      `Raise replications${replications < FEWEST_REPLICATIONS ? ` to at least ${FEWEST_REPLICATIONS}` : ""} for a firmer answer.`,
    resample === "chronological" &&
      "The replications differ only in their shocks, so the intervals say nothing about other runs of events.",
  ].filter((caution) => typeof caution === "string");
}
