/** What the figures against α and against events share. */

import * as Plot from "@observablehq/plot";
import { mean, range } from "d3-array";
import type { Axis } from "../../page/chart.ts";
import { wholeTicks } from "../../page/histogram.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { policyNamed } from "../../policies/list.ts";
import { counted } from "../../text/numbers.ts";
import type { Band } from "../../verdict/bands.ts";
import type { CellResult } from "../../verdict/results.ts";
import { levelsOf } from "../../verdict/results.ts";
import { thinned } from "../../verdict/scenarios.ts";
import type { ScenarioView, View } from "../view.ts";

export function styleOf(policy: string): LegendItem {
  const { colour, dash } = policyNamed(policy).line;
  return { label: policy, colour: COLOURS[colour], dash };
}

export const ORACLE: LegendItem = { label: "Oracle", colour: COLOURS.green };

export const MOST_ALPHAS = 100;
const MOST_DOTS = 21;
const MOST_STEPS = 300;
const BAND_OPACITY = 0.09;

export const ALPHA_AXIS: Axis = { label: "Fairness level α", domain: [0, 1], inset: 4 };

export interface Point {
  x: number;
  y: number;
  low?: number;
  high?: number;
}

export const bandPoint = (x: number, { mean, p10, p90 }: Band): Point => ({ x, y: mean, low: p10, high: p90 });

/** A policy's cells by α. It starts at `greedy` if the study's grid starts at 0. */
export function curveOf(scenario: ScenarioView, policy: string, { settings }: View): CellResult[] {
  const start = settings.alpha[0] === 0 ? [scenario.greedy] : [];
  return thinned([...start, ...levelsOf(scenario, policy)], MOST_ALPHAS + 1);
}

/** The band, where points have one. A single point has a whisker instead. */
export function bandMark(points: Point[], { colour }: LegendItem): Plot.Markish {
  if (points.every(({ low, high }) => low === high)) return null;
  const place = { x: "x", y1: "low", y2: "high" };
  // Edges keep overlapping bands apart.
  const edge = { stroke: colour, strokeOpacity: 0.45, strokeWidth: 0.5 };
  return points.length > 1
    ? Plot.areaY(points, { ...place, ...edge, fill: colour, fillOpacity: BAND_OPACITY })
    : Plot.ruleX(points, { ...place, stroke: colour, strokeOpacity: 3 * BAND_OPACITY, strokeWidth: 10 });
}

/** The band, the line and, while they are few, its points. */
export function curveMarks(points: Point[], style: LegendItem): Plot.Markish[] {
  const { colour, dash } = style;
  const few = points.length <= MOST_DOTS;
  return [
    bandMark(points, style),
    Plot.line(points, { x: "x", y: "y", stroke: colour, strokeDasharray: dash, strokeWidth: few ? 1.8 : 1.3 }),
    few ? Plot.dot(points, { x: "x", y: "y", fill: colour, r: points.length > 1 ? 2.2 : 4 }) : null,
  ];
}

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
    const [y, ...band] = [series, low, high].map((values) => values && mean(values.slice(from, to)));
    return { x, y: y as number, low: band[0], high: band[1] };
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
