import { InputError } from "../model/errors.ts";
import { formatCount } from "../text/numbers.ts";
import type { Cell, Table, Wanted } from "./cells.ts";
import type { InputFile } from "./input-file.ts";
import { type OpenTable, openTable } from "./open.ts";
import type { TableOptions } from "./options.ts";
import { memorySource } from "./source.ts";
import { dropTotals, MOST_FOOTER_ROWS } from "./totals.ts";

interface RowLimit {
  most: number;
  of: string;
  mayBeEmpty?: boolean;
}

/** Reads a whole table, giving up as soon as it has more than `limit.most` of them. */
export async function readTable(
  file: InputFile,
  wanted: Wanted,
  options: TableOptions,
  limit: RowLimit,
): Promise<Table> {
  return wholeTable(await openTable(memorySource(file), wanted, options), limit);
}

/** Gathers the rows that `keep` lets through. */
export async function wholeTable(
  { head, batches }: OpenTable,
  limit: RowLimit,
  keep: (row: Cell[]) => boolean = () => true,
): Promise<Table> {
  const table: Table = { ...head, rows: [], rowNumbers: [] };
  for await (const { rows, rowNumbers } of batches) {
    for (let row = 0; row < rows.length; row++) {
      if (!keep(rows[row])) continue;
      table.rows.push(rows[row]);
      table.rowNumbers.push(rowNumbers[row]);
    }
    if (table.rows.length > limit.most + MOST_FOOTER_ROWS) break;
  }
  dropTotals(table);
  if (table.rows.length > limit.most) {
    throw new InputError(
      `${head.name}: more than ${formatCount(limit.most)} ${limit.of}, which is the limit. Use fewer.`,
    );
  }
  if (table.rows.length === 0 && !limit.mayBeEmpty) throw noRows(head.name);
  return table;
}

export function noRows(name: string): InputError {
  return new InputError(`${name}: there are no rows below the header. Add some, or export the table again.`);
}
