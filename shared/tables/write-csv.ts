import { FORMULA } from "./cells.ts";

const SIGNED_NUMBER = /^[-+][\d.,]*(e[-+]?\d+)?$/i;

/**
 * A table as CSV. Null is an empty cell. Text that a spreadsheet would run as a formula gets an apostrophe in front,
 * which the table reader takes off again.
 */
export function toCsv(columns: string[], rows: (string | number | null)[][]): string {
  return csvLines(columns, [columns, ...rows]);
}

/** The same without the header, for a table that is written in pieces. */
export function csvLines(columns: string[], rows: (string | number | null)[][]): string {
  return rows.map((row) => `${row.map((cell, column) => spell(cell, columns[column])).join(",")}\n`).join("");
}

/** A table with a column `synthetic` if the rows derive from made-up data, so that the label travels with them. */
export function toLabelledCsv(columns: string[], rows: (string | number | null)[][], synthetic: boolean): string {
  if (!synthetic) return toCsv(columns, rows);
  return toCsv(
    [...columns, "synthetic"],
    rows.map((row) => [...row, "yes"]),
  );
}

function spell(cell: string | number | null, column: string): string {
  if (cell === null) return "";
  if (typeof cell === "number") {
    if (!Number.isFinite(cell)) throw new RangeError(`Cannot write ${cell} in the column ${column}.`);
    return String(cell);
  }
  const text = FORMULA.test(cell.replace(/^ +/, "")) && !SIGNED_NUMBER.test(cell) ? `'${cell}` : cell;
  // Semicolons and tabs too, since a spreadsheet in another locale splits at them.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
