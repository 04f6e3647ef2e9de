import * as Plot from "@observablehq/plot";
import { wrapped } from "../text/words.ts";
import { type Axis, type Scale, ticksOf, widest, xAxis, yAxis } from "./axes.ts";
import { html, type Markup } from "./html.ts";
import { CHARACTER_WIDTH, type LegendItem, LINE_HEIGHT, legend } from "./legend.ts";
import { COLOURS } from "./palette.ts";
import { type Sketch, sketchbook } from "./sketch.ts";

export type { Axis };

/** One panel of a figure. Its marks are Plot's plain ones: no axes, facets, tips, `clip` or `marker`. */
export interface Chart extends Pick<Plot.PlotOptions, "color" | "marginLeft" | "marginRight" | "height"> {
  title: string;
  legend?: LegendItem[];
  x: Axis;
  y: Axis;
  marks: Plot.Markish[];
}

/** Narrow enough for a phone or a journal's column. Wider screens set panels side by side. */
const WIDTH = 400;
export const PLOT_HEIGHT = 230;
const MARGINS = { marginTop: 26, marginRight: 16, marginBottom: 38, marginLeft: 48 };
const FONT = "Arial, Helvetica, sans-serif";

interface Drawing {
  marks: Markup[];
  scales: { x: Scale; y: Scale };
  frame: Plot.Dimensions;
}

function plot({ title: _title, legend: _legend, x, y, marks, ...options }: Chart): Drawing {
  const drawing: Partial<Drawing> = {};
  const noteScales: Plot.RenderFunction = (_index, scales, _values, frame) => {
    Object.assign(drawing, { scales, frame });
    return null;
  };
  const svg = Plot.plot({
    document: sketchbook,
    width: WIDTH,
    height: PLOT_HEIGHT,
    ...MARGINS,
    ...options,
    x: { ...x, axis: null, grid: false },
    y: { ...y, axis: null, grid: false },
    marks: [noteScales, marks],
  }) as unknown as Sketch;
  return { ...(drawing as Drawing), marks: (svg.children as Sketch[]).filter(({ tag }) => tag !== "style") };
}

/** Where all values are the same but for rounding, Plot would magnify the rounding, or stretch bars of no height. */
function opened(options: Axis, scale: Scale): Axis {
  if (options.domain || (options.type ?? "linear") !== "linear" || !scale.ticks) return options;
  const [low = 0, high = 0] = scale.domain().map((end) => Number(end) || 0);
  if (Math.abs(high - low) > 1e-6 * Math.abs(high)) return options;
  const margin = Math.abs(high) / 20 || 1;
  return { ...options, domain: [low - margin, high + margin] };
}

/** Draws again in the rare case that an axis has collapsed, or that its labels do not fit. */
function plotted(chart: Chart): Markup {
  const { marks, scales, frame } = plot(chart);
  const [x, y] = [opened(chart.x, scales.x), opened(chart.y, scales.y)];
  const up = ticksOf(y, scales.y);
  if (x !== chart.x || y !== chart.y) return plotted({ ...chart, x, y });
  if (widest(up) > frame.marginLeft) return plotted({ ...chart, marginLeft: Math.ceil(widest(up)) });

  const roomy = ticksOf(x, scales.x);
  const crowded = !x.ticks && roomy.length * widest(roomy) > WIDTH - frame.marginLeft;
  const across = crowded ? ticksOf({ ...x, ticks: 2 }, scales.x) : roomy;
  return html`${yAxis(y, up, frame)}${xAxis(x, across, frame)}${marks}`;
}

/** An SVG that stands alone: with its title, its legend and, at the foot, `label`, such as "Synthetic fleet". */
export function drawChart(chart: Chart, label?: string): Markup {
  const title = wrapped(chart.title, Math.floor(WIDTH / (1.15 * CHARACTER_WIDTH)));
  const keys = legend(chart.legend ?? [], title.length * LINE_HEIGHT + 4, WIDTH);
  const top = title.length * LINE_HEIGHT + 6 + keys.height;
  const height = top + (chart.height ?? PLOT_HEIGHT) + (label ? LINE_HEIGHT : 2);
  const heading = title.map(
    (line, index) => html`<text y="${index * LINE_HEIGHT + 13}" font-size="13" font-weight="bold">${line}</text>`,
  );
  const foot = html`<text x="${WIDTH - 2}" y="${height - 4}" text-anchor="end" font-size="11" font-style="italic">${label}</text>`;
  return html`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${chart.title}" width="${WIDTH}" height="${height}"
viewBox="0 0 ${WIDTH} ${height}" font-family="${FONT}" font-size="12" color="${COLOURS.ink}" fill="currentColor">
<rect width="${WIDTH}" height="${height}" fill="white"/>${heading}${keys.drawn}
<g class="plot" transform="translate(0,${top})" text-anchor="middle">${plotted(chart)}</g>${label && foot}</svg>`;
}
