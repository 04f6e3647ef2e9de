import { InputError } from "../model/errors.ts";
import { counted } from "../text/numbers.ts";
import { onlyMemberOf } from "./archive.ts";
import { type Cell, isBlank, type Rows, type Table, textOf, type Wanted } from "./cells.ts";
import { batchesOf, type Grid, openGrid } from "./grid.ts";
import { findHeader, withUnits } from "./header.ts";
import type { TableOptions } from "./options.ts";
import type { Source } from "./source.ts";

const FOOTNOTE = /^(sources?|notes?|kilde|quelle):/i;

export interface OpenTable {
  /** The header and the first rows. */
  head: Table;
  /** Whether those are all. */
  isWhole: boolean;
  /** Every row below the header, those of `head` included. */
  batches: AsyncGenerator<Rows>;
}

/** Opens a table of any format and size. */
export async function openTable(source: Source, wanted: Wanted, options: TableOptions): Promise<OpenTable> {
  return tableOf(await openGrid(await onlyMemberOf(source), wanted, options), wanted, options);
}

export function tableOf(grid: Grid, wanted: Wanted, options: TableOptions): OpenTable {
  const { name, top, delimiter } = grid;
  const index = grid.headerAt ?? findHeader(top.rows, wanted).index;
  if (index < 0) throw new InputError(`${name}: there is no header in the first rows. Delete the empty ones above it.`);
  const headerRow = top.rows[index];
  const names = headerRow.map((cell) => textOf(cell).replace(/\s+/g, " "));
  const named = names.slice(0, names.findLastIndex((text) => text !== "") + 1);
  const unitsHeader = withUnits(named, top.rows[index + 1] ?? [], top.rows[index + 2] ?? []);
  const headers = top.rows.slice(index, index + (unitsHeader ? 2 : 1));

  const tidy = ({ rows, rowNumbers }: Rows, first = 0): Rows => {
    const batch: Rows = { rows: [], rowNumbers: [] };
    for (let at = first; at < rows.length; at++) {
      const row = rows[at];
      if (holdsNoData(row, headers)) continue;
      if (row.length > names.length && !row.slice(named.length).every(isBlank)) {
        throw new InputError(
          `${name}, row ${rowNumbers[at]}: ${counted(row.length, "cell")} under a header of ${named.length}. Put quotation marks around any text or number that holds the separator, such as "1,5".`,
        );
      }
      while (row.length < named.length) row.push("");
      batch.rows.push(row);
      batch.rowNumbers.push(rowNumbers[at]);
    }
    return batch;
  };
  const first = tidy(top, index + headers.length);
  return {
    head: {
      name,
      header: unitsHeader ?? named,
      preamble: top.rows.slice(0, index),
      delimiter,
      wanted,
      options,
      ...first,
    },
    isWhole: !grid.rest,
    batches: (async function* () {
      for await (const batch of batchesOf(grid)) yield batch === top ? first : tidy(batch);
    })(),
  };
}

/** A blank row, a rule of dashes, a comment, a footnote, a code fence, or the header again where files were joined. */
function holdsNoData(row: Cell[], headers: Cell[][]): boolean {
  for (const header of headers) {
    if (row[0] === header[0] && header.every((cell, column) => cell === row[column])) return true;
  }
  // Most rows show at once that they are data.
  const second = row[1];
  if (typeof second === "number" || (second?.charCodeAt(0) > 45 && second.charCodeAt(0) < 127)) return false;
  if (FOOTNOTE.test(String(row[0])) && row.slice(1).every(isBlank)) return true;
  if (row.length === 1 && headers[0].length > 1 && /^\s*(#|```)/.test(String(row[0]))) return true;
  return row.every((cell) => /^[\s-]*$/.test(String(cell)));
}
