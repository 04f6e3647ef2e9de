import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import { compact } from "../numbers.ts";
import { printable, wrapped } from "../text.ts";
import { html, type Markup } from "./html.ts";
import { CHARACTER_WIDTH, type LegendItem, LINE_HEIGHT, legend } from "./legend.ts";
import { COLOURS } from "./palette.ts";

/** A scale whose label names its unit. */
export type Axis = Plot.ScaleOptions & { label: string };

/**
 * One panel of a figure. Leave out Plot's `clip` and `marker`, whose ids count up from call to call, and keep users'
 * text out of attributes such as `ariaLabel`, which linkedom does not escape.
 */
export interface Chart extends Pick<Plot.PlotOptions, "color" | "marginLeft" | "marginRight" | "height"> {
  title: string;
  legend?: LegendItem[];
  x: Axis;
  y: Axis;
  marks: Plot.Markish[];
}

/** Narrow enough for a phone or a journal's column. Wider screens set panels side by side. */
const WIDTH = 400;
const FONT = "Arial, Helvetica, sans-serif";

const { document } = parseHTML("<html><body></body></html>");

function axis(options: Axis): Plot.ScaleOptions {
  const numeric = options.type !== "band" && options.type !== "point";
  const ticks = numeric ? { ticks: 5, tickFormat: (value: number) => compact(value) } : {};
  return { labelArrow: "none", tickSize: 4, ...ticks, ...options, label: printable(options.label) };
}

/** Hundredths of a pixel are plenty, and halve the page. */
const withShortNumbers = (svg: string): string =>
  svg.replace(/<[^>]+>/g, (tag) => tag.replace(/(\.\d\d)\d+(?![\de])/g, "$1"));

function plotted({ title: _title, legend: _legend, x, y, ...options }: Chart, height: number): Markup {
  const svg = Plot.plot({
    document,
    width: WIDTH,
    marginTop: 26,
    marginRight: 16,
    marginBottom: 38,
    marginLeft: 48,
    ...options,
    height,
    x: axis({ labelAnchor: "center", labelOffset: 34, ...x }),
    y: axis({ labelAnchor: "top", grid: y.type !== "band", ...y }),
  });
  svg.querySelector("style")?.remove();
  return { markup: withShortNumbers([...svg.children].map((child) => child.outerHTML).join("")) };
}

/** An SVG that stands alone: with its title, its legend and, at the foot, `label`, such as "Synthetic fleet". */
export function drawChart(chart: Chart, label?: string): Markup {
  const title = wrapped(chart.title, Math.floor(WIDTH / (1.15 * CHARACTER_WIDTH)));
  const keys = legend(chart.legend ?? [], title.length * LINE_HEIGHT + 4, WIDTH);
  const top = title.length * LINE_HEIGHT + 6 + keys.height;
  const plotHeight = chart.height ?? 230;
  const height = top + plotHeight + (label ? LINE_HEIGHT : 2);
  const heading = title.map(
    (line, index) => html`<text y="${index * LINE_HEIGHT + 13}" font-size="13" font-weight="bold">${line}</text>`,
  );
  const foot = html`<text x="${WIDTH - 2}" y="${height - 4}" text-anchor="end" font-size="11" font-style="italic">${label}</text>`;
  return html`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${chart.title}" width="${WIDTH}" height="${height}"
viewBox="0 0 ${WIDTH} ${height}" font-family="${FONT}" font-size="12" color="${COLOURS.ink}" fill="currentColor">
<rect width="${WIDTH}" height="${height}" fill="white"/>${heading}${keys.drawn}
<g class="plot" transform="translate(0,${top})" text-anchor="middle">${plotted(chart, plotHeight)}</g>${label && foot}</svg>`;
}
