import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import { compact } from "../text/numbers.ts";
import { printable, wrapped } from "../text/words.ts";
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
const PLOT_HEIGHT = 230;
const MARGIN_LEFT = 48;
const DIGIT_WIDTH = 6.8;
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

function plot({ title: _title, legend: _legend, x, y, ...options }: Chart): ReturnType<typeof Plot.plot> {
  return Plot.plot({
    document,
    width: WIDTH,
    height: PLOT_HEIGHT,
    marginTop: 26,
    marginRight: 16,
    marginBottom: 38,
    marginLeft: MARGIN_LEFT,
    ...options,
    x: axis({ labelAnchor: "center", labelOffset: 34, ...x }),
    y: axis({ labelAnchor: "top", tickSize: 0, tickPadding: 6, grid: y.type !== "band", ...y }),
  });
}

/** Where all values are the same but for rounding, Plot would magnify the rounding, or stretch bars of no height. */
function opened(options: Axis, scale: Plot.Scale | undefined): Axis {
  const [low, high] = scale?.type === "linear" ? (scale.domain as number[]) : [];
  if (options.domain || !(Math.abs(high - low) <= 1e-6 * Math.abs(high))) return options;
  const margin = Math.abs(high) / 20 || 1;
  return { ...options, domain: [low - margin, high + margin] };
}

/** Draws again in the rare case that an axis has collapsed, or that its labels do not fit. */
function fitted(chart: Chart): ReturnType<typeof Plot.plot> {
  const svg = plot(chart);
  const [x, y] = [opened(chart.x, svg.scale("x")), opened(chart.y, svg.scale("y"))];
  if (x !== chart.x || y !== chart.y) return fitted({ ...chart, x, y });
  const [across, up] = ["x", "y"].map((name) =>
    Array.from(
      svg.querySelectorAll(`[aria-label="${name}-axis tick label"] text`),
      (label) => 7 + DIGIT_WIDTH * label.textContent.length,
    ),
  );
  const margin = chart.marginLeft ?? MARGIN_LEFT;
  const marginLeft = Math.max(margin, ...up);
  const crowded = !x.ticks && across.length * Math.max(0, ...across) > WIDTH - marginLeft;
  return marginLeft > margin || crowded ? plot({ ...chart, marginLeft, x: crowded ? { ...x, ticks: 2 } : x }) : svg;
}

function plotted(chart: Chart): Markup {
  const marks = [...fitted(chart).children].filter((child) => child.localName !== "style");
  return { markup: withShortNumbers(marks.map((mark) => mark.outerHTML).join("")) };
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
