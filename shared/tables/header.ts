import { type Cell, isBlank, textOf, type Wanted } from "./cells.ts";

/** How far down a header is looked for. */
export const HEADER_SEARCH_ROWS = 200;

const UNIT = /^([[(].*[\])]|%|°c|(\S{1,4} ?\/ ?)?[kmg]?wh?r?|[$€£¥]|eur|usd|nok)$/i;
/** A second header may say what is measured, as in `Power (MW)`, or only of what type each column is. */
const HAS_UNIT = /[[(][^\])]*(?<![a-z])[kmg]?wh?(?![a-z])/i;
const TYPE = /^(string|text|number|numeric|float|double|integer|int|date|time|datetime|timestamp)$/i;
const DATE = /^\d{1,4}[-/.]\d\d?[-/.]\d/;

const isUnit = (text: string): boolean => UNIT.test(text);

/** Of the rows that name the most wanted columns, the first of the fullest. A title may name some too, but fewer. */
export function findHeader(rows: Cell[][], wanted: Wanted): { index: number; score: number } {
  const filled = rows.slice(0, HEADER_SEARCH_ROWS).map((row) => row.filter((cell) => !isBlank(cell)).map(textOf));
  const widest = Math.max(0, ...filled.map((names) => names.length));
  const named = filled.map((names, index) => {
    const isUnits = (filled[index - 1]?.length ?? 0) >= names.length && names.every(isUnit);
    const isOther =
      isUnits ||
      names.length < Math.min(2, widest) ||
      names[0]?.startsWith("# ") ||
      names.some((name) => DATE.test(name));
    return isOther ? 0 : new Set(names.filter(wanted)).size;
  });
  // A small table of facts may stand above the header, which then shows by the dated rows of its own width under it.
  const headsDates = (index: number): boolean =>
    named[index] > 0 &&
    [1, 2].every(
      (down) =>
        filled[index + down]?.some((cell) => DATE.test(cell)) && rows[index + down].length === rows[index].length,
    );
  const isFacts = (index: number): boolean =>
    [2, 3, 4, 5].some((down) => headsDates(index + down) && filled[index + down].length < filled[index].length);
  const scores = named.map((score, index) => (score > 0 && isFacts(index) ? 0 : score));
  const score = Math.max(0, ...scores);
  const fullest = Math.max(0, ...filled.map((names, index) => (scores[index] === score ? names.length : 0)));
  // With no name to go by, allow for one unnamed column, such as the index that pandas writes.
  const least = score > 0 ? fullest : Math.max(1, fullest - 1);
  return { index: filled.findIndex((names, index) => scores[index] === score && names.length >= least), score };
}

/** The header with the units of the row below it, if that row has no number but has a unit or a type above a number. */
export function withUnits(header: string[], below: Cell[], next: Cell[]): string[] | undefined {
  const isNumeric = (cell: Cell | undefined): boolean => /^[-+(]?[.,]?\d/.test(textOf(cell ?? ""));
  const units = below.map(textOf);
  const describes = (unit: string): boolean => isUnit(unit) || HAS_UNIT.test(unit) || TYPE.test(unit);
  if (below.some(isNumeric) || !units.some((unit, column) => describes(unit) && isNumeric(next[column]))) return;
  return header.map((name, column) => {
    const unit = (units[column] ?? "").replace(/^[[(](.*)[\])]$/, "$1");
    return /^-?$/.test(unit) || TYPE.test(unit) || name === "" ? name : `${name} (${unit})`;
  });
}
