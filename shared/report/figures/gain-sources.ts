import { gainOver } from "../../model/rounding.ts";
import type { Chart } from "../../page/chart.ts";
import { zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import type { CellSummary } from "../../verdict/measures.ts";
import type { ScenarioView, View } from "../view.ts";
import { levelChart } from "./levels.ts";

export function gainSourcesFigure(view: View, scenario: ScenarioView): Figure | null {
  const { greedy, levels, at } = scenario;
  if (levels.length === 0) return null;
  const panel = (title: string, unit: string, height: (summary: CellSummary) => number): Chart =>
    levelChart(view, scenario, {
      title: `${title}${at}`,
      y: { label: `Against greedy (${unit})` },
      of: ({ summary }) => height(summary),
      marks: [zeroLine()],
    });
  return {
    id: "gain-sources",
    title: "Where the gain comes from",
    caption:
      "Fairness is an investment. Its cost is the profit given up within each event, against greedy from the same " +
      "state. Its return is what the changed availability earns later: the extra energy sold, and any change in who " +
      "can supply it. The gain is the return less the cost. Lines are means.",
    charts: [
      panel("The return", view.unit, ({ gain, fairnessCost }) => gain.mean + fairnessCost.mean),
      panel("The cost", view.unit, ({ fairnessCost }) => fairnessCost.mean),
      panel("Extra energy sold", "kWh", ({ energy }) => gainOver(greedy.summary.energy.mean, energy.mean)),
    ],
  };
}
