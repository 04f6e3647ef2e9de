import { fsum } from "d3-array";
import { type Figure, figureBlock } from "../../page/figure.ts";
import { histogram } from "../../page/histogram.ts";
import { html, type Markup, table } from "../../page/html.ts";
import { amount, counted, formatCount } from "../../text/numbers.ts";
import { ETA_RANGE } from "../paper/curvature.ts";
import { LEAST_R2, type PaperFleet } from "../paper/fleet.ts";
import { dropCounts, OUTCOMES } from "../paper/household.ts";
import { CAUTION, etaFinding, imputedFinding } from "../paper/sentences.ts";
import { reinforcementFigure } from "./reinforcement.ts";

export function paperSection(estimate: PaperFleet, label?: string): Markup {
  const { households, kept } = estimate;
  const outcomes = [
    ["Kept", formatCount(kept.length)],
    ...dropCounts(households).map(({ outcome, count }) => [`Dropped: ${OUTCOMES[outcome]}`, formatCount(count)]),
  ];
  const found = `The fleet has ${formatCount(kept.length)} of ${counted(households.length, "household")} and a capacity of ${amount(fsum(kept, ({ capacity }) => capacity))} kWh. ${etaFinding(estimate)}`;
  return html`<p class="lead">${kept.length > 0 ? found : "It keeps no household."}</p>
<p class="warning">${CAUTION}</p>
${table(["Outcome", "Households"], outcomes)}
${kept[0]?.rho !== undefined && figureBlock(parameterFigure(estimate), label)}
${figureBlock(reinforcementFigure(estimate.reinforcement), label)}`;
}

function parameterFigure(estimate: PaperFleet): Figure {
  const counting = "Households";
  const of = (name: "cost" | "capacity" | "rho"): number[] =>
    estimate.kept.map((household) => household[name] as number);
  const charts = [
    histogram(of("cost"), { title: "Cost", label: "Cost (money per kWh)", counting }),
    histogram(of("capacity"), { title: "Capacity", label: "Largest baseline (kWh)", counting }),
    histogram(of("rho"), { title: "Engagement weight", label: "ρ", counting }),
  ];
  if (estimate.etas.length > 0) {
    charts.push(histogram(estimate.etas, { title: `Curvature, where R² ≥ ${LEAST_R2}`, label: "η", counting }));
  }
  return {
    id: "parameters",
    title: "The kept households",
    caption: `Cost is the price at which a household responds half the time. ${imputedFinding(estimate) ?? ""} η is searched from ${ETA_RANGE.join(" to ")}. The authors publish no code for η, so its fit is our reading of the paper.`,
    charts,
  };
}
