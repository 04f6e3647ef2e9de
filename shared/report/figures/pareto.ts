import * as Plot from "@observablehq/plot";
import { sort } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { setting } from "../../text/numbers.ts";
import type { CellResult } from "../../verdict/results.ts";
import { WHEN_RESAMPLED } from "../../verdict/words/phrases.ts";
import type { ScenarioView, View } from "../view.ts";
import { curveMarks, curveOf, ORACLE, type Point, styleOf } from "./curves.ts";

const FRONT: LegendItem = { label: "front", colour: COLOURS.sand, shape: "dot" };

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

function panel(scenario: ScenarioView, view: View, inOrder: boolean): Chart {
  const { policies, resample } = view.settings;
  const { greedy, levels, verdict } = scenario;
  const pointOf = ({ summary, record }: CellResult): Point =>
    inOrder ? { x: record.gini, y: record.profit } : { x: summary.gini.mean, y: summary.profit.mean };
  const curves = policies.map((policy) => curveOf(scenario, policy, view));
  const front = paretoFront([greedy, ...curves.flat()].map(pointOf));
  const best = inOrder ? verdict.recordBest : verdict.best;
  const marked = levels.filter(({ policy, alpha }) => policy === best?.policy && alpha === best.alpha).map(pointOf);
  const ceiling = inOrder ? verdict.oracle.record : null;
  const oracle = ceiling ? [{ x: ceiling.gini, y: greedy.record.profit + ceiling.gain.low }] : [];
  const at = { x: "x", y: "y" };

  return {
    title: `Gini and profit at ${scenario.name}, ${inOrder ? "in the record's order" : WHEN_RESAMPLED[resample]}`,
    legend: [
      { ...styleOf("greedy"), shape: "square" },
      ...policies.map((policy) => styleOf(policy)),
      FRONT,
      ...(best ? [{ label: `α = ${setting(best.alpha)}`, colour: COLOURS.ink, shape: "ring" as const }] : []),
      ...(ceiling ? [{ ...ORACLE, shape: "diamond" as const }] : []),
    ],
    x: { label: "Gini index of energy dispatched (0 is equal)", inset: 22 },
    y: { label: `Profit (${view.unit})`, insetTop: 10, insetBottom: 10 },
    marks: [
      Plot.dot(front, { ...at, r: 6, fill: FRONT.colour }),
      curves.map((curve, index) => curveMarks(curve.map(pointOf), styleOf(policies[index]))),
      Plot.dot([pointOf(greedy)], { ...at, symbol: "square", r: 5, fill: styleOf("greedy").colour }),
      Plot.dot(oracle, { ...at, symbol: "diamond", r: 5, fill: ORACLE.colour }),
      Plot.dot(marked, { ...at, r: 6, stroke: COLOURS.ink }),
    ],
  };
}

export function paretoFigure(view: View): Figure {
  const solved = view.oracle.length > 0;
  return {
    id: "pareto",
    title: "Fairness against profit",
    caption:
      "Up is richer and left is fairer. Each curve leaves the greedy benchmark as α rises, and the ring marks the most " +
      "profitable level. On the front, nothing drawn is both fairer and richer; anything above and left of the square " +
      `beats greedy on both counts.${solved ? " The Oracle's plan is drawn on the path that it solved, the record." : ""}`,
    charts: view.shown.flatMap((scenario) => [
      panel(scenario, view, false),
      ...(solved ? [panel(scenario, view, true)] : []),
    ]),
  };
}
