/** Text laid out for a terminal. */

import { cumsum, max } from "d3-array";
import { wrapped } from "../../text/words.ts";
import type { Overview } from "./overview.ts";

export const MOST_ROWS = 12;

/** Columns that would pass `width` are dropped from the right. */
export function aligned({ header, rows, textColumns }: Overview, width: number): string[] {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => max(lines, (line) => line[column].length) as number);
  const padded = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const fitting = cumsum(widths, (own) => own + 2).filter((end) => end - 2 <= width).length;
  return lines.map((line) =>
    line
      .slice(0, Math.max(fitting, textColumns + 1))
      .map(padded)
      .join("  "),
  );
}

/** Lines of about `width` characters, the first after `mark` and the rest indented as far. */
export function paragraph(text: string, width: number, mark = ""): string[] {
  if (!text) return [];
  return wrapped(text, width - mark.length).map((line, index) => (index ? " ".repeat(mark.length) : mark) + line);
}

/** Blocks of lines, with an empty line between those that have any. */
export const joinedBlocks = (blocks: string[][]): string =>
  blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
