import { InputError } from "../model/errors.ts";
import { formatCount } from "../text/numbers.ts";
import type { Table, Wanted } from "./cells.ts";
import type { InputFile } from "./input-file.ts";
import { openTable } from "./open.ts";
import type { TableOptions } from "./options.ts";
import { memorySource } from "./source.ts";
import { dropTotals, MOST_FOOTER_ROWS } from "./totals.ts";

/** Reads a whole table, giving up as soon as it has more than `limit.most` of them. */
export async function readTable(
  file: InputFile,
  wanted: Wanted,
  options: TableOptions,
  limit: { most: number; of: string; mayBeEmpty?: boolean },
): Promise<Table> {
  const { head, batches } = await openTable(memorySource(file), wanted, options);
  const table: Table = { ...head, rows: [], rowNumbers: [] };
  for await (const { rows, rowNumbers } of batches) {
    for (let row = 0; row < rows.length; row++) {
      table.rows.push(rows[row]);
      table.rowNumbers.push(rowNumbers[row]);
    }
    if (table.rows.length > limit.most + MOST_FOOTER_ROWS) break;
  }
  dropTotals(table);
  if (table.rows.length > limit.most) {
    throw new InputError(
      `${file.name}: more than ${formatCount(limit.most)} ${limit.of}, which is the limit. Use fewer.`,
    );
  }
  if (table.rows.length === 0 && !limit.mayBeEmpty) throw noRows(file.name);
  return table;
}

export function noRows(name: string): InputError {
  return new InputError(`${name}: there are no rows below the header. Add some, or export the table again.`);
}
