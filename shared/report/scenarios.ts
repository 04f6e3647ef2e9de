import { type Content, folded, html, type Markup, table } from "../page/html.ts";
import { counted, signed } from "../text/numbers.ts";
import type { ScenarioVerdict, Verdict } from "../verdict/format.ts";
import { scenarioName, thinned } from "../verdict/scenarios.ts";
import { type Overview, overview, policyOverview } from "../verdict/words/overview.ts";
import { levelName, WHEN_RESAMPLED } from "../verdict/words/phrases.ts";
import {
  bestSentence,
  detailSentences,
  heading,
  headline,
  orderWarning,
  worthTelling,
} from "../verdict/words/sentences.ts";
import { inFold } from "./blocks.ts";
import { byScenario } from "./switch.ts";
import type { View } from "./view.ts";

const MOST_REVERSALS = 12;

function reversals({ reversed }: ScenarioVerdict, { resample }: Verdict): Content {
  if (reversed.length < 2) return null;
  const rows = thinned(reversed, MOST_REVERSALS).map((level) => [
    levelName(level),
    signed(level.recordGain),
    signed(level.gain),
  ]);
  const some = rows.length < reversed.length ? `${rows.length} of the ` : "The ";
  return folded(
    `${some}${counted(reversed.length, "level")} that change sign`,
    table(["Level", "Gain in order", `Mean gain ${WHEN_RESAMPLED[resample]}`], rows),
  );
}

function inWords(scenario: ScenarioVerdict, verdict: Verdict): Content {
  if (!worthTelling(scenario)) return null;
  const warning = orderWarning(scenario, verdict);
  const sentences = [
    heading(scenario, verdict),
    bestSentence(scenario, verdict),
    ...detailSentences(scenario, verdict),
  ].filter(Boolean);
  const at = verdict.scenarios.length > 1 ? `, at ${scenarioName(scenario, verdict.scenarios)}` : "";
  const told = html`<ul>${sentences.map((sentence) => html`<li>${sentence}</li>`)}</ul>`;
  return html`<div class="told">${warning && html`<div class="warning">${warning}${reversals(scenario, verdict)}</div>`}
${inFold({ title: `The verdict in words${at}`, content: told })}</div>\n`;
}

const tableOf = ({ header, rows, textColumns }: Overview): Markup =>
  html`<div class="overview">${table(header, rows, textColumns)}</div>`;

/** The verdict: the best level of each scenario or, if there is only one, of each policy. */
export function scenarioVerdicts(view: View): Markup {
  const { verdict, lead } = view;
  const { scenarios } = verdict;
  const shown = view.shown.map((scenario) => scenario.verdict);
  const rest = scenarios.filter((scenario) => !shown.includes(scenario));
  const legend = html`<p class="quiet">“In order” is the gain on
the record as it happened, and this Gini index is of energy. An interval is of the mean, not of one season, and the best of many
levels looks a little better than it is, so “pays” is a stricter test that allows for the choice.</p>`;
  const best = scenarios.length > 1 ? overview(shown, verdict) : policyOverview(lead.verdict, verdict);
  return html`<div id="verdict"><h3>${headline(verdict)}</h3>
${lead.levels.length > 0 && [tableOf(best), legend]}
${byScenario(view, (scenario) => inWords(scenario.verdict, verdict))}
${rest.length > 0 && folded(`The other ${counted(rest.length, "scenario")}`, [tableOf(overview(rest, verdict)), rest.map((scenario) => inWords(scenario, verdict))])}
</div>\n`;
}
