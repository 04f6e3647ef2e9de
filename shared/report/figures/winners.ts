import * as Plot from "@observablehq/plot";
import { mean } from "d3-array";
import { byCostGroup } from "../../model/merit-order.ts";
import { gainOver } from "../../model/rounding.ts";
import { sameScenario } from "../../model/settings.ts";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { share } from "../../text/numbers.ts";
import type { View } from "../view.ts";
import { costGroupAxis, styleOf, zeroLine } from "./curves.ts";

function bars(heights: number[], fill: string, from = -0.4, width = 0.8): Plot.Markish {
  const left = (_: number, group: number): number => group + 1 + from;
  return Plot.rectY(heights, {
    x1: left,
    x2: (height, group) => left(height, group) + width,
    y1: 0,
    y2: (height) => height,
    fill,
  });
}

export function winnersFigure({ focus, lead, fleet, settings }: View): Figure {
  const [greedy, ...fair] = focus.filter((cell) => sameScenario(cell, lead.greedy));
  const changes = fair.map(({ policy, consumerEnergy }) => ({
    policy,
    groups: byCostGroup(consumerEnergy.map((energy, rank) => gainOver(greedy.consumerEnergy[rank], energy))),
  }));
  const { policy, groups } = changes[changes.length - 1];
  const where = `${lead.name}, α = ${settings.focusAlpha}`;
  const x = costGroupAxis(groups.length);
  const width = 0.8 / changes.length;
  const partWith = (sign: number): number[] =>
    groups.map((group) => (sign * group.filter((change) => Math.sign(change) === sign).length) / group.length);

  const energy: Chart = {
    title: `Change in dispatch at ${where}`,
    legend: changes.map((change) => ({ ...styleOf(change.policy), shape: "area" })),
    x,
    y: { label: "Against greedy (kWh per consumer)", nice: true },
    marks: [
      changes.map((change, index) =>
        bars(
          change.groups.map((group) => mean(group) as number),
          styleOf(change.policy).colour,
          index * width - 0.4,
          width,
        ),
      ),
      zeroLine(),
    ],
  };
  const heads: Chart = {
    title: `Who gains under ${policy} at ${where}`,
    legend: [
      { label: "dispatched more", colour: COLOURS.sky, shape: "area" },
      { label: "dispatched less", colour: COLOURS.orange, shape: "area" },
    ],
    x,
    y: { label: "Consumers in the group (%)", domain: [-1, 1], tickFormat: (part: number) => share(Math.abs(part)) },
    marks: [bars(partWith(1), COLOURS.sky), bars(partWith(-1), COLOURS.orange), zeroLine()],
  };
  const costs = byCostGroup(fleet.cost);
  const splitsTies = costs.some((group, index) => index > 0 && group[0] === costs[index - 1].at(-1));
  return {
    id: "winners",
    title: "Who gains and who loses dispatch",
    caption:
      "Each consumer's total energy against greedy, averaged over the replications. Bars below zero are the consumers " +
      `who pay for fairness with dispatch that they would otherwise have had.${splitsTies ? " Some consumers of equal cost fall into different groups, by id." : ""}`,
    charts: [energy, heads],
  };
}
