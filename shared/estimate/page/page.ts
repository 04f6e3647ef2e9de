import { fsum, mean, median } from "d3-array";
import { figureBlock } from "../../page/figure.ts";
import { html, type Markup, table } from "../../page/html.ts";
import { page } from "../../page/page.ts";
import { amount, counted, formatCount } from "../../text/numbers.ts";
import { capitalised, listed } from "../../text/words.ts";
import type { Estimates } from "../files.ts";
import type { ModelEstimate } from "../model/estimate.ts";
import type { PaperFleet } from "../paper/fleet.ts";
import { caveats, fleetLine, hundredths, QUESTIONS, type Question, reasonsOf, twoDigits } from "../sentences.ts";
import { aroundFigure, fleetFigure, habitFigure, placeboFigure } from "./model.ts";
import { paperSection } from "./paper.ts";

/** `sources` names the meter files. */
export function estimatePage({ model, paper, synthetic }: Estimates, sources: string[]): string {
  const label = synthetic ? "Synthetic meter data" : undefined;
  const title = model && !model.fitted ? "No fleet could be estimated" : "Estimated fleet";
  return page(
    title,
    html`<h1>${title}</h1>
<p class="quiet">From ${sources.length > 3 ? counted(sources.length, "file") : listed(sources)}, by ${model ? "a fit of the model" : "the method"} of Chen and Xu, <i>Fairness as an Investment</i>.</p>
${synthetic && html`<p class="warning">The meter data is synthetic: these are not real households.</p>`}
${model && modelSection(model, paper, label)}
${paperSection(paper, label)}`,
  );
}

function modelSection(model: ModelEstimate, paper: PaperFleet, label?: string): Markup {
  const reasons = reasonsOf(model);
  const findings = (Object.keys(QUESTIONS) as Question[]).map(
    (name) =>
      html`<div class="card"><h3>${QUESTIONS[name]} ${capitalised(model.findings[name].status)}.</h3><p>${reasons[name]}</p></div>\n`,
  );
  const figures = [aroundFigure, placeboFigure, habitFigure, fleetFigure].flatMap((figure) => figure(model) ?? []);
  return html`<p class="lead">${fleetLine(model) ?? "The readings show no response, so there is no fleet."}</p>
${findings}
<ul>${caveats(model).map((line) => html`<li>${line}</li>`)}</ul>
${figures.map((figure) => figureBlock(figure, label))}
<h2>Both methods</h2>
${sideBySide(model, paper)}
<h2>The paper's method</h2>`;
}

function sideBySide({ households, fitted }: ModelEstimate, paper: PaperFleet): Markup {
  const fleets: { cost?: number; capacity?: number; rho?: number }[][] = [
    households.filter(({ outcome }) => outcome === "kept"),
    paper.kept,
  ];
  const row = (name: string, values: (number | undefined)[], format = amount): string[] => [
    name,
    ...values.map((value) => (value === undefined ? "none" : format(value))),
  ];
  return table(
    ["", "The model's fit", "The paper's method"],
    [
      row(
        "Households in the fleet",
        fleets.map(({ length }) => length),
        formatCount,
      ),
      row(
        "Capacity (kWh)",
        fleets.map((fleet) => (fleet.length > 0 ? fsum(fleet, ({ capacity }) => capacity) : undefined)),
      ),
      row(
        "Median cost (money per kWh)",
        fleets.map((fleet) => median(fleet, ({ cost }) => cost)),
      ),
      row("Mean ρ", [fitted?.meanRho?.value, mean(paper.kept, ({ rho }) => rho)], hundredths),
      row("η", [fitted?.eta?.value, paper.eta], twoDigits),
      row("Fatigue", [fitted?.fatigue?.value, undefined], hundredths),
    ],
  );
}
