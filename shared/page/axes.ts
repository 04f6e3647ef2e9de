/** Written as text, since Plot's own axes cost more than all the marks between them. */

import type * as Plot from "@observablehq/plot";
import { compact } from "../text/numbers.ts";
import { html, type Markup } from "./html.ts";

/** A scale whose label names its unit. Of an axis's options, `ticks`, `tickFormat`, `tickSize` and `grid` are used. */
export type Axis = Plot.ScaleOptions & { label: string };

/** One of D3's, as Plot hands it to a mark. */
export interface Scale {
  (value: unknown): number;
  domain(): unknown[];
  ticks?(count: number): unknown[];
  bandwidth?(): number;
}

export interface Tick {
  /** In pixels. */
  at: number;
  text: string;
}

const DIGIT_WIDTH = 6.8;

/** The room that the longest label takes. */
export const widest = (ticks: Tick[]): number => 7 + DIGIT_WIDTH * Math.max(0, ...ticks.map(({ text }) => text.length));

export function ticksOf({ ticks = 5, tickFormat }: Axis, scale: Scale): Tick[] {
  const values = typeof ticks === "number" ? (scale.ticks?.(ticks) ?? scale.domain()) : [...(ticks as unknown[])];
  const plain = (value: unknown): string => (typeof value === "number" ? compact(value) : String(value));
  const format = typeof tickFormat === "function" ? tickFormat : plain;
  return values.map((value, index) => ({
    at: Math.round(100 * (scale(value) + (scale.bandwidth?.() ?? 0) / 2)) / 100,
    text: String(format(value, index)),
  }));
}

export function xAxis({ label, tickSize = 4, grid }: Axis, ticks: Tick[], frame: Plot.Dimensions): Markup {
  const foot = frame.height - frame.marginBottom;
  const strokes = (length: number): string => ticks.map(({ at }) => `M${at},${foot}v${length}`).join("");
  const middle = (frame.marginLeft + frame.width - frame.marginRight) / 2;
  return html`${grid === true && gridLines(strokes(frame.marginTop - foot))}<path stroke="currentColor" d="${strokes(tickSize)}"/>
<g aria-label="x-axis tick label">${ticks.map(({ at, text }) => html`<text x="${at}" y="${foot + 17}">${text}</text>`)}</g>
<text x="${middle}" y="${foot + 34}">${label}</text>`;
}

export function yAxis({ label, type, grid = type !== "band" }: Axis, ticks: Tick[], frame: Plot.Dimensions): Markup {
  const { marginLeft, marginRight, width } = frame;
  const lines = ticks.map(({ at }) => `M${marginLeft},${at}H${width - marginRight}`).join("");
  const labels = ticks.map(({ at, text }) => html`<text x="${marginLeft - 6}" y="${at}" dy="4">${text}</text>`);
  return html`${grid === true && gridLines(lines)}<g aria-label="y-axis tick label" text-anchor="end">${labels}</g>
<text x="3" y="12" text-anchor="start">${label}</text>`;
}

const gridLines = (path: string): Markup => html`<path stroke="currentColor" stroke-opacity="0.1" d="${path}"/>`;
