import { type Cell, isBlank, textOf, type Wanted } from "./cells.ts";

/** How far down a header is looked for. */
export const HEADER_SEARCH_ROWS = 200;

const UNIT =
  /^(|-|%|[[(].*[\])]|°?c|([a-z]{1,4}|[$€£¥]|øre)? ?\/ ?[kmg]?wh?r?|[kmg]?wh?|[$€£¥]|eur|usd|nok|text|units?)$/i;

/** The first of the rows that name the most wanted columns. With none named, the first of the fullest rows. */
export function findHeader(rows: Cell[][], wanted: Wanted): { index: number; score: number } {
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const filled = top.map((row) => row.filter((cell) => !isBlank(cell)).map(textOf));
  const scores = filled.map((names) => (names[0]?.startsWith("# ") ? 0 : new Set(names.filter(wanted)).size));
  const score = Math.max(0, ...scores);
  const widest = Math.max(0, ...filled.map((names) => names.length));
  // A title may hold a wanted word too, but it stands alone in its row.
  const isHeader = (names: string[], index: number): boolean =>
    scores[index] === score && names.length >= (score > 0 ? Math.min(2, widest) : widest - 1) && names.length > 0;
  const index = filled.findIndex(isHeader);
  return { index: index >= 0 ? index : filled.findIndex((names) => names.length === widest), score };
}

/** The header with the units of the row below it, if that row holds units and nothing else. */
export function withUnits(header: string[], below: Cell[]): string[] | undefined {
  const units = below.map(textOf);
  if (!units.every((unit) => UNIT.test(unit)) || units.filter((unit) => !/^-?$/.test(unit)).length === 0) return;
  if (header.length === 1) return;
  return header.map((name, column) => {
    const unit = (units[column] ?? "").replace(/^[[(]|[\])]$/g, "");
    return /^-?$/.test(unit) || name === "" ? name : `${name} (${unit})`;
  });
}
