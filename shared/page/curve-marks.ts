import * as Plot from "@observablehq/plot";
import type { LegendItem } from "./legend.ts";
import { Sketch } from "./sketch.ts";

export interface Point {
  x: number;
  y: number;
  low?: number;
  high?: number;
}

export const BAND_OPACITY = 0.09;
const MOST_DOTS = 21;

type Pixels = Record<keyof Point, number[]>;

/** Plot documents this constructor, but leaves it out of its types. */
const Mark = Plot.Mark as new (data: unknown[], channels: object) => Plot.Mark;

const tenths = (pixels: number): number => Math.round(10 * pixels) / 10;

/** A band, a line and its dots. Most of a page is these, and as one mark they cost a fraction of Plot's three. */
class Curve extends Mark {
  readonly look: LegendItem;
  readonly thickness: number;

  constructor(points: Point[], look: LegendItem, thickness: number) {
    const banded = points.some(({ low, high }) => low !== high);
    const channel = (name: keyof Point): object => ({
      value: points.map((point) => point[name] ?? point.y),
      scale: name === "x" ? "x" : "y",
    });
    super(points, { x: channel("x"), y: channel("y"), ...(banded && { low: channel("low"), high: channel("high") }) });
    this.look = look;
    this.thickness = thickness;
  }

  render(index: ArrayLike<number>, _scales: unknown, { x, y, low, high }: Pixels): Sketch {
    const { colour, dash } = this.look;
    const corners = (heights: number[]): string[] =>
      Array.from(index, (at) => `${tenths(x[at])},${tenths(heights[at])}`);
    const [line, alone, few] = [corners(y), index.length === 1, index.length <= MOST_DOTS];
    const paths: string[] = [];
    if (low) {
      // Edges keep overlapping bands apart. A single point has a whisker instead.
      const paint = alone
        ? `stroke-opacity="${3 * BAND_OPACITY}" stroke-width="10"`
        : `stroke-opacity="0.45" stroke-width="0.5" fill="${colour}" fill-opacity="${BAND_OPACITY}"`;
      paths.push(`<path ${paint} d="M${[...corners(high), ...corners(low).reverse()].join(" ")}z"/>`);
    }
    paths.push(`<path stroke-width="${this.thickness}" stroke-dasharray="${dash ?? "none"}" d="M${line.join(" ")}"/>`);
    if (few) paths.push(`<path stroke-width="${alone ? 8 : 4.4}" stroke-linecap="round" d="M${line.join("h0M")}h0"/>`);

    const group = new Sketch("g");
    group.setAttribute("aria-label", "line");
    group.setAttribute("fill", "none");
    group.setAttribute("stroke", colour);
    group.setAttribute("stroke-linejoin", "round");
    group.appendChild({ markup: paths.join("") });
    return group;
  }
}

/** The band, where points have one; the line; and, while they are few, its points. */
export function curveMarks(
  points: Point[],
  style: LegendItem,
  thickness = points.length > MOST_DOTS ? 1.3 : 1.8,
): Plot.Markish[] {
  return [new Curve(points, style, thickness) as unknown as Plot.RenderableMark];
}
