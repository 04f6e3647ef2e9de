import { InputError } from "../model/errors.ts";
import { ZIP } from "./archive.ts";
import { type Cell, isBlank, type Rows, type Wanted } from "./cells.ts";
import { splitText } from "./delimited.ts";
import { HEADER_SEARCH_ROWS } from "./header.ts";
import type { TableOptions } from "./options.ts";
import { gunzip, memorySource, readRange, type Source } from "./source.ts";
import { decodeStream } from "./text.ts";

/** A streamed table's columns and decimal mark are judged from this many rows, or cells if it is very wide. */
const TOP = { rows: 20_000, cells: 1_000_000 };

/** A file's rows as they stand, titles and blank ones included. */
export interface Grid {
  name: string;
  top: Rows;
  /** Absent if `top` is all. */
  rest?: AsyncGenerator<Rows>;
  /** What separates cells, if the file is text. */
  delimiter?: string;
  /** The header's place in `top`, where that is known without a search. */
  headerAt?: number;
}

export type Progress = (bytes: number) => void;

/** The format is told by the first bytes, since names mislead. `onProgress` hears how many bytes are behind. */
export async function openGrid(
  source: Source,
  wanted: Wanted,
  options: TableOptions,
  onProgress?: Progress,
): Promise<Grid> {
  const { name } = source;
  const signature = (await readRange(source, 0, 5)).toString("latin1");
  if (signature === "PAR1\x15") {
    return gridOf({ name }, numbered((await import("./parquet.ts")).parquetRows(source, onProgress)));
  }
  if (signature.startsWith("\xd0\xcf\x11\xe0")) {
    throw new InputError(`${name}: this is an old or password-protected Excel file. Save it as plain xlsx or CSV.`);
  }
  if (signature.startsWith(ZIP)) {
    const rows = await (await import("./workbook.ts")).readSheet(source, wanted, options);
    if (rows.some((row) => row.length > 1) || !/[,;\t]/.test(String(rows.at(-1)?.[0])))
      return gridOf({ name }, numbered([rows]));
    // A CSV file that was opened with the wrong delimiter has each whole line in column A.
    return openGrid(memorySource({ name, bytes: Buffer.from(rows.join("\n")) }), wanted, options);
  }
  const { batches, delimiter } = await splitText(name, streamText(source, options, onProgress), wanted);
  return gridOf({ name, delimiter }, numbered(batches));
}

/** A file's text piece by piece, gzipped or not. */
export async function* streamText(
  source: Source,
  options: TableOptions,
  onProgress?: Progress,
): AsyncGenerator<string> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const chunk of source.chunks(0, source.size)) {
      yield chunk;
      done += chunk.length;
      onProgress?.(done);
    }
  }
  const isGzip = (await readRange(source, 0, 2)).toString("latin1") === "\x1f\x8b";
  yield* decodeStream(source.name, isGzip ? gunzip(source.name, chunks()) : chunks(), options);
}

export async function gridOf(about: Omit<Grid, "top" | "rest">, batches: AsyncGenerator<Rows>): Promise<Grid> {
  const top: Rows = { rows: [], rowNumbers: [] };
  let cells = 0;
  while (top.rows.length < TOP.rows && (cells < TOP.cells || top.rows.length < HEADER_SEARCH_ROWS)) {
    const next = await batches.next();
    if (next.done && top.rows.every((row) => row.every(isBlank))) {
      throw new InputError(`${about.name}: the file is empty. Save or export it again.`);
    }
    if (next.done) return { ...about, top };
    for (const [index, row] of next.value.rows.entries()) {
      top.rows.push(row);
      top.rowNumbers.push(next.value.rowNumbers[index]);
      cells += row.length;
    }
  }
  return { ...about, top, rest: batches };
}

/** Every row, those of `top` first. */
export async function* batchesOf({ top, rest }: Pick<Grid, "top" | "rest">): AsyncGenerator<Rows> {
  try {
    yield top;
    if (rest) yield* rest;
  } finally {
    await rest?.return(undefined);
  }
}

/** A grid with a header of its own making, in which each row of `grid` becomes those that `rewrite` gives for it. */
export function rewritten(
  grid: Grid,
  above: Cell[][],
  rewrite: (row: Cell[], rowNumber: number) => Cell[][],
): Promise<Grid> {
  async function* batches(): AsyncGenerator<Rows> {
    let batch: Rows = { rows: [...above], rowNumbers: above.map(() => 0) };
    for await (const { rows, rowNumbers } of batchesOf(grid)) {
      for (const [index, row] of rows.entries()) {
        for (const made of rewrite(row, rowNumbers[index])) {
          batch.rows.push(made);
          batch.rowNumbers.push(rowNumbers[index]);
        }
        if (batch.rows.length < 2000) continue;
        yield batch;
        batch = { rows: [], rowNumbers: [] };
      }
    }
    yield batch;
  }
  return gridOf({ name: grid.name, delimiter: grid.delimiter, headerAt: above.length - 1 }, batches());
}

async function* numbered(batches: AsyncIterable<Cell[][]> | Iterable<Cell[][]>): AsyncGenerator<Rows> {
  let count = 0;
  for await (const rows of batches) yield { rows, rowNumbers: rows.map(() => ++count) };
}
