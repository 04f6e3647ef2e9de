/** What the figures of every policy against α share. */

import type * as Plot from "@observablehq/plot";
import type { Axis, Chart } from "../../page/chart.ts";
import { ALPHA_AXIS, bandLegend, bandPoint, curveMarks } from "../../page/curves.ts";
import type { LegendItem } from "../../page/legend.ts";
import { repeatsBenchmark } from "../../policies/list.ts";
import type { Band } from "../../verdict/bands.ts";
import { type CellResult, levelsOf } from "../../verdict/results.ts";
import { thinned } from "../../verdict/scenarios.ts";
import type { ScenarioView, View } from "../view.ts";

export const MOST_ALPHAS = 100;

/** Each policy's cells by α. They start at `greedy` if the study's grid starts at 0 and the policy is greedy there. */
export function curvesOf(view: View, scenario: ScenarioView): { style: LegendItem; cells: CellResult[] }[] {
  const { policies, alpha } = view.settings;
  return policies.map((policy) => {
    const start = repeatsBenchmark({ policy, alpha: alpha[0] }) ? [scenario.greedy] : [];
    return { style: view.style(policy), cells: thinned([...start, ...levelsOf(scenario, policy)], MOST_ALPHAS + 1) };
  });
}

interface LevelPanel {
  title: string;
  y: Axis;
  /** A cell's height: a band, a plain number, or `null` where it has none. */
  of(cell: CellResult): Band | number | null;
  /** Drawn first, with their keys last in the legend. */
  marks?: Plot.Markish[];
  legend?: LegendItem[];
}

/** One measure against α, with a curve for each policy. */
export function levelChart(view: View, scenario: ScenarioView, panel: LevelPanel): Chart {
  const { title, y, of, marks = [], legend = [] } = panel;
  const curves = curvesOf(view, scenario).map(({ style, cells }) => ({
    style,
    points: cells.flatMap((cell) => {
      const height = of(cell);
      if (height === null) return [];
      return typeof height === "number" ? { x: cell.alpha, y: height } : bandPoint(cell.alpha, height);
    }),
  }));
  const banded = curves.some(({ points }) => points.some(({ low, high }) => low !== high));
  return {
    title,
    legend: [...curves.map(({ style }) => style), ...(banded ? bandLegend(view.settings.replications) : []), ...legend],
    x: ALPHA_AXIS,
    y: { nice: true, ...y },
    marks: [marks, curves.map(({ points, style }) => curveMarks(points, style))],
  };
}
