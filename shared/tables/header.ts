import { type Cell, isBlank, textOf, type Wanted } from "./cells.ts";

/** How far down a header is looked for. */
export const HEADER_SEARCH_ROWS = 200;

const UNIT = /^([[(].*[\])]|%|°c|(\S{1,4} ?\/ ?)?[kmg]?wh?r?|[$€£¥]|eur|usd|nok)$/i;
const DATE = /^\d{1,4}[-/.]\d\d?[-/.]\d/;

/** Of the rows that name the most wanted columns, the first of the fullest. A title may name some too, but fewer. */
export function findHeader(rows: Cell[][], wanted: Wanted): { index: number; score: number } {
  const filled = rows.slice(0, HEADER_SEARCH_ROWS).map((row) => row.filter((cell) => !isBlank(cell)).map(textOf));
  const widest = Math.max(0, ...filled.map((names) => names.length));
  const scores = filled.map((names) => {
    const isOther =
      names.length < Math.min(2, widest) || names[0]?.startsWith("# ") || names.some((name) => DATE.test(name));
    return isOther ? 0 : new Set(names.filter(wanted)).size;
  });
  const score = Math.max(0, ...scores);
  const fullest = Math.max(0, ...filled.map((names, index) => (scores[index] === score ? names.length : 0)));
  // With no name to go by, allow for one unnamed column, such as the index that pandas writes.
  const least = score > 0 ? fullest : Math.max(1, fullest - 1);
  return { index: filled.findIndex((names, index) => scores[index] === score && names.length >= least), score };
}

/** The header with the units of the row below it, if that row has no number but has a unit above a number. */
export function withUnits(header: string[], below: Cell[], next: Cell[]): string[] | undefined {
  const isNumeric = (cell: Cell | undefined): boolean => /^[-+(]?[.,]?\d/.test(textOf(cell ?? ""));
  const units = below.map(textOf);
  if (below.some(isNumeric) || !units.some((unit, column) => UNIT.test(unit) && isNumeric(next[column]))) return;
  return header.map((name, column) => {
    const unit = (units[column] ?? "").replace(/^[[(]|[\])]$/g, "");
    return /^-?$/.test(unit) || name === "" ? name : `${name} (${unit})`;
  });
}
