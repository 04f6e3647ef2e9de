/** Brings a file of any shape to one: a header, and a row for each time. */

import { max } from "d3-array";
import { type Cell, isBlank, textOf, type Wanted } from "../tables/cells.ts";
import { type Grid, rewritten } from "../tables/grid.ts";
import { findHeader } from "../tables/header.ts";
import { type OpenTable, tableOf } from "../tables/open.ts";
import { turnedDown } from "./across.ts";
import { OPERATORS, type Operator, operatorOf } from "./operators.ts";
import type { SeriesOptions } from "./options.ts";
import { anyStamp } from "./times.ts";

export interface OpenSeries extends OpenTable {
  operator?: Operator;
  /** The column of the values that ran across the file, if they did. */
  across?: number;
}

/** `isValue` singles out the table to read, where a file of tagged records holds several. */
export async function seriesOf(
  file: Grid,
  wanted: Wanted,
  options: SeriesOptions,
  isValue = wanted,
): Promise<OpenSeries> {
  const untagged = (await withoutTags(file, wanted, isValue)) ?? file;
  const turned = await turnedDown(untagged, options);
  const grid = turned ?? (await withHeader(untagged, wanted));
  const across = turned && turned.top.rows[turned.headerAt as number].length - 1;
  const table = tableOf(grid, wanted, options);
  const { head } = table;
  const operator = operatorOf(head.header, head.preamble ?? []);
  head.options = { ...options, decimal: operator?.decimal ?? options.decimal };
  return { ...table, operator, across };
}

/** Each line of such a file begins with its kind: Comment, Header or Information, Data, Trailer. */
function withoutTags(grid: Grid, wanted: Wanted, isValue: Wanted): Promise<Grid> | undefined {
  const tagOf = (row: Cell[]): string => textOf(row[0] ?? "");
  const isHeader = (row: Cell[] = []): boolean => /^[HI]$/.test(tagOf(row));
  const rows = grid.top.rows.filter((row) => !row.every(isBlank));
  const firstTagged = rows.findIndex((row) => /^[CHI]$/.test(tagOf(row)));
  if (firstTagged < 0 || !rows.slice(firstTagged).every((row) => /^[CHIDT]$/.test(tagOf(row)))) return undefined;
  // A second header in a row gives types. Tagged files have no header of the usual kind above.
  const headers = rows.filter((row, index) => isHeader(row) && !isHeader(rows[index - 1]));
  const isFirst = rows.slice(0, firstTagged).every((row) => row.filter((cell) => !isBlank(cell)).length <= 2);
  if (!isFirst || headers.length === 0 || !rows.some((row) => tagOf(row) === "D")) return undefined;

  const scores = headers.map(
    (row) => 1000 * row.map(textOf).filter(isValue).length + row.map(textOf).filter(wanted).length,
  );
  const header = headers[scores.indexOf(max(scores) as number)];
  // Information lines name their table and its version before their columns.
  const first = tagOf(header) === "I" ? 4 : 1;
  const comments = rows.slice(0, rows.indexOf(header)).filter((row) => tagOf(row) === "C");
  let [isInside, previous] = [false, [] as Cell[]];
  return rewritten(grid, [...comments.map((row) => row.slice(1)), header.slice(first)], (row) => {
    if (isHeader(row) && !(tagOf(row) === "H" && isHeader(previous))) isInside = row.join() === header.join();
    previous = row;
    return isInside && tagOf(row) === "D" ? [row.slice(first)] : [];
  });
}

/** Some operators' files have no header, and nor has a bare series, whose first row is a reading. */
function withHeader(grid: Grid, wanted: Wanted): Grid | Promise<Grid> {
  if (grid.headerAt !== undefined) return grid;
  const { rows, rowNumbers } = grid.top;
  const title = rows.find((row) => !row.every(isBlank)) ?? [];
  const known = OPERATORS.find(({ header, text }) => header && text?.test(textOf(title[0] ?? "")))?.header;
  if (known) return rewritten(grid, [title, known], (row) => (row.slice(1).every(isBlank) ? [] : [row]));
  const { index } = findHeader(rows, wanted);
  if (!rows[index]?.some((cell) => String(cell).includes(":") && anyStamp(cell))) return { ...grid, headerAt: index };
  const names = rows[index].map((_, column) => `column ${column + 1}`);
  return rewritten(grid, [names], (row, rowNumber) => (rowNumber < rowNumbers[index] ? [] : [row]));
}
