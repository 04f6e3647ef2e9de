import { type AsyncBuffer, parquetMetadataAsync, parquetRead, parquetSchema, type SchemaElement } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import type { Cell } from "./cells.ts";
import { damaged, readRange, type Source } from "./source.ts";

const BATCH_ROWS = 4096;

/** Time stamps stay numbers until a row needs them: a `Date` for each would take most of the memory. */
const PARSERS = {
  timestampFromMilliseconds: (count: bigint): number => Number(count),
  timestampFromMicroseconds: (count: bigint): number => Number(count / 1000n),
  timestampFromNanoseconds: (count: bigint): number => Number(count / 1_000_000n),
  dateFromDays: (days: number): number => days * 86_400_000,
};

/** The column names and then the rows, holding one row group at a time. */
export async function* parquetRows(source: Source, onProgress?: (bytes: number) => void): AsyncGenerator<Cell[][]> {
  const file: AsyncBuffer = {
    byteLength: source.size,
    slice: async (start, end = source.size) => new Uint8Array(await readRange(source, start, end)).buffer,
  };
  try {
    const metadata = await parquetMetadataAsync(file);
    const columns = parquetSchema(metadata).children.map(({ element }) => element);
    const names = columns.map(({ name }) => name);
    const converters = columns.map(converterFor);
    yield [names];
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const count = Number(group.num_rows);
      const values = columns.map(() => new Array<unknown>(count));
      await parquetRead({
        ...{ file, metadata, compressors, parsers: PARSERS, rowStart, rowEnd: rowStart + count },
        onChunk: ({ columnName, columnData, rowStart: first }) => {
          const column = values[names.indexOf(columnName)];
          for (let row = 0; row < columnData.length; row++) column[first - rowStart + row] = columnData[row];
        },
      });
      for (let first = 0; first < count; first += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, count - first);
        yield Array.from({ length }, (_, row) =>
          values.map((column, index) => (column[first + row] == null ? "" : converters[index](column[first + row]))),
        );
        onProgress?.((source.size * (rowStart + first + length)) / Number(metadata.num_rows));
      }
      rowStart += count;
    }
  } catch (error) {
    throw damaged(source.name, "Parquet", error);
  }
}

function converterFor({ type, converted_type, logical_type, scale }: SchemaElement): (value: unknown) => Cell {
  const iso = (value: unknown): string => new Date(value as number).toISOString();
  if (converted_type === "DATE" || logical_type?.type === "DATE") return (value) => iso(value).slice(0, 10);
  if (logical_type?.type === "TIMESTAMP" && !logical_type.isAdjustedToUTC) return (value) => iso(value).slice(0, -1);
  if (logical_type?.type === "TIMESTAMP" || converted_type?.startsWith("TIMESTAMP") || type === "INT96") return iso;
  return (value) => {
    if (typeof value === "object")
      return JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}` : part));
    if (typeof value !== "number") return String(value);
    if (Number.isNaN(value)) return "";
    if (converted_type === "DECIMAL") return Number(value.toFixed(scale));
    if (type !== "FLOAT") return value;
    // 0.57 in single precision is 0.569999992…; the user wrote the former.
    const short = Number(value.toPrecision(7));
    return Math.fround(short) === value ? short : value;
  };
}
