import * as Plot from "@observablehq/plot";
import { gainOver } from "../../model/rounding.ts";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { policyNamed } from "../../policies/list.ts";
import { bandOf } from "../../verdict/bands.ts";
import type { CellResult } from "../../verdict/results.ts";
import type { View } from "../view.ts";
import { ALPHA_AXIS, bandLegend, bandPoint, curveMarks, curveOf, styleOf, zeroLine } from "./curves.ts";

const NET = { label: "gain", colour: COLOURS.ink };

function moneyPanel(policy: string, view: View): Chart {
  const cells = curveOf(view.lead, policy, view);
  const parts = [
    {
      label: "earned from availability",
      colour: COLOURS.sky,
      y: ({ summary }: CellResult): number => summary.gain.mean + summary.fairnessCost.mean,
    },
    {
      label: policyNamed(policy).curtails ? "cost of reallocating and curtailing" : "cost of reallocating",
      colour: COLOURS.orange,
      y: ({ summary }: CellResult): number => -summary.fairnessCost.mean,
    },
  ];
  const opacity = 0.6;
  return {
    title: `The gain of ${policy} at ${view.lead.name}`,
    legend: [...parts.map(({ label, colour }) => ({ label, colour, opacity, shape: "area" as const })), NET],
    x: ALPHA_AXIS,
    y: { label: `Against greedy (${view.unit})`, nice: true },
    marks: [
      parts.map(({ colour, y }) =>
        cells.length > 1
          ? Plot.areaY(cells, { x: "alpha", y1: 0, y2: y, fill: colour, opacity })
          : Plot.ruleX(cells, { x: "alpha", y1: 0, y2: y, stroke: colour, strokeWidth: 20, opacity }),
      ),
      zeroLine(),
      curveMarks(
        cells.map(({ alpha, summary }) => ({ x: alpha, y: summary.gain.mean })),
        NET,
      ),
    ],
  };
}

export function gainSourcesFigure(view: View): Figure {
  const { lead, settings } = view;
  const extraEnergy = ({ samples }: CellResult): Float64Array =>
    samples.energy.map((energy, path) => gainOver(lead.greedy.samples.energy[path], energy));
  const energy: Chart = {
    title: `Extra energy sold at ${lead.name}`,
    legend: [...settings.policies.map((policy) => styleOf(policy)), ...bandLegend(settings.replications)],
    x: ALPHA_AXIS,
    y: { label: "Against greedy (kWh)", nice: true },
    marks: [
      zeroLine(),
      settings.policies.map((policy) =>
        curveMarks(
          curveOf(lead, policy, view).map((cell) => bandPoint(cell.alpha, bandOf(extraEnergy(cell)))),
          styleOf(policy),
        ),
      ),
    ],
  };
  return {
    id: "gain-sources",
    title: "Where the gain comes from",
    caption:
      "Fairness is an investment. Its cost is the profit given up within each event, against greedy from the same " +
      "state. Its return is what the changed availability earns later: the extra energy sold, and any change in who " +
      "can supply it. The gain is the return less the cost.",
    charts: [...settings.policies.toReversed().map((policy) => moneyPanel(policy, view)), energy],
  };
}
