import { type Figure, figureBlock } from "../page/figure.ts";
import { html } from "../page/html.ts";
import { page } from "../page/page.ts";
import { claimsSection } from "../paper/claims-section.ts";
import type { StoriedResults } from "../paper/record-story.ts";
import { counted, formatCount } from "../text/numbers.ts";
import type { Verdict } from "../verdict/format.ts";
import { syntheticLabel } from "../verdict/words/phrases.ts";
import { availabilityFigure } from "./figures/availability.ts";
import { MOST_ALPHAS } from "./figures/curves.ts";
import { gainFigure } from "./figures/gain.ts";
import { gainMapFigure } from "./figures/gain-map.ts";
import { gainSourcesFigure } from "./figures/gain-sources.ts";
import { householdsFigure } from "./figures/households.ts";
import { inputsFigure } from "./figures/inputs.ts";
import { oracleFigure } from "./figures/oracle.ts";
import { paretoFigure } from "./figures/pareto.ts";
import { profitFigure } from "./figures/profit.ts";
import { realisedAlphaFigure } from "./figures/realised-alpha.ts";
import { thresholdsFigure } from "./figures/thresholds.ts";
import { winnersFigure } from "./figures/winners.ts";
import { repeatSection } from "./repeat.ts";
import { verdictSection } from "./verdict-section.ts";
import { type View, viewOf } from "./view.ts";

const TITLE = "Does fairness pay?";

function figuresOf(view: View): Figure[] {
  const compared = view.lead.levels.length > 0;
  const makers = [
    profitFigure,
    compared && gainFigure,
    compared && gainMapFigure,
    compared && paretoFigure,
    availabilityFigure,
    householdsFigure,
    thresholdsFigure,
    inputsFigure,
    view.settings.policies.length > 0 && winnersFigure,
    compared && realisedAlphaFigure,
    compared && gainSourcesFigure,
    view.oracle.length > 0 && oracleFigure,
  ];
  return makers.flatMap((make) => (make ? [make(view)] : []));
}

function leftOut({ scenarios, shown, lead, settings }: View): string[] {
  const levels = settings.alpha.length;
  return [
    lead.levels.length === 0 && "The figures that compare fairness levels are left out, since the study has none.",
    shown.length < scenarios.length &&
      `${shown.length} of the ${formatCount(scenarios.length)} scenarios have panels of their own; summary.csv has them all.`,
    levels > MOST_ALPHAS + 1 &&
      `Curves pass through about ${MOST_ALPHAS} of the ${formatCount(levels)} levels; the verdict uses them all.`,
    scenarios.length > 1 &&
      `Figures by event or by consumer show ${lead.name}; periods.parquet and consumers.parquet have every scenario.`,
  ].filter((note) => typeof note === "string");
}

/** `report.html`. The same results give the same bytes. */
export function reportOf(results: StoriedResults, verdict: Verdict): string {
  const view = viewOf(results, verdict);
  const { id, inputs, settings } = results;
  const figures = figuresOf(view);
  const blocks = figures.map((figure, index) =>
    figureBlock({ ...figure, title: `${index + 1}. ${figure.title}` }, syntheticLabel(verdict)),
  );
  const shown = view.shown.map((scenario) => scenario.verdict);
  return page(
    `${TITLE} Run ${id}`,
    html`<header><h1>${TITLE}</h1>
<p class="quiet">${counted(inputs.fleet.rows, "consumer")} (${inputs.fleet.file}) · ${counted(inputs.market.rows, "event")}
(${inputs.market.file}) · ${counted(settings.replications, "replication")} (${settings.resample})</p>
<nav><a href="#figures">Figures</a><a href="#claims">The paper's claims</a><a href="#repeat">Repeat this run</a></nav></header>
${verdictSection(verdict, shown)}
<section id="figures"><h2>Figures</h2>
<nav>${figures.map((figure, index) => html`<a href="#${figure.id}">${index + 1}. ${figure.title}</a>`)}</nav>
<p class="quiet">${leftOut(view).join(" ")}</p>
${blocks}</section>
${claimsSection(view)}${repeatSection(view)}`,
  );
}
