/** What is to be said of a run as a whole. */

import { max } from "d3-array";
import { policyNamed } from "../../policies/list.ts";
import { counted, formatCount, setting, significant } from "../../text/numbers.ts";
import { listed } from "../../text/words.ts";
import { FEWEST_REPLICATIONS, type Verdict } from "../format.ts";
import { levelName, money, syntheticLabel } from "./phrases.ts";

/** The programme's rules; empty if the model is the paper's. */
export function rulesSentence(verdict: Verdict): string {
  const { seasonCap, ownCaps, shortfallPenalty, fatigue, lookahead } = verdict.rules;
  const cap = seasonCap !== undefined && `a season cap of ${setting(seasonCap)} full events`;
  const rules = [
    ownCaps ? `consumers' own season caps${cap ? ` (otherwise ${setting(seasonCap)})` : ""}` : cap,
    shortfallPenalty && `a penalty of ${money(shortfallPenalty, verdict)} for each kWh short`,
    fatigue && !verdict.uncertain?.includes("fatigue") && `fatigue of ${setting(fatigue)}`,
    lookahead && `${counted(lookahead, "event")} of notice`,
  ].filter((rule) => typeof rule === "string");
  return rules.length > 0 ? `The programme has ${listed(rules)}.` : "";
}

function leftOutSentence({ notCovered: { oracle, claims } }: Verdict): string {
  if (claims.length === 0) return "";
  const what = oracle.length > 0 ? "The Oracle and the paper's claims" : "The paper's claims";
  return `${what} are left out: the paper's model does not cover ${listed(claims, "or")}.`;
}

export const syntheticCaution = (label: string): string =>
  `${label}: these results show the method, not a real programme.`;

/** What bears on the whole run. */
export function cautions(verdict: Verdict): string[] {
  const { scenarios, replications, periods, resample } = verdict;
  const label = syntheticLabel(verdict);
  const losses = max(scenarios, ({ lossEvents }) => lossEvents) as number;
  const undecided = scenarios.filter(({ conclusion }) => conclusion === "undecided");
  const unfair = scenarios.find(
    ({ best, greedy }) => best && best.gain > 0 && best.gini > greedy.gini && !policyNamed(best.policy).boundsSpread,
  );
  const enough = replications >= FEWEST_REPLICATIONS;
  const looksSure = enough && undecided.some(({ best }) => (best?.interval?.low ?? 0) > 0);
  return [
    label && syntheticCaution(label),
    losses > 0 &&
      "Prices fall below some consumers' costs, so a fair policy dispatches someone at a loss: in about " +
        `${losses < 1 ? significant(losses, 1) : formatCount(losses)} of ${counted(periods, "event")} at the worst level. The gains include those losses.`,
    undecided.length > 0 &&
      (looksSure ? "An interval above 0 is not enough for a level that was chosen as the best of many. " : "") +
        `Raise replications${enough ? "" : ` to at least ${FEWEST_REPLICATIONS}`} for a firmer answer.`,
    unfair?.best &&
      `The best level, ${levelName(unfair.best)}, is less fair than greedy, so its gain says nothing for fairness.`,
    leftOutSentence(verdict),
    resample === "chronological" &&
      "The replications differ only in their shocks, so the intervals say nothing about other runs of events.",
  ].filter((caution): caution is string => Boolean(caution));
}
