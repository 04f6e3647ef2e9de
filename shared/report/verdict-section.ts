import { type Content, html, type Markup, table } from "../page/html.ts";
import { counted, signed } from "../text/numbers.ts";
import type { ScenarioVerdict, Verdict } from "../verdict/format.ts";
import { leadScenario, scenarioName, thinned } from "../verdict/scenarios.ts";

import { overview } from "../verdict/words/overview.ts";
import { levelName, WHEN_RESAMPLED } from "../verdict/words/phrases.ts";
import {
  bestSentence,
  cautions,
  detailSentences,
  heading,
  headline,
  orderWarning,
  worthTelling,
} from "../verdict/words/sentences.ts";

const MOST_REVERSALS = 12;
const MOST_OPEN_ROWS = 12;

const folded = (summary: string, content: Content): Markup =>
  html`<details><summary>${summary}</summary>${content}</details>\n`;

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

function card(scenario: ScenarioVerdict, verdict: Verdict): Markup {
  const warning = orderWarning(scenario, verdict);
  const sentences = [bestSentence(scenario, verdict), ...detailSentences(scenario, verdict)].filter(Boolean);
  return html`<section class="card">
<h3>${heading(scenario, verdict)}</h3>
<ul>${sentences.map((sentence) => html`<li>${sentence}</li>`)}</ul>
${warning && html`<div class="warning">${warning}${reversals(scenario, verdict)}</div>`}</section>\n`;
}

/** The top of the report. Scenarios other than those `shown` are folded away. */
export function verdictSection(verdict: Verdict, shown: ScenarioVerdict[]): Markup {
  const { scenarios } = verdict;
  const lead = leadScenario(scenarios);
  const rest = scenarios.filter((scenario) => !shown.includes(scenario));
  const tableOf = (listed: ScenarioVerdict[]): Markup => {
    const { header, rows, textColumns } = overview(listed, verdict);
    return table(header, rows, textColumns);
  };
  const isLong = scenarios.length > MOST_OPEN_ROWS;
  const cards = (listed: ScenarioVerdict[]): Markup[] =>
    listed.filter(worthTelling).map((scenario) => card(scenario, verdict));
  const leadSentence = bestSentence(lead, verdict).replace(/^The/, `At ${scenarioName(lead, scenarios)} the`);

  return html`<section id="verdict">
<p class="lead"><strong>${headline(verdict)}</strong> ${scenarios.length > 1 && leadSentence}</p>
${cautions(verdict).map((caution) => html`<p class="warning">${caution}</p>`)}
<div id="overview">${tableOf(isLong ? shown.toReversed() : scenarios)}</div>
<p class="quiet">α runs from 0, cheapest first (<em>greedy</em>), to 1, equal shares. <em>Strict</em> sells less energy rather
than miss α; <em>slack</em> misses α rather than sell less. The scale multiplies how fast engagement follows dispatch (ρ); 1 is
the fleet as given. Gains are over greedy on the same path, summed over ${counted(verdict.periods, "event")}; “in order” is the gain on the record as it happened. An interval is of
the mean, not of one season, and the best of many levels looks a little better than it is, so “pays” is a stricter test that
allows for the choice.</p>
${cards(shown)}
${rest.length > 0 && folded(`All ${counted(scenarios.length, "scenario")}`, [isLong && tableOf(scenarios), cards(rest)])}
</section>\n`;
}
