import * as Plot from "@observablehq/plot";
import { extent } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { counted } from "../../text/numbers.ts";
import type { Ceiling } from "../../verdict/format.ts";
import { WHEN_RESAMPLED } from "../../verdict/words/phrases.ts";
import type { ScenarioView, View } from "../view.ts";
import {
  ALPHA_AXIS,
  bandLegend,
  bandPoint,
  bandSentence,
  curveMarks,
  curveOf,
  ORACLE,
  type Point,
  styleOf,
  zeroLine,
} from "./curves.ts";

interface Side {
  title: string;
  curves: Point[][];
  best: Point[];
  ceiling: Ceiling | null;
  ceilingLabel: string;
  replications: number;
}

function ceilingMarks({ gain: { low, high } }: Ceiling): Plot.Markish {
  return [
    Plot.rect([0], { x1: 0, x2: 1, y1: low, y2: high, fill: ORACLE.colour, fillOpacity: 0.3 }),
    Plot.ruleY([high], { stroke: ORACLE.colour, strokeWidth: 1.8 }),
  ];
}

function panels(scenario: ScenarioView, view: View): Chart[] {
  const { policies, replications, resample } = view.settings;
  const { best, recordBest, oracle } = scenario.verdict;
  const cells = policies.map((policy) => curveOf(scenario, policy, view));
  const sides: Side[] = [
    {
      title: `Gain at ${scenario.name}, ${WHEN_RESAMPLED[resample]}`,
      curves: cells.map((curve) => curve.map(({ alpha, summary }) => bandPoint(alpha, summary.gain))),
      best: best ? [{ x: best.alpha, y: best.gain }] : [],
      ceiling: oracle.replications,
      ceilingLabel: `Oracle, mean of ${counted(oracle.replications?.paths ?? 0, "path")}`,
      replications,
    },
    {
      title: `Gain at ${scenario.name}, in the record's order`,
      curves: cells.map((curve) => curve.map(({ alpha, record }) => ({ x: alpha, y: record.gain }))),
      best: recordBest ? [{ x: recordBest.alpha, y: recordBest.recordGain }] : [],
      ceiling: oracle.record,
      ceilingLabel: "Oracle's ceiling",
      replications: 1,
    },
  ];
  const heights = sides.flatMap(({ curves, best, ceiling }) => [
    ceiling?.gain.high,
    ...[...curves.flat(), ...best].flatMap(({ y, low, high }) => [y, low, high]),
  ]);
  const [least = 0, most = 0] = extent([0, ...heights], (height) => height);

  return sides.map((side) => ({
    title: side.title,
    legend: [
      ...policies.map((policy) => styleOf(policy)),
      ...bandLegend(side.replications),
      { label: "best", colour: COLOURS.ink, shape: "ring" },
      ...(side.ceiling ? [{ ...ORACLE, label: side.ceilingLabel }] : []),
    ],
    x: ALPHA_AXIS,
    y: { label: `Gain over greedy (${view.unit})`, domain: least < most ? [least, most] : [-1, 1], nice: true },
    marks: [
      zeroLine(),
      side.ceiling && ceilingMarks(side.ceiling),
      side.curves.map((curve, index) => curveMarks(curve, styleOf(policies[index]))),
      Plot.dot(side.best, { x: "x", y: "y", r: 6, stroke: COLOURS.ink }),
    ],
  }));
}

export function gainFigure(view: View): Figure {
  const ceiling =
    view.oracle.length > 0
      ? " No policy can pass the Oracle, which knows the future, on the same path. On other paths, gains can be higher."
      : "";
  return {
    id: "gain",
    title: "Gain over greedy",
    caption:
      "Each policy less greedy on the same path: above zero, fairness pays. Each scenario is drawn over the replications " +
      "and in the record's own order, on one axis; where the two differ, the order of events matters. " +
      bandSentence(view.settings.replications) +
      ceiling,
    charts: view.shown.flatMap((scenario) => panels(scenario, view)),
  };
}
