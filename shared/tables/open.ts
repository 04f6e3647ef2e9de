import { InputError } from "../model/errors.ts";
import { counted } from "../text/numbers.ts";
import { type Cell, isBlank, type Rows, type Table, textOf, type Wanted } from "./cells.ts";
import { type Grid, splitText } from "./delimited.ts";
import { findHeader, withUnits } from "./header.ts";
import type { TableOptions } from "./options.ts";
import { gunzip, memorySource, readRange, type Source } from "./source.ts";
import { decodeStream } from "./text.ts";

/** A streamed table's decimal mark and order of dates are judged from at least this many rows. */
const HEAD_ROWS = 20_000;
const FOOTNOTE = /^(sources?|notes?|kilde|quelle):/i;

export interface OpenTable {
  /** The header and the first rows. */
  head: Table;
  /** Every row below the header, those of `head` included. */
  batches: AsyncIterable<Rows>;
}

/** Opens a table of any format and size. `onProgress` hears how many of the source's bytes are behind. */
export async function openTable(
  source: Source,
  wanted: Wanted,
  options: TableOptions,
  onProgress: (bytes: number) => void = () => undefined,
): Promise<OpenTable> {
  const { name } = source;
  const grid = await openGrid(source, wanted, options, onProgress);
  const batches = (async function* () {
    yield* grid.batches;
  })();
  let top: Cell[][] = [];
  while (top.length < HEAD_ROWS) {
    const next = await batches.next();
    if (next.done) break;
    top = top.concat(next.value);
  }
  if (top.every((row) => row.every(isBlank)))
    throw new InputError(`${name}: the file is empty. Save or export it again.`);

  const { index } = findHeader(top, wanted);
  const names = top[index].map((cell) => textOf(cell).replace(/\s+/g, " "));
  const named = names.slice(0, names.findLastIndex((text) => text !== "") + 1);
  const unitsHeader = withUnits(named, top[index + 1] ?? [], top[index + 2] ?? []);
  let rowNumber = index + (unitsHeader ? 2 : 1);
  const headerRow = top[index];

  const tidy = (raw: Cell[][]): Rows => {
    const batch: Rows = { rows: [], rowNumbers: [] };
    for (const row of raw) {
      rowNumber++;
      if (holdsNoData(row, headerRow)) continue;
      if (row.length > names.length && !row.slice(named.length).every(isBlank)) {
        throw new InputError(
          `${name}, row ${rowNumber}: ${counted(row.length, "cell")} under a header of ${named.length}. Put quotation marks around any text or number that holds the separator, such as "1,5".`,
        );
      }
      while (row.length < named.length) row.push("");
      batch.rows.push(row);
      batch.rowNumbers.push(rowNumber);
    }
    return batch;
  };
  const first = tidy(top.slice(rowNumber));
  return {
    head: { name, header: unitsHeader ?? named, delimiter: grid.delimiter, wanted, options, ...first },
    batches: (async function* () {
      yield first;
      for await (const raw of batches) yield tidy(raw);
    })(),
  };
}

/** A blank row, a rule of dashes, a comment, a footnote, a code fence, or the header again where files were joined. */
function holdsNoData(row: Cell[], header: Cell[]): boolean {
  if (FOOTNOTE.test(String(row[0])) && row.slice(1).every(isBlank)) return true;
  if (row.length === 1 && header.length > 1 && /^\s*(#|```)/.test(String(row[0]))) return true;
  return (
    row.every((cell) => /^[\s-]*$/.test(String(cell))) ||
    (row[0] === header[0] && header.every((cell, column) => cell === row[column]))
  );
}

/** The format is told by the first bytes, since names mislead. */
async function openGrid(
  source: Source,
  wanted: Wanted,
  options: TableOptions,
  onProgress: (bytes: number) => void,
): Promise<Grid<Cell>> {
  const { name } = source;
  const signature = (await readRange(source, 0, 5)).toString("latin1");
  if (signature === "PAR1\x15") return { batches: (await import("./parquet.ts")).parquetRows(source, onProgress) };
  if (signature.startsWith("\xd0\xcf\x11\xe0")) {
    throw new InputError(`${name}: this is an old or password-protected Excel file. Save it as plain xlsx or CSV.`);
  }
  if (signature.startsWith("PK\x03\x04")) {
    const rows = await (await import("./workbook.ts")).readSheet(source, wanted, options);
    if (rows.some((row) => row.length > 1) || !/[,;\t]/.test(String(rows.at(-1)?.[0]))) return { batches: [rows] };
    // A CSV file that was opened with the wrong delimiter has each whole line in column A.
    return openGrid(memorySource({ name, bytes: Buffer.from(rows.join("\n")) }), wanted, options, () => undefined);
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const chunk of source.chunks(0, source.size)) {
      yield chunk;
      done += chunk.length;
      onProgress(done);
    }
  }
  const bytes = signature.startsWith("\x1f\x8b") ? gunzip(name, chunks()) : chunks();
  return splitText(name, decodeStream(name, bytes, options), wanted);
}
