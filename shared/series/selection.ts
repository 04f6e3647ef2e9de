/** Choosing one series among the rows of a file, and saying what parts those that remain. */

import { InputError } from "../model/errors.ts";
import { type Cell, distinct, listed, quoted, type Table, textOf } from "../tables/cells.ts";
import { findColumn, requireColumn } from "../tables/columns.ts";
import { invalid } from "./options.ts";

export interface Condition {
  column: string;
  value: string;
}

export function conditionsOf(where: string[] = []): Condition[] {
  return [where].flat().map((text) => {
    const [, column, value] = /^([^=!<>]+)==?(.*)$/s.exec(text) ?? [];
    if (column === undefined) throw invalid("--where", text, "COLUMN=VALUE, such as Phase=2");
    return { column: column.trim(), value };
  });
}

/** The conditions whose column the table has. */
export function conditionsOn(table: Table, where: Condition[]): Condition[] {
  return where.filter(({ column }) => findColumn(table, column) !== undefined);
}

/** A row must meet a condition on each column named; conditions on one column are alternatives. */
export function rowFilter(table: Table, where: Condition[]): (row: Cell[]) => boolean {
  const byColumn = new Map<number, Set<string>>();
  for (const { column, value } of where) {
    const index = requireColumn(table, column, "Check --where.");
    byColumn.set(index, (byColumn.get(index) ?? new Set<string>()).add(comparable(value)));
  }
  const tests = [...byColumn].map(([column, values]) => {
    // Such columns hold long runs of one value.
    let last: { cell?: Cell; passes: boolean } = { passes: false };
    return (row: Cell[]): boolean => {
      if (row[column] !== last.cell) last = { cell: row[column], passes: values.has(comparable(row[column])) };
      return last.passes;
    };
  });
  return tests.length === 0 ? () => true : (row) => tests.every((test) => test(row));
}

/** Without letter case, and with 2.0 the same as 2. */
function comparable(cell: Cell): string {
  return textOf(cell)
    .toLowerCase()
    .replace(/^(-?\d+)[.,]0+$/, "$1");
}

export function nothingMatches(table: Table, where: Condition[]): InputError {
  const seen = where.map(({ column, value }) => {
    const values = distinct(table, requireColumn(table, column));
    return `${quoted(column)} is to be ${quoted(value)} and has ${listed(values, 6)}`;
  });
  return new InputError(`${table.name}: no row meets --where: ${seen.join("; ")}. Check the values.`);
}

/**
 * For rows that share a time: the columns that tell them apart, with their values, and how to choose. Undefined if
 * only measurements differ. `used` are the columns that are read already.
 */
export function whatParts(table: Table, rows: Cell[][], used: number[]): string | undefined {
  const parting = table.header
    .map((name, column) => ({ name, values: used.includes(column) ? [] : distinct({ rows }, column) }))
    .filter(({ values }) => values.length > 1 && !values.some((value) => /^-?\d*[.,]\d+$/.test(value)))
    .map((part) => ({ ...part, isText: part.values.some((value) => /\p{L}/u.test(value)) }))
    .sort((a, b) => Number(b.isText) - Number(a.isText) || b.values.length - a.values.length);
  if (parting.length === 0) return undefined;
  const parts = parting.slice(0, 3).map(({ name, values }) => `${quoted(name)} (${listed(values, 12)})`);
  const [{ name, values }] = parting;
  return `There are several series, told apart by ${parts.join(" or ")}. Choose one, as in --where ${quoted(`${name}=${values[0]}`)}`;
}
