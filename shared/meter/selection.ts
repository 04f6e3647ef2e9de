import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { type Cell, listed, quoted, type Table, textOf } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import type { TableOptions } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";

export interface Condition {
  column: string;
  value: string;
}

/** The names by which an id column is known without being told. */
export const ID_NAMES = ["id", "household", "household_id", "meter", "meter_id", "customer", "customer_id"];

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
  return (row) => tests.every((test) => test(row));
}

/** Without letter case, and with 2.0 the same as 2. */
function comparable(cell: Cell): string {
  return textOf(cell)
    .toLowerCase()
    .replace(/^(-?\d+)[.,]0+$/, "$1");
}

export function nothingMatches(table: Table, where: Condition[]): InputError {
  const seen = where.map(({ column, value }) => {
    const index = requireColumn(table, column);
    const values = [...new Set(table.rows.map((row) => textOf(row[index])))];
    return `${quoted(column)} is to be ${quoted(value)} and has ${listed(values, 6)}`;
  });
  return new InputError(`${table.name}: no row meets --where: ${seen.join("; ")}. Check the values.`);
}

/** The ids of a table or a bare list, from the rows that meet those conditions that are on its columns. */
export async function readIds(
  file: InputFile,
  where: Condition[],
  options: TableOptions & { idColumn?: string },
): Promise<{ ids: Set<string>; applied: Condition[] }> {
  const names = [...(options.idColumn ? [options.idColumn] : []), ...ID_NAMES];
  const limit = { most: LIMITS.consumers, of: "ids", mayBeEmpty: true };
  const table = await readTable(file, anyOf(names), options, limit);
  const named = names.map((name) => findColumn(table, name)).find((column) => column !== undefined);
  const column = named ?? (table.header.length === 1 ? 0 : requireColumn(table, names[0]));
  const applied = conditionsOn(table, where);
  const rows = table.rows.filter(rowFilter(table, applied));
  if (rows.length === 0 && applied.length > 0) throw nothingMatches(table, applied);
  // A bare list has no header, so what was taken for one is its first id.
  const ids = new Set([...(named === undefined ? table.header : []), ...rows.map((row) => textOf(row[column]))]);
  ids.delete("");
  if (ids.size === 0) throw new InputError(`${file.name}: there are no ids in it. List one to a row.`);
  return { ids, applied };
}
