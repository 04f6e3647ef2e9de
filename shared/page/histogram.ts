import * as Plot from "@observablehq/plot";
import { extent, nice, range, tickStep } from "d3-array";
import { compact } from "../text/numbers.ts";
import type { Chart } from "./chart.ts";
import { COLOURS } from "./palette.ts";

interface Bin {
  from: number;
  to: number;
  count: number;
}

/** About 20 bins with round edges, counted without copying the values. Equal values make one narrow bin. */
export function binsOf(values: Float64Array | number[]): Bin[] {
  const [least, most] = extent(values);
  if (least === undefined) return [];
  if (most - least <= 1e-9 * Math.abs(most)) {
    const margin = Math.abs(least) / 50 || 0.02;
    return [{ from: least - margin, to: least + margin, count: values.length }];
  }
  const [start, stop] = nice(least, most, 20);
  const step = tickStep(start, stop, 20);
  const bins = range(Math.round((stop - start) / step)).map((bin) => ({
    from: start + bin * step,
    to: start + (bin + 1) * step,
    count: 0,
  }));
  // The nudge keeps a value on an edge, such as 0.3, from falling into the bin below by rounding.
  for (const value of values) bins[Math.min(bins.length - 1, Math.floor((value - start) / step + 1e-9))].count++;
  return bins;
}

/** Ticks for an axis of counts. */
export const wholeTicks = (value: number): string => (Number.isInteger(value) ? compact(value) : "");

/** `label` names the values and their unit; `counting` names what is counted. */
export function histogram(
  values: Float64Array | number[],
  {
    title,
    label,
    counting,
    colour = COLOURS.blue,
  }: { title: string; label: string; counting: string; colour?: string },
): Chart {
  const bins = binsOf(values);
  return {
    title,
    height: 190,
    x: { label, inset: bins.length === 1 ? 140 : 0, ticks: bins.length === 1 ? [values[0]] : 5 },
    y: { label: counting, tickFormat: wholeTicks, nice: true },
    marks: [Plot.rectY(bins, { x1: "from", x2: "to", y: "count", fill: colour, insetRight: 1 }), Plot.ruleY([0])],
  };
}
