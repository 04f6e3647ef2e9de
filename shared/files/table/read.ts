import { InputError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import type { InputFile } from "../input-file.ts";
import { type Cell, isBlank, type Table, textOf, type Wanted } from "./cells.ts";
import { looseNumber } from "./numbers.ts";
import { openTable } from "./open.ts";
import { type TableOptions, warn } from "./options.ts";
import { memorySource } from "./source.ts";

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
    if (table.rows.length > limit.most + 1) break;
  }
  if (endsInTotals(table.rows)) {
    table.rows.pop();
    warn(options, `${file.name}, row ${table.rowNumbers.pop()} holds totals and was left out.`);
  }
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

export function isLabelledTotal(row: Cell[]): boolean {
  const label = textOf(row.find((cell) => !isBlank(cell)) ?? "");
  return /^((grand )?totals?|totalt|totaal|sum|summe|summa|gesamt|average|mean):?$/i.test(label);
}

/** A consumer may well be called Total, so the row must also have a gap, or add up in most of its numbers. */
function endsInTotals(rows: Cell[][]): boolean {
  const last = rows[rows.length - 1];
  if (rows.length < 3 || !isLabelledTotal(last)) return false;
  const above = rows.slice(0, -1);
  if (last.some((cell, column) => isBlank(cell) && above.every((row) => !isBlank(row[column] ?? "")))) return true;
  const divisor = last.some((label) => /^(average|mean)/i.test(textOf(label))) ? above.length : 1;
  const marks = [".", ","] as const;
  const addsUp = last.flatMap((cell, column) => {
    if (marks.every((mark) => Number.isNaN(looseNumber(cell, mark)))) return [];
    return marks.some((mark) => {
      const sum = above.reduce((sum: number, row) => sum + (looseNumber(row[column] ?? "", mark) || 0), 0);
      return Math.abs(looseNumber(cell, mark) - sum / divisor) < 0.005 * Math.abs(sum / divisor);
    });
  });
  return addsUp.length > 0 && 2 * addsUp.filter(Boolean).length >= addsUp.length;
}
