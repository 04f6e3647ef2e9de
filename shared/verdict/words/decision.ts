/** The decision in words, for the terminal and the report alike. An empty string is a sentence that does not apply. */

import { greatest, least } from "d3-array";
import { BENCHMARK, policyNamed } from "../../policies/list.ts";
import { counted, giniIndex, percent, share, signed, significant, span } from "../../text/numbers.ts";
import { capitalised } from "../../text/words.ts";
import { type Candidate, type Decision, type Influence, PLAIN_ROTA, UNLIKELY } from "../decision/format.ts";
import { FEWEST_REPLICATIONS } from "../format.ts";
import { scenarioName } from "../scenarios.ts";
import { floorSentence, gains, levelName, money, PARAMETER_NAMES, roughly, sameLevel } from "./phrases.ts";

type Sentence = (decision: Decision) => string;

const roughGain = (gain: number): string => signed(roughly(gain));

const stays = ({ policy }: Decision): boolean => policy === BENCHMARK;

export function advised(decision: Decision): string {
  const { advice, contender, replications } = decision;
  if (!contender) return "There is nothing to decide: the study runs no policy but greedy.";
  if (advice === "stay") return `Stay with greedy, which ${policyNamed(BENCHMARK).summary}.`;
  if (advice === "switch")
    return `Use ${levelName(decision)}${sameLevel(decision, PLAIN_ROTA) ? ", a plain rota" : ""}.`;
  if (replications < FEWEST_REPLICATIONS)
    return `The data cannot tell what to use: ${counted(replications, "replication is", "replications are")} too few.`;
  return `The data cannot tell whether ${levelName(decision)}, the best bet, beats greedy.`;
}

/** Someone who has set a floor must not take away a choice that breaks it. */
export function decisionHeadline(decision: Decision): string {
  const { floor } = decision;
  if (!floor || (floor.met && sameLevel(floor.level, decision))) return advised(decision);
  return `${advised(decision)} ${floor.met ? `To meet the group floor, use ${levelName(floor.level)}.` : "Nothing meets the group floor."}`;
}

function spread({ range: { p10, p90 }, chanceOfLoss, replications }: Decision): string {
  if (replications < FEWEST_REPLICATIONS) return "";
  const risk =
    chanceOfLoss > 0
      ? `the chance that it loses money is ${share(chanceOfLoss)}`
      : `it lost money in none of the ${counted(replications, "replication")}`;
  return ` The 10–90% range is ${span(p10, p90, roughGain)}, and ${risk}.`;
}

const gainSentence: Sentence = (decision) => {
  const { contender, gain, meanGain, relativeGain, periods, candidates, basis } = decision;
  if (!contender) return "";
  const season = `in a season of ${counted(periods, "event")}`;
  const where = { worlds: ", averaged over the worlds", grid: ", averaged over the scenarios", scenario: "" }[basis];
  if (stays(decision))
    return `The best alternative, ${levelName(contender)}, ${gains(roughly(contender.gain), decision)} ${season}${where}, and gains in ${share(contender.chanceOfGain)} of seasons.`;
  const relative = relativeGain === null || gain === 0 ? "" : ` (${signed(relativeGain, percent)})`;
  const corrected =
    roughly(gain) === roughly(meanGain)
      ? ""
      : ` The gain is corrected for being the best of ${candidates}; its plain mean is ${roughGain(meanGain)}.`;
  const subject = decision.replications < FEWEST_REPLICATIONS ? `So far ${levelName(decision)} does best. It` : "It";
  return `${subject} ${gains(roughly(gain), decision)}${relative} against greedy ${season}${where}.${spread(decision)}${corrected}`;
};

const regretSentence: Sentence = (decision) => {
  const { basis, contender, scenarios, regret } = decision;
  if (basis !== "grid" || !contender) return "";
  const all = counted(scenarios.length, "scenario");
  const worst =
    regret > 0
      ? `has the least worst regret: in none of the ${all} is it more than ${money(roughly(regret), decision)} behind the best`
      : `is the best in each of the ${all}`;
  if (stays(decision)) return `Greedy ${worst}.`;
  const [low, high] = [least, greatest].map((pick) => pick(scenarios, ({ gain }) => gain) ?? scenarios[0]);
  const at = (scenario: typeof low): string => `${roughGain(scenario.gain)} (${scenarioName(scenario, scenarios)})`;
  return `It ${worst}.${low.gain < high.gain ? ` Its gain runs from ${at(low)} to ${at(high)}.` : ""}`;
};

const rotaSentence: Sentence = (decision) => {
  const { overRota } = decision;
  if (!overRota || sameLevel(decision, PLAIN_ROTA)) return "";
  const subject = stays(decision) ? "greedy" : "it";
  return `Against a plain rota ${subject} ${gains(roughly(overRota.gain), decision)}, and does better in ${share(overRota.chanceOfGain)} of seasons.`;
};

const fairestSentence: Sentence = (decision) => {
  const { greedy, contender, fairestSafe, replications, basis } = decision;
  const inequality = ({ gini, shareGini }: Pick<Candidate, "gini" | "shareGini">): number => shareGini ?? gini;
  const [before, after] = [greedy, decision].map((own) => giniIndex(inequality(own)));
  const index = `the Gini index${greedy.shareGini === null ? "" : " of shares"}`;
  const isLessFair = inequality(decision) > inequality(greedy);
  const change =
    before === after ? "" : `It ${isLessFair ? "is less fair, and " : ""}takes ${index} from ${before} to ${after}. `;
  if (!contender || replications * UNLIKELY < 1) return change.trim();
  const safe = `unlikely to lose${basis === "grid" ? " in any scenario" : ""}`;
  if (!fairestSafe) return `${change}No fairer choice than greedy is ${safe}.`;
  if (sameLevel(fairestSafe, decision)) return `${change}It is also the fairest choice that is ${safe}.`;
  const taken = `${change ? "that" : `${index} from ${before}`} to ${giniIndex(inequality(fairestSafe))}`;
  return `${change}The fairest choice that is ${safe} is ${levelName(fairestSafe)}, which takes ${taken} and ${gains(roughly(fairestSafe.gain), decision)}.`;
};

function effectOf({ low, high, breakEven }: Influence, decision: Decision): string {
  const [from, to] = [low, high].map(({ value }) => significant(value));
  const even =
    breakEven === null ? "" : `, breaking even at about ${significant(breakEven, low.value > high.value / 2 ? 3 : 2)}`;
  const gain = stays(decision) ? "the alternative's gain" : "the gain";
  return `from ${from} to ${to} it takes ${gain} from ${roughGain(low.gain)} to ${roughGain(high.gain)}${even}`;
}

function worthOf({ low, high, valueOfKnowing }: Influence, decision: Decision): string {
  if (valueOfKnowing === 0) return "Knowing it would hardly change the choice.";
  const choices = sameLevel(low.best, high.best)
    ? ""
    : `, as the best choice runs from ${levelName(low.best)} to ${levelName(high.best)}`;
  return `Knowing it is worth about ${money(Number(valueOfKnowing.toPrecision(2)), decision)} a season${choices}.`;
}

/** What moves the gain most need not be what would most change the choice. */
const riskSentence: Sentence = (decision) => {
  const { basis, contender, influences, replications } = decision;
  if (!contender || replications < FEWEST_REPLICATIONS) return "";
  if (basis === "scenario")
    return 'This allows only for the luck of the path. To allow for what you do not know, give the study ranges in "uncertain".';
  const shown = influences.filter((influence) => influence.shown);
  const strongest = greatest(shown, ({ swing }) => swing);
  if (!strongest) return "No parameter that the study varies is shown to move the gain.";
  const [first] = shown;
  const named = ({ parameter }: Influence): string => capitalised(PARAMETER_NAMES[parameter]);
  const worth = `${effectOf(first, decision)}. ${worthOf(first, decision)}`;
  if (strongest === first) return `${named(first)} matters most: ${worth}`;
  return `${named(strongest)} moves the gain most: ${effectOf(strongest, decision)}. ${named(first)} matters most to the choice: ${worth}`;
};

const SENTENCES = {
  gain: gainSentence,
  regret: regretSentence,
  rota: rotaSentence,
  fairest: fairestSentence,
  risk: riskSentence,
  floor: (decision) => (decision.floor ? floorSentence(decision.floor, decision) : ""),
} satisfies Record<string, Sentence>;

export type Topic = keyof typeof SENTENCES;

/** What follows the headline, in reading order. */
export function decisionSentences(decision: Decision): { topic: Topic; text: string }[] {
  return Object.entries(SENTENCES)
    .map(([topic, sentence]) => ({ topic: topic as Topic, text: sentence(decision) }))
    .filter(({ text }) => text);
}
