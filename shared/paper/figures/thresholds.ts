import * as Plot from "@observablehq/plot";
import { extent, quantile } from "d3-array";
import type { Axis, Chart } from "../../page/chart.ts";
import { zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { table } from "../../page/html.ts";
import { COLOURS } from "../../page/palette.ts";
import { counted, formatCount } from "../../text/numbers.ts";
import { thinned } from "../../verdict/scenarios.ts";
import type { StoriedResults } from "../record-story.ts";
import { outcomeOf, READINGS, type Threshold } from "../thresholds.ts";

type View = StoriedResults & { unit: string };

const MOST_DOTS = 300;
const READING_NAMES = { trajectories: "Two trajectories", "same-state": "Same state" };

const KINDS = [
  { label: "Case 1", colour: COLOURS.blue, shape: "dot", style: { fill: COLOURS.blue, fillOpacity: 0.7, r: 2.8 } },
  { label: "Case 2", colour: COLOURS.green, shape: "ring", style: { stroke: COLOURS.green, strokeWidth: 1, r: 2.8 } },
  {
    label: "price ≤ a cost",
    colour: COLOURS.grey,
    shape: "square",
    style: { fill: COLOURS.grey, symbol: "square", r: 2 },
  },
  {
    label: "violation",
    colour: COLOURS.vermilion,
    shape: "cross",
    style: { stroke: COLOURS.vermilion, symbol: "times", r: 4.5 },
  },
] as const;

function kindOf(pair: Threshold): number {
  const outcome = outcomeOf(pair);
  if (outcome === "violates") return 3;
  return outcome === "outside" ? 2 : pair.case - 1;
}

const exponentOf = (value: number): number => Number(value.toExponential().split("e")[1]);

/** Linear near 0 and logarithmic beyond, with three ticks a side: thresholds run to thousands of times the price. */
function wideAxis(label: string, values: number[]): Axis {
  const [least = 0, most = 0] = extent(values);
  const top = exponentOf(Math.max(-least, most));
  const small = exponentOf(quantile(values.filter(Boolean), 0.2, Math.abs) ?? 1);
  const stride = top - small > 3 ? 2 : 1;
  const powers = [2, 1, 0].map((steps) => Number(`1e${top - steps * stride}`));
  const domain = [Math.min(least, -powers[0]), Math.max(most, powers[0])];
  const ticks = [0, ...powers.flatMap((power) => [-power, power])].filter(
    (tick) => tick >= domain[0] && tick <= domain[1],
  );
  return { label, type: "symlog", constant: powers[0] / (stride === 2 ? 25 : 5), domain, ticks, inset: 8 };
}

function panel(reading: Threshold["reading"], pairs: Threshold[], { settings, unit }: View): Chart {
  const margin = ({ price, threshold }: Threshold): number => price - threshold;
  const groups = KINDS.map((kind, index) => ({
    kind,
    drawn: thinned(
      pairs.filter((pair) => kindOf(pair) === index),
      MOST_DOTS,
    ),
  })).filter(({ drawn }) => drawn.length > 0);
  const all = groups.flatMap(({ drawn }) => drawn);
  return {
    title: `Theorem 2 at α = ${settings.focusAlpha}: ${READING_NAMES[reading].toLowerCase()}`,
    legend: groups.map(({ kind }) => kind),
    height: 260,
    x: wideAxis(`Price less threshold (${unit}/kWh)`, all.map(margin)),
    y: wideAxis(
      `Slack's gain over the pair (${unit})`,
      all.map(({ pairGain }) => pairGain),
    ),
    marks: [
      zeroLine(),
      Plot.ruleX([0], { stroke: COLOURS.grey }),
      groups.map(({ kind, drawn }) => Plot.dot(drawn, { x: margin, y: "pairGain", ...kind.style })),
    ],
  };
}

export function thresholdsFigure(view: View): Figure | null {
  if (view.stories.length === 0) return null;
  const pairs = view.stories.flatMap(({ thresholds }) => thresholds);
  const named = { id: "thresholds", title: "Theorem 2: the price at which fairness pays back" };
  if (pairs.length === 0) {
    const caption = `No pair of events has a threshold. That takes an event in which greedy runs short and slack, at α = ${view.settings.focusAlpha}, has more to offer.`;
    return { ...named, caption, charts: [] };
  }
  const readings = READINGS.map((reading) => ({ reading, own: pairs.filter((pair) => pair.reading === reading) }));
  const rows = readings.flatMap(({ reading, own }) =>
    [1, 2].map((which) => {
      const outcomes = own.filter((pair) => pair.case === which).map(outcomeOf);
      const counts = ["agrees", "violates", "silent", "outside"].map(
        (kind) => outcomes.filter((outcome) => outcome === kind).length,
      );
      return [`${READING_NAMES[reading]}, Case ${which}`, ...[outcomes.length, ...counts].map(formatCount)];
    }),
  );
  const crowded = readings.some(({ own }) => own.length > MOST_DOTS);
  return {
    ...named,
    caption:
      `Each mark is two consecutive events of the record, from ${counted(view.stories.length, "scenario")}. Right of zero the theorem ` +
      "promises a gain; left of it, Case 1 (both policies run short) promises a loss and Case 2 (only greedy does) " +
      "promises nothing. The paper draws two separate trajectories, where violations can occur; the theorem itself " +
      "starts both policies from the same state. The axes are logarithmic away from zero." +
      (crowded ? ` At most ${MOST_DOTS} marks of a kind are drawn; the table counts every pair.` : ""),
    charts: readings.filter(({ own }) => own.length > 0).map(({ reading, own }) => panel(reading, own, view)),
    details: table(["Reading", "Pairs", "Agree", "Violate", "No promise", "Price ≤ a cost"], rows),
  };
}
