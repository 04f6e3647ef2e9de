import { bandSentence } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { significant } from "../../text/numbers.ts";
import type { ScenarioView, View } from "../view.ts";
import { levelChart } from "./levels.ts";
import { GINI_OF_SHARES } from "./pareto.ts";

export const percentTicks = (part: number): string => `${significant(100 * part, 6)}%`;

export function sharesFigure(view: View, scenario: ScenarioView): Figure | null {
  if (scenario.levels.length === 0 || !scenario.greedy.summary.shareGini) return null;
  return {
    id: "shares",
    title: "How evenly each policy calls",
    caption:
      "A consumer's share is its dispatch over its capacity. The Gini index is of the shares added up over a season, " +
      `and the least served tenth are those whose sum is lowest. ${bandSentence(view.settings.replications)}`,
    charts: [
      levelChart(view, scenario, {
        title: `Inequality${scenario.at}`,
        y: { label: GINI_OF_SHARES, zero: true },
        of: ({ summary }) => summary.shareGini,
      }),
      levelChart(view, scenario, {
        title: `The least served tenth${scenario.at}`,
        y: { label: "Mean share in an event", zero: true, tickFormat: percentTicks },
        of: ({ summary }) => summary.leastServed,
      }),
    ],
  };
}
