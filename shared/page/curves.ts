/** What the figures against α and against events share. */

import * as Plot from "@observablehq/plot";
import { mean, range } from "d3-array";
import { POLICY_NAMES, policyNamed } from "../policies/list.ts";
import { counted } from "../text/numbers.ts";
import type { Band } from "../verdict/bands.ts";
import type { Axis } from "./axes.ts";
import { BAND_OPACITY, type Point } from "./curve-marks.ts";
import { wholeTicks } from "./histogram.ts";
import type { LegendItem } from "./legend.ts";
import { COLOURS } from "./palette.ts";

export { curveMarks, type Point } from "./curve-marks.ts";

const OWN_DASHES = ["4 2", "1.5 2", "9 2 2 2", "12 4", "7 2 2 2 2 2"];

/** Users' own policies share a colour, so where a figure has several `among` its policies, dashes tell them apart. */
export function styleOf(policy: string, among: string[] = []): LegendItem {
  const { colour, dash } = policyNamed(policy).line;
  const place = among.filter((name) => !(POLICY_NAMES as string[]).includes(name)).indexOf(policy);
  return { label: policy, colour: COLOURS[colour], dash: place < 0 ? dash : OWN_DASHES[place % OWN_DASHES.length] };
}

export const ORACLE: LegendItem = { label: "Oracle", colour: COLOURS.green };

const MOST_STEPS = 300;

export const ALPHA_AXIS: Axis = { label: "Fairness level α", domain: [0, 1], inset: 4 };

export const bandPoint = (x: number, { mean, p10, p90 }: Band): Point => ({ x, y: mean, low: p10, high: p90 });

export function bandLegend(replications: number): LegendItem[] {
  return replications > 1 ? [{ label: "10–90%", colour: COLOURS.grey, shape: "area", opacity: 3 * BAND_OPACITY }] : [];
}

export function bandSentence(replications: number): string {
  return replications > 1
    ? `Lines are means of ${counted(replications, "replication")}; bands hold the middle 80% of them.`
    : "With one replication there are no bands.";
}

export const zeroLine = (): Plot.Markish => Plot.ruleY([0], { stroke: COLOURS.grey });

/** Of events counted from 0, as in the output files. */
export function eventAxis(events: number): Axis {
  return { label: "Event", tickFormat: wholeTicks, tickSize: events > 5 ? 4 : 0, domain: [-0.5, events - 0.5] };
}

const stepLength = (events: number): number => Math.ceil(events / MOST_STEPS);

/** Runs of consecutive events, few enough to draw. `to` is past the end. */
export function eventSteps(events: number): { from: number; to: number; x: number }[] {
  return range(0, events, stepLength(events)).map((from) => {
    const to = Math.min(events, from + stepLength(events));
    return { from, to, x: (from + to - 1) / 2 };
  });
}

type Series = number[] | Float64Array;

/** A series by event, and perhaps its band, averaged over each step. */
export function eventPoints(series: Series, low?: Series, high?: Series): Point[] {
  return eventSteps(series.length).map(({ from, to, x }) => {
    const over = (values: Series): number => (to - from > 1 ? (mean(values.slice(from, to)) as number) : values[from]);
    return { x, y: over(series), low: low && over(low), high: high && over(high) };
  });
}

export function stepSentence(events: number): string {
  return stepLength(events) > 1 ? ` Each point is the mean of ${counted(stepLength(events), "event")}.` : "";
}

/** Of the fleet's tenths, or of its consumers if it has fewer than ten, counted from 1. */
export function costGroupAxis(groups: number): Axis {
  const label = `${groups < 10 ? "Consumer" : "Cost decile"} (1 is the cheapest)`;
  return { label, domain: [0.5, groups + 0.5], ticks: range(1, groups + 1) };
}

/** Bars side by side for each cost group, a set of heights for each series. */
export function costGroupBars(series: { heights: number[]; colour: string }[]): Plot.Markish {
  const width = 0.8 / series.length;
  return series.map(({ heights, colour }, index) => {
    const bars = heights.map((height, group) => ({ height, left: group + 0.6 + index * width }));
    return Plot.rect(bars, { x1: "left", x2: ({ left }) => left + width, y1: 0, y2: "height", fill: colour });
  });
}
