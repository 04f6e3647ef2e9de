import { html, type Markup } from "./html.ts";

export interface LegendItem {
  label: string;
  colour: string;
  /** Default: a line. */
  shape?: "line" | "whisker" | "area" | "dot" | "ring" | "square" | "cross" | "diamond";
  /** Of a line, as `stroke-dasharray`. */
  dash?: string;
  opacity?: number;
}

export const LINE_HEIGHT = 16;
const KEY_WIDTH = 24;
/** No font is at hand to measure, so this is a generous mean for Arial at 12 pixels. */
export const CHARACTER_WIDTH = 6.1;

/** Short labels stray far from the mean. */
function widthOf(label: string): number {
  const count = (characters: RegExp): number => label.match(characters)?.length ?? 0;
  return Math.ceil(6.8 * label.length - 3 * count(/[ '(),.fijlrt]/g) + 2 * count(/[A-Z]/g) + 4 * count(/[%mw]/gi));
}

function key({ colour, shape = "line", dash, opacity = 1 }: LegendItem): Markup {
  const outline = html`fill="none" stroke="${colour}" stroke-width="1.8"`;
  return {
    line: html`<path d="M0,0H20" ${outline} stroke-dasharray="${dash ?? "none"}"/>`,
    whisker: html`<path d="M16,-7v14" ${outline}/>`,
    area: html`<path d="M4,-5h16v10h-16z" fill="${colour}" fill-opacity="${opacity}"/>`,
    dot: html`<circle cx="15" r="3.5" fill="${colour}"/>`,
    ring: html`<circle cx="15" r="3.5" ${outline}/>`,
    square: html`<path d="M11,-4h8v8h-8z" fill="${colour}"/>`,
    cross: html`<path d="M11,-4l8,8m0,-8l-8,8" ${outline}/>`,
    diamond: html`<path d="M15,-6l4,6l-4,6l-4,-6z" fill="${colour}"/>`,
  }[shape];
}

/** Drawn as SVG, since Plot's own legends are HTML and would be lost when a figure is saved. */
export function legend(items: LegendItem[], top: number, width: number): { drawn: Markup; height: number } {
  let left = 0;
  let line = 0;
  const entries = items.map((item) => {
    const length = KEY_WIDTH + widthOf(item.label);
    if (left > 0 && left + length > width) [left, line] = [0, line + 1];
    const place = `translate(${left},${top + (line + 0.5) * LINE_HEIGHT})`;
    left += length + 8;
    return html`<g transform="${place}">${key(item)}<text x="${KEY_WIDTH}" y="4">${item.label}</text></g>`;
  });
  return { drawn: html`<g aria-label="legend">${entries}</g>`, height: items.length ? (line + 1) * LINE_HEIGHT : 0 };
}
