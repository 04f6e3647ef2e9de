import { formatCount } from "../text/numbers.ts";
import { printable } from "../text/words.ts";
import type { TableOptions } from "./options.ts";

/** Workbooks and Parquet hold true numbers. All else is text, and an empty cell is "". */
export type Cell = string | number;

/** Consecutive rows of a file. */
export interface Rows {
  rows: Cell[][];
  /** Each row's number as a spreadsheet would show it. */
  rowNumbers: number[];
}

/** A table, or the first rows of one that is being streamed. Every row has a cell for each column. */
export interface Table extends Rows {
  name: string;
  header: string[];
  /** The rows above the header. */
  preamble?: Cell[][];
  /** What separates cells, if the file is text. */
  delimiter?: string;
  wanted: Wanted;
  options: TableOptions;
}

/** Whether a header names a column that the reader is after. This is how the header row is told from a title. */
export type Wanted = (name: string) => boolean;

/** What a spreadsheet would run as a formula, behind any apostrophes that already guard it. */
export const FORMULA = /^'*[=+\-@\t\r]/;

const MISSING = /^(|[-–—.?]|--|n[./]?a\.?|n\/e|nan|nat|null|none|<na>|#n\/a|#nv|\\n)$/i;

/** A cell as text: trimmed, with composed accents, and without what guards it from a spreadsheet, as in `'=1` or `="007"`. */
export function textOf(cell: Cell): string {
  const text = String(cell).trim();
  const guarded = text[0] === "=" ? /^="([^"]*)"$/.exec(text)?.[1] : undefined;
  const bare = guarded ?? (text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text);
  return /[^ -~]/.test(bare) ? bare.normalize("NFC") : bare;
}

export function isBlank(cell: Cell): boolean {
  return typeof cell === "string" && cell.trim() === "";
}

/** Empty, or one of the marks that programs write for "no value". */
export function isMissing(cell: Cell): boolean {
  return typeof cell === "string" && MISSING.test(cell.trim());
}

/** A yes or a no in its usual spellings, else undefined. */
export function truthOf(cell: Cell): boolean | undefined {
  const text = textOf(cell);
  if (/^(1([.,]0+)?|true|t|yes|y|ja|wahr|sann|sant|sand|waar|vrai|vero|verdadero|tosi)$/i.test(text)) return true;
  if (/^(0([.,]0+)?|false|f|no|n|nei|nein|falsch|usann|falskt?|onwaar|faux|falso|epätosi)$/i.test(text)) return false;
  return undefined;
}

/** Users' text in a message: quoted, cut short, and with control characters escaped. */
export function quoted(cell: Cell): string {
  const text = String(cell).trim();
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text));
}

export function listed(names: string[], most = 15): string {
  const rest = names.length > most ? ` and ${formatCount(names.length - most)} more` : "";
  return names.slice(0, most).map(quoted).join(", ") + rest;
}

/** The start of a message about one cell. */
export function place(table: Table, rowNumber: number, column: number): string {
  return `${table.name}, row ${rowNumber}, column ${quoted(table.header[column])}`;
}

export function rowsWhere(table: Table, keep: (index: number) => boolean): Table {
  const kept = [...table.rows.keys()].filter(keep);
  return {
    ...table,
    rows: kept.map((index) => table.rows[index]),
    rowNumbers: kept.map((index) => table.rowNumbers[index]),
  };
}

/** The values of a column, in the order in which they first appear. */
export function distinct({ rows }: Pick<Rows, "rows">, column: number): string[] {
  const texts = new Set([...new Set(rows.map((row) => row[column] ?? ""))].map(textOf));
  texts.delete("");
  return [...texts];
}

/** A copy to keep. A cell is a slice of a large piece of its file, and would hold all of that in memory. */
export function detached<T extends Cell>(cell: T): T {
  return structuredClone(cell);
}
