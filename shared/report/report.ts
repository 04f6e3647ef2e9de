import { type Content, html, type Markup } from "../page/html.ts";
import { page } from "../page/page.ts";
import { claimsSection } from "../paper/claims-section.ts";
import { householdsFigure } from "../paper/figures/households.ts";
import { thresholdsFigure } from "../paper/figures/thresholds.ts";
import type { StoriedResults } from "../paper/record-story.ts";
import { BENCHMARK, policyNamed } from "../policies/list.ts";
import { counted, formatCount } from "../text/numbers.ts";
import type { Decision } from "../verdict/decision/format.ts";
import type { Verdict } from "../verdict/format.ts";
import { cautions, rulesSentence } from "../verdict/words/cautions.ts";
import { decisionHeadline, decisionSentences } from "../verdict/words/decision.ts";
import { inFold, once, switched } from "./blocks.ts";
import { availabilityFigure } from "./figures/availability.ts";
import { gainFigure } from "./figures/gain.ts";
import { gainMapFigure } from "./figures/gain-map.ts";
import { gainSourcesFigure } from "./figures/gain-sources.ts";
import { groupsFigure } from "./figures/groups.ts";
import { inputsFigure } from "./figures/inputs.ts";
import { MOST_ALPHAS } from "./figures/levels.ts";
import { oracleFigure } from "./figures/oracle.ts";
import { frontFigure, paretoFigure } from "./figures/pareto.ts";
import { profitFigure } from "./figures/profit.ts";
import { realisedAlphaFigure } from "./figures/realised-alpha.ts";
import { riskFigure } from "./figures/risk.ts";
import { sharesFigure } from "./figures/shares.ts";
import { winnersFigure } from "./figures/winners.ts";
import { outcomeTable } from "./outcomes.ts";
import { repeatSection } from "./repeat.ts";
import { scenarioVerdicts } from "./scenarios.ts";
import { REPORT_STYLES } from "./styles.ts";
import { byScenario, scenarioSwitch, switchStyles } from "./switch.ts";
import { type View, viewOf } from "./view.ts";

const TITLE = "Does fairness pay?";

function header({ inputs, settings, verdict }: View): Markup {
  return html`<header><h1>${TITLE}</h1>
<nav><a href="#risks">Risk</a><a href="#who">Who gets what</a><a href="#figures">Figures</a><a href="#claims">Claims</a><a href="#repeat">Repeat</a></nav>
<p class="quiet">${counted(inputs.fleet.rows, "consumer")} (${inputs.fleet.file}) · ${counted(inputs.market.rows, "event")}
(${inputs.market.file}) · ${counted(settings.replications, "replication")} (${settings.resample}). ${rulesSentence(verdict)}</p></header>\n`;
}

/** Keeps "α = 0.4" on one line. */
const unbroken = (text: string): Content =>
  text.split(/([αη] = [\d.]*\d)/).map((part, index) => (index % 2 ? html`<span class="whole">${part}</span>` : part));

function decisionSection(view: View): Markup {
  const { decision, verdict, settings } = view;
  const [first, ...rest] = decisionSentences(decision).map(({ text }) => unbroken(text));
  const policies = [BENCHMARK, ...settings.policies].map(
    (name, place) => html`${place > 0 && "; "}<em>${name}</em> ${policyNamed(name).summary}`,
  );
  return html`<section id="decision"><div class="answer"><h2>${decisionHeadline(decision)}</h2>
<p class="lead">${first}</p>
<div class="beside">${switched(view, frontFigure)?.content}</div>
<ul>${rest.map((sentence) => html`<li>${sentence}</li>`)}</ul></div>
${cautions(verdict).map((caution) => html`<p class="warning">${caution}</p>`)}
<p class="quiet">Gains are over greedy on the same events. The engagement scale multiplies how fast engagement follows dispatch; 1 is
the fleet as given. α, from 0 to 1, is how far a policy goes: ${policies}.</p></section>\n`;
}

function thinnedNote({ scenarios, shown, settings }: View): Content {
  const levels = settings.alpha.length;
  const notes = [
    shown.length < scenarios.length &&
      `The switch offers ${shown.length} of the ${formatCount(scenarios.length)} scenarios; the decision and summary.csv have them all. `,
    levels > MOST_ALPHAS + 1 &&
      `Curves pass through about ${MOST_ALPHAS} of the ${formatCount(levels)} levels; the decision uses them all.`,
  ];
  return notes.some(Boolean) && html`<p class="quiet">${notes}</p>`;
}

const section = (id: string, title: string, content: Content): Markup =>
  html`<section id="${id}"><h2>${title}</h2>\n${content}</section>\n`;

/** `report.html`. The same results give the same bytes. */
export function reportOf(results: StoriedResults, verdict: Verdict, decision: Decision): string {
  const view = viewOf(results, verdict, decision);
  const body = [
    header(view),
    scenarioSwitch(view),
    decisionSection(view),
    section("risks", "Risk", [
      once(view, riskFigure)?.content,
      scenarioVerdicts(view),
      inFold(once(view, gainMapFigure)),
    ]),
    section("who", "Who gets what", [
      byScenario(view, (scenario) => outcomeTable(view, scenario)),
      switched(view, groupsFigure)?.content,
      switched(view, winnersFigure)?.content,
      inFold(switched(view, sharesFigure)),
    ]),
    section("figures", "The paper's figures, and more", [
      thinnedNote(view),
      inFold(switched(view, gainFigure), true),
      inFold(switched(view, profitFigure)),
      inFold(switched(view, paretoFigure)),
      inFold(switched(view, availabilityFigure)),
      inFold(switched(view, householdsFigure)),
      inFold(once(view, thresholdsFigure)),
      inFold(switched(view, realisedAlphaFigure)),
      inFold(switched(view, gainSourcesFigure)),
      inFold(switched(view, oracleFigure)),
      inFold(once(view, inputsFigure)),
    ]),
    claimsSection(view),
    repeatSection(view),
  ];
  return page(`${TITLE} Run ${results.id}`, body, { styles: REPORT_STYLES + switchStyles(view) });
}
