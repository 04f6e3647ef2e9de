import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { policyNamed } from "../../policies/list.ts";
import type { ScenarioView, View } from "../view.ts";
import {
  ALPHA_AXIS,
  bandLegend,
  bandMark,
  bandPoint,
  bandSentence,
  curveMarks,
  curveOf,
  styleOf,
  zeroLine,
} from "./curves.ts";

function panels(scenario: ScenarioView, view: View): Chart[] {
  const { policies, replications } = view.settings;
  const curves = (measure: "profit" | "curtailment"): Plot.Markish[] =>
    policies.map((policy) =>
      curveMarks(
        curveOf(scenario, policy, view).map(({ alpha, summary }) => bandPoint(alpha, summary[measure])),
        styleOf(policy),
      ),
    );
  const legend = [...policies.map((policy) => styleOf(policy)), ...bandLegend(replications)];
  const benchmark = [0, 1].map((alpha) => bandPoint(alpha, scenario.greedy.summary.profit));
  const profit: Chart = {
    title: `Profit at ${scenario.name}`,
    legend: [styleOf("greedy"), ...legend],
    x: ALPHA_AXIS,
    y: { label: `Profit (${view.unit})`, nice: true },
    marks: [
      bandMark(benchmark, { ...styleOf("greedy"), colour: COLOURS.grey }),
      Plot.line(benchmark, {
        x: "x",
        y: "y",
        stroke: styleOf("greedy").colour,
        strokeDasharray: styleOf("greedy").dash,
      }),
      curves("profit"),
    ],
  };
  const most = max(scenario.levels, ({ summary: { curtailment } }) => Math.max(curtailment.mean, curtailment.p90));
  const curtailment: Chart = {
    title: `Curtailment at ${scenario.name}`,
    legend,
    x: ALPHA_AXIS,
    y: { label: "Energy curtailed (kWh)", domain: [0, most || 1], nice: true },
    marks: [zeroLine(), curves("curtailment")],
  };
  return policies.some((policy) => policyNamed(policy).curtails) ? [profit, curtailment] : [profit];
}

export function profitFigure(view: View): Figure {
  const paired = view.settings.replications > 1 && view.lead.levels.length > 0;
  const luck = paired ? " A profit band includes the luck of the path, which the next figure takes out." : "";
  return {
    id: "profit",
    title: "Profit and curtailment",
    caption:
      "Fairness pays where a policy lies above greedy. Strict gives up energy to keep its promise, and its profit " +
      `dips where that curtailment peaks; slack never curtails. ${bandSentence(view.settings.replications)}${luck}`,
    charts: view.shown.flatMap((scenario) => panels(scenario, view)),
  };
}
