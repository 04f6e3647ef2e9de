import { mean } from "d3-array";
import { byCostGroup } from "../../model/merit-order.ts";
import { gainOver } from "../../model/rounding.ts";
import type { Chart } from "../../page/chart.ts";
import { costGroupAxis, costGroupBars, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { share } from "../../text/numbers.ts";
import { listed } from "../../text/words.ts";
import type { FocusResult } from "../../verdict/results.ts";
import type { ScenarioView, View } from "../view.ts";

export function winnersFigure({ fleet, settings, style, unit }: View, { focus, at }: ScenarioView): Figure | null {
  const [greedy, ...fair] = focus;
  if (fair.length === 0) return null;
  const costs = byCostGroup(fleet.cost);
  type Total = "consumerEnergy" | "consumerPayments";
  const changes = (cell: FocusResult, total: Total): Float64Array =>
    cell[total].map((own, rank) => gainOver(greedy[total][rank], own));

  const panel = (total: Total, name: string, each: string): Chart => ({
    title: `Change in ${name} (α = ${settings.focusAlpha})${at}`,
    legend: fair.map(({ policy }) => ({ ...style(policy), shape: "area" })),
    x: costGroupAxis(costs.length),
    y: { label: `Against greedy (${each} per consumer)`, nice: true },
    marks: [
      costGroupBars(
        fair.map((cell) => ({
          heights: byCostGroup(changes(cell, total)).map((group) => mean(group) as number),
          colour: style(cell.policy).colour,
        })),
      ),
      zeroLine(),
    ],
  });
  const losers = fair.map((cell) => {
    const part = mean(changes(cell, "consumerEnergy"), (change) => Number(change < 0)) as number;
    return `${share(part)} under ${cell.policy}`;
  });
  const splitsTies = costs.some((group, index) => index > 0 && group[0] === costs[index - 1].at(-1));
  return {
    id: "winners",
    title: "Who gains and who loses dispatch",
    caption:
      `Each consumer's season at α = ${settings.focusAlpha} (the study's focusAlpha), averaged over the replications. ` +
      `Those who are dispatched less than under greedy are ${listed(losers)}.` +
      (splitsTies ? " Some consumers of equal cost fall into different deciles, by id." : ""),
    charts: [panel("consumerEnergy", "dispatch", "kWh"), panel("consumerPayments", "payments", unit)],
  };
}
