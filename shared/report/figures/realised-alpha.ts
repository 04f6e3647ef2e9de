import * as Plot from "@observablehq/plot";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import type { ScenarioView, View } from "../view.ts";
import { ALPHA_AXIS, bandLegend, bandPoint, curveMarks, curveOf, styleOf } from "./curves.ts";

const PROMISE = { label: "as declared", colour: COLOURS.grey };

function panel(scenario: ScenarioView, view: View): Chart[] {
  const { policies, replications } = view.settings;
  const curves = policies.map((policy) =>
    curveOf(scenario, policy, view).flatMap(({ alpha, summary: { realisedAlpha } }) =>
      realisedAlpha ? [bandPoint(alpha, realisedAlpha)] : [],
    ),
  );
  if (curves.flat().length === 0) return [];
  return [
    {
      title: `Realised α at ${scenario.name}`,
      legend: [...policies.map((policy) => styleOf(policy)), PROMISE, ...bandLegend(replications)],
      x: { ...ALPHA_AXIS, label: "Declared α" },
      y: { label: "Realised α (part of greedy's spread removed)" },
      marks: [
        Plot.line(
          [
            [0, 0],
            [1, 1],
          ],
          { stroke: PROMISE.colour, strokeWidth: 1 },
        ),
        curves.map((curve, index) => curveMarks(curve, styleOf(policies[index]))),
      ],
    },
  ];
}

export function realisedAlphaFigure(view: View): Figure {
  const { lead, shown, settings } = view;
  const other = shown.findLast((scenario) => scenario !== lead);
  const charts = [lead, ...(other ? [other] : [])].flatMap((scenario) => panel(scenario, view));
  const lambda = Number.isFinite(settings.lambda) ? `, or earn more than its price λ = ${settings.lambda}` : "";
  return {
    id: "realised-alpha",
    title: "Declared against realised fairness",
    caption:
      charts.length > 0
        ? `Strict always keeps its promise. Slack falls below the diagonal where a wider spread lets it deliver the energy${lambda}; the gap is the fairness that is declared and not delivered.`
        : "Greedy already gives every consumer an equal share in every event, so there is no spread for α to remove.",
    charts,
  };
}
