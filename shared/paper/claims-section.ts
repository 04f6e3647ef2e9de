import { rollups } from "d3-array";
import { notCovered } from "../model/settings.ts";
import { folded, html, type Markup, table } from "../page/html.ts";
import { amount, counted, formatCount, giniIndex, setting, signed, significant, span } from "../text/numbers.ts";
import { listed } from "../text/words.ts";
import { FEWEST_REPLICATIONS, type Verdict } from "../verdict/format.ts";
import type { CellResult } from "../verdict/results.ts";
import { meanGain } from "../verdict/results.ts";
import { scenarioName } from "../verdict/scenarios.ts";
import { gains, levelName } from "../verdict/words/phrases.ts";
import { CLOSE_GINI, type Claims, claimedPolicy, claimsOf, type Span } from "./claims.ts";
import type { Tally } from "./propositions.ts";
import type { StoriedResults } from "./record-story.ts";

type Judged = StoriedResults & { verdict: Verdict };

interface Wording {
  claim: string;
  /** What is counted, in the singular and the plural. */
  cases: [string, string?];
  /** Follows the count. */
  evidence: () => string;
  /** What a test would take. */
  needs: string;
  /** The claim is that something can happen, so one case proves it. */
  oneSuffices?: boolean;
}

function wordings(claims: Claims, { verdict, settings }: Judged): Record<keyof Claims, Wording> {
  const { giniFalls, peaks, strictCanLose, helpsInExtremes, slackAboveStrict, sameGini, growsWithRho } = claims;
  const between = ([low = 0, high = 0]: Span, format = amount): string => span(low, high, format);
  const outcome = (cell: CellResult | undefined): string =>
    cell ? `${levelName(cell)} ${gains(meanGain(cell), verdict)} at ${scenarioName(cell, verdict.scenarios)}` : "";
  const policy = claimedPolicy(settings);
  const both = "both strict and slack at an α above 0";
  return {
    curtails: {
      claim: "Proposition 1: strict curtails when the energy cannot fit within the allowed spread.",
      cases: ["such event"],
      evidence: () => "",
      needs: "an event in which the energy does not fit",
    },
    reallocationHelps: {
      claim: "Proposition 2: reallocating raises the next event's availability.",
      cases: ["event"],
      evidence: () =>
        " in which slack reallocates. The proof needs equal ρ and capacities, so a mixed fleet can break it",
      needs: "an event in which slack reallocates",
    },
    curtailmentHurts: {
      claim: "Proposition 3: curtailing lowers both profit and the next event's availability.",
      cases: ["event"],
      evidence: () => " in which strict curtails, measured against slack",
      needs: "an event in which strict curtails at a price above every cost",
    },
    slackDominates: {
      claim: "Theorem 1: in one event, slack earns at least what strict does.",
      cases: ["event"],
      evidence: () => " with a price above every cost",
      needs: "a price above every cost, and a focusAlpha above 0",
    },
    lambdaSuffices: {
      claim: "A λ as large as the range of costs keeps the slack at its least.",
      cases: ["sampled event"],
      evidence: () => ". Slack moves many consumers at once, so it can take that range times the fleet's capacity",
      needs: "unequal costs, and an event in which slack reallocates",
    },
    case1: {
      claim: "Theorem 2, Case 1: a pair of events gains exactly when the price reaches the threshold.",
      cases: ["pair"],
      evidence: () => " from the same state",
      needs: "a pair in which both policies run short, at prices above every cost",
    },
    case2: {
      claim: "Theorem 2, Case 2: a pair of events gains if the price reaches the threshold.",
      cases: ["pair"],
      evidence: () => " from the same state",
      needs: `a pair in Case 2 whose price reaches its threshold. From the same state, ${counted(claims.case2.silent, "pair stays", "pairs stay")} below it`,
    },
    giniFalls: {
      claim: "Fairness lowers the Gini index (in the paper, from 0.36–0.38 to about 0.25).",
      cases: ["scenario"],
      evidence: () =>
        `: it is ${between(giniFalls.greedy, giniIndex)} under greedy and ${between(giniFalls.fairest, giniIndex)} at α = ${setting(settings.alpha.at(-1) ?? 0)}`,
      needs: "strict or slack at an α above 0",
    },
    peaks: {
      claim: "The gain is not monotone in α: moderate fairness earns most.",
      cases: ["scenario"],
      evidence: () => `: ${policy} does best at α = ${between(peaks.alpha, setting)}`,
      needs: "strict or slack at two levels above 0",
    },
    strictCanLose: {
      claim: "Strict fairness can lose money.",
      cases: ["scenario"],
      evidence: () => `: at worst, ${outcome(strictCanLose.worst)}`,
      needs: "strict at an α above 0",
      oneSuffices: true,
    },
    slackAboveStrict: {
      claim: "Over a whole trajectory, slack earns at least what strict does.",
      cases: ["cell"],
      evidence: () => `: slack less strict is ${between(slackAboveStrict.lead, signed)}`,
      needs: both,
    },
    sameGini: {
      claim: "Slack is almost as fair as strict.",
      cases: ["cell"],
      evidence: () =>
        ` have Gini indices within ${CLOSE_GINI}; the widest gap is ${significant(sameGini.widest ?? 0, 2)}`,
      needs: both,
    },
    growsWithRho: {
      claim: "The gain grows with the engagement weight ρ.",
      cases: ["step up in scale", "steps up in scale"],
      evidence: () => `: the best gain of ${policy} spans ${between(growsWithRho.gain, signed)}`,
      needs: "two scales, and strict or slack at an α above 0",
    },
    slackLosesAtLowRho: {
      claim: "At low ρ and high α even slack loses money.",
      cases: ["value of η", "values of η"],
      evidence: () => `: ${outcome(claims.slackLosesAtLowRho.worst)}`,
      needs: "two scales, and slack at an α above 0",
    },
    helpsInExtremes: {
      claim: "The extra availability is concentrated in the extreme events.",
      cases: ["scenario"],
      evidence: () =>
        `: on the record slack adds ${amount(helpsInExtremes.extreme ?? 0)} kWh in an extreme event and ${amount(helpsInExtremes.ordinary ?? 0)} kWh in another`,
      needs: "events that differ in required energy, and a focusAlpha above 0",
    },
  };
}

function finding({ tested, held }: Tally, oneSuffices = false): string {
  if (tested === 0) return "Not tested";
  if (held === tested || (oneSuffices && held > 0)) return "Holds";
  return held === 0 ? "Fails" : "In part";
}

function findings(view: Judged): Markup {
  const claims = claimsOf(view);
  const rows = Object.entries(wordings(claims, view)).map(([name, { claim, cases, evidence, needs, oneSuffices }]) => {
    const { tested, held } = claims[name as keyof Claims];
    const numbers =
      tested > 0 ? `${formatCount(held)} of ${counted(tested, ...cases)}${evidence()}.` : `It takes ${needs}.`;
    return { claim, found: finding({ tested, held }, oneSuffices), numbers };
  });
  const counts = rollups(
    rows,
    ({ length }) => length,
    ({ found }) => found,
  ).map(([found, count]) => `${found}: ${count}`);
  const cells = rows.map(({ claim, found, numbers }) => [
    claim,
    html`<strong class="finding">${found}</strong>`,
    numbers,
  ]);
  const { focusAlpha, replications } = view.settings;
  return html`<p>Claims about events are tested on the record in every scenario at α = ${focusAlpha}, with the policies starting each test from one
state. The others compare means over ${counted(replications, "replication")}${replications < FEWEST_REPLICATIONS && ", which is too few to rely on"}.</p>
${folded(`${rows.length} claims. ${counts.join(". ")}.`, html`<div class="stacked">${table(["Claim", "Here", "The numbers"], cells, 3)}</div>`)}`;
}

export function claimsSection(view: Judged): Markup {
  const beyond = notCovered(view.settings, view.fleet).claims;
  const leftOut = html`<p>The claims, and the figures of single households and of Theorem 2, are left out. They are about the
paper's model, and this study has ${listed(beyond)}.</p>`;
  return html`<section id="claims"><h2>The paper's claims on this run</h2>
<p class="quiet">Chen and Xu, <cite>Fairness as an Investment: Dynamic Participation and Long-Run Profit in Virtual Power Plants</cite></p>
${beyond.length > 0 ? leftOut : findings(view)}</section>\n`;
}
