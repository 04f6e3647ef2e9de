import * as Plot from "@observablehq/plot";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { table } from "../../page/html.ts";
import { COLOURS, SERIES } from "../../page/palette.ts";
import { formatCount, signed, significant } from "../../text/numbers.ts";
import type { Reinforcement } from "../paper/reinforcement.ts";

/** Dashes tell the quartiles apart without colour. */
const DASHES = [undefined, "6 3", "2 2", "8 3 2 3"];

export function reinforcementFigure(groups: Reinforcement[]): Figure {
  const [pooled, ...quartiles] = groups;
  const figure = { id: "reinforcement", title: "Does responding lead to more responding?" };
  if (!pooled) return { ...figure, caption: "There are too few event hours to tell.", charts: [] };
  const rows = groups.map((group) => [
    group.group === "pooled" ? "All event hours" : group.group,
    pricesOf(group),
    formatCount(group.hours),
    signed(group.slope, significant),
    significant(group.standardError, 2),
  ]);
  return {
    ...figure,
    caption:
      "Response in an event hour against the household's positive response in the previous 168 hours, for all households, with household means and temperature removed (so the recent response can fall below 0). Each point is a sixteenth of the hours, with one standard error either way. A rising line fits reinforcement but does not prove it: anything that lasts, such as a high price all day or a week away, raises both. The standard errors take hours as independent, so they are too small.",
    charts: [
      chart("All event hours", [pooled]),
      ...(quartiles.length > 1 ? [chart("By quartile of price", quartiles)] : []),
    ],
    details: table(["Group", "Prices", "Hours", "Least-squares slope", "Standard error"], rows, 2),
  };
}

function pricesOf({ prices: [least, most] }: Reinforcement): string {
  return least === most ? significant(least) : `${significant(least)} to ${significant(most)}`;
}

function chart(title: string, groups: Reinforcement[]): Chart {
  const styled = groups.map((group, index) => ({
    ...group,
    label: `${group.group === "pooled" ? "Prices" : `${group.group}:`} ${pricesOf(group)}`,
    colour: group.group === "pooled" ? COLOURS.ink : SERIES[index],
    dash: DASHES[index],
  }));
  return {
    title,
    legend: styled,
    x: { label: "Response in the previous 168 hours (kWh)", nice: true },
    y: { label: "Response (kWh)", nice: true },
    marks: [
      Plot.ruleY([0], { stroke: COLOURS.grey }),
      ...styled.flatMap(({ bins, colour, dash }) => [
        Plot.ruleX(bins, {
          x: "history",
          y1: (bin) => bin.response - bin.standardError,
          y2: (bin) => bin.response + bin.standardError,
          stroke: colour,
        }),
        Plot.line(bins, { x: "history", y: "response", stroke: colour, strokeDasharray: dash }),
        Plot.dot(bins, { x: "history", y: "response", fill: colour, r: 2.5 }),
      ]),
    ],
  };
}
