import * as Plot from "@observablehq/plot";
import { sort } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import { curveMarks, ORACLE, type Point, styleOf, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { BENCHMARK } from "../../policies/list.ts";
import type { CellResult } from "../../verdict/results.ts";
import { levelName } from "../../verdict/words/phrases.ts";
import { cellAt, type ScenarioView, type View } from "../view.ts";
import { curvesOf } from "./levels.ts";

const FRONT: LegendItem = { label: "front", colour: COLOURS.mist, shape: "area" };
export const GINI_OF_SHARES = "Gini index of shares (0 is equal)";
const GINI_OF_ENERGY = "Gini index of energy dispatched (0 is equal)";

/** The points that no other beats on both counts: a lower x and a higher y. */
export function paretoFront(points: Point[]): Point[] {
  const front: Point[] = [];
  for (const point of sort(
    points,
    ({ x }) => x,
    ({ y }) => -y,
  )) {
    if (front.length === 0 || point.y > front[front.length - 1].y) front.push(point);
  }
  return front;
}

interface Front {
  title: string;
  labels: { x: string; y: string };
  greedy: Point;
  curves: { style: LegendItem; points: Point[] }[];
  /** Gets a ring, and a whisker if it has a band. */
  marked?: Point & { label: string };
}

/** Money against a Gini index, with one front through all policies. */
export function frontChart({ title, labels, greedy, curves, marked }: Front): Required<Pick<Chart, "legend">> & Chart {
  const at = { x: "x", y: "y" };
  const benchmark = styleOf(BENCHMARK);
  const front = paretoFront([greedy, ...curves.flatMap(({ points }) => points)]);
  const banded = marked?.low !== marked?.high;
  return {
    title,
    legend: [
      { ...benchmark, shape: "square" },
      ...curves.map(({ style }) => style),
      FRONT,
      ...(marked ? [{ label: marked.label, colour: COLOURS.ink, shape: "ring" as const }] : []),
      ...(banded ? [{ label: "its 10–90%", colour: COLOURS.ink, shape: "whisker" as const }] : []),
    ],
    x: { label: labels.x, inset: 22 },
    y: { label: labels.y, insetTop: 10, insetBottom: 10 },
    marks: [
      Plot.line(front, { ...at, stroke: FRONT.colour, strokeWidth: 13 }),
      greedy.y === 0 ? zeroLine() : null,
      banded ? Plot.ruleX([marked], { x: "x", y1: "low", y2: "high", stroke: COLOURS.ink, strokeWidth: 1.8 }) : null,
      curves.map(({ points, style }) => curveMarks(points, style)),
      Plot.dot([greedy], { ...at, symbol: "square", r: 5, fill: benchmark.colour }),
      marked && Plot.dot([marked], { ...at, r: 7, stroke: COLOURS.ink, strokeWidth: 2 }),
    ],
  };
}

function placed(
  view: View,
  scenario: ScenarioView,
  pointOf: (cell: CellResult) => Point,
): Pick<Front, "greedy" | "curves"> {
  const curves = curvesOf(view, scenario).map(({ style, cells }) => ({ style, points: cells.map(pointOf) }));
  return { greedy: pointOf(scenario.greedy), curves };
}

/** The figure beside the decision. */
export function frontFigure(view: View, scenario: ScenarioView): Figure | null {
  const { contender } = view.decision;
  if (!contender) return null;
  const pointOf = ({ summary }: CellResult): Point => ({
    x: (summary.shareGini ?? summary.gini).mean,
    y: summary.gain.mean,
  });
  const cell = cellAt(scenario, contender);
  const { p10, p90 } = cell.summary.gain;
  const chart = frontChart({
    title: `Gain against fairness${scenario.at}, ${view.when.resampled}`,
    labels: { x: cell.summary.shareGini ? GINI_OF_SHARES : GINI_OF_ENERGY, y: `Mean gain over greedy (${view.unit})` },
    ...placed(view, scenario, pointOf),
    marked: { ...pointOf(cell), low: p10, high: p90, label: levelName(contender) },
  });
  return {
    id: "front",
    title: "Gain against fairness",
    caption:
      "Up is richer and left is fairer. Each curve follows a policy as α rises. Nothing beats the front on both counts.",
    charts: [{ ...chart, height: 280 }],
  };
}

export function paretoFigure(view: View, scenario: ScenarioView): Figure | null {
  const { best, recordBest, oracle } = scenario.verdict;
  if (!best || !recordBest) return null;
  const panel = (
    when: string,
    level: typeof best,
    pointOf: (cell: CellResult) => Point,
  ): ReturnType<typeof frontChart> =>
    frontChart({
      title: `Gini and profit${scenario.at}, ${when}`,
      labels: { x: GINI_OF_ENERGY, y: `Profit (${view.unit})` },
      ...placed(view, scenario, pointOf),
      marked: { ...pointOf(cellAt(scenario, level)), label: levelName(level) },
    });
  const resampled = panel(view.when.resampled, best, ({ summary }) => ({
    x: summary.gini.mean,
    y: summary.profit.mean,
  }));
  const charts = [resampled];
  if (oracle.record) {
    const inOrder = panel(view.when.inOrder, recordBest, ({ record }) => ({ x: record.gini, y: record.profit }));
    const plan = [oracle.record.gini, scenario.greedy.record.profit + oracle.record.gain.low];
    inOrder.legend.push({ ...ORACLE, shape: "diamond" });
    inOrder.marks.push(Plot.dot([plan], { symbol: "diamond", r: 5, fill: ORACLE.colour }));
    charts.push(inOrder);
  }
  return {
    id: "pareto",
    title: "Profit against the Gini index of energy",
    caption:
      "The paper measures fairness in kWh, so that equal shares of unequal capacities still count as unequal. The ring " +
      "marks the most profitable level, and anything above and left of the square beats greedy on both counts." +
      (oracle.record ? " The Oracle's plan is drawn on the path that it solved, the record." : ""),
    charts,
  };
}
