import { parquetMetadata, parquetRead } from "hyparquet";
import { ByteWriter, type ColumnSource, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";

/** A `series` is a list of numbers, stored as little-endian doubles in one binary value. */
export type ColumnType = "number" | "optional number" | "integer" | "text" | "optional text" | "series";
export type Schema = Record<string, ColumnType>;
export type Value = number | string | Float64Array | null;
export type Row = Record<string, Value>;
export type Columns = Record<string, Value[]>;

const ROWS_PER_GROUP = 100_000;
const LARGE_BYTES = 2 ** 26;
const ROOM_BYTES = 2 ** 31 - 1;

/** Doubling would hold a large file three times over. Room that is reserved takes no memory until it is written. */
class RoomyWriter extends ByteWriter {
  override ensure(size: number): void {
    const isFull = this.index + size > this.buffer.byteLength;
    super.ensure(isFull && this.index > LARGE_BYTES ? Math.max(size, ROOM_BYTES - this.index) : size);
  }
}

// Naming the encoding saves the writer from trying a dictionary on values that never repeat.
const STORAGE: Record<ColumnType, Omit<ColumnSource, "name" | "data">> = {
  number: { type: "DOUBLE", nullable: false, encoding: "PLAIN" },
  "optional number": { type: "DOUBLE", nullable: true, encoding: "PLAIN" },
  integer: { type: "INT32", nullable: false, encoding: "PLAIN" },
  text: { type: "STRING", nullable: false },
  "optional text": { type: "STRING", nullable: true },
  series: { type: "BYTE_ARRAY", nullable: false, encoding: "PLAIN", codec: "UNCOMPRESSED", statistics: false },
};

/** Most rows have empty series, and a buffer for each would outweigh all their numbers. */
export const NO_SERIES = new Float64Array(0);

function seriesOf(bytes: Uint8Array): Float64Array {
  return bytes.length > 0 ? new Float64Array(bytes.slice().buffer) : NO_SERIES;
}

export function bytesOf(values: Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** A missing number is NaN in an array, and null in a row. */
export const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** One of fairvpp's own tables as a Parquet file. Rows are taken a group at a time, so they need not all exist at once. */
export function encodeParquet(schema: Schema, rows: Iterable<Row>, notes: Record<string, string> = {}): Uint8Array {
  const columns = Object.entries(schema).map(([name, type]) => ({ name, data: [] as unknown[], ...STORAGE[type] }));
  const output = new RoomyWriter();
  const writer = new ParquetWriter({
    writer: output,
    schema: schemaFromColumnData({ columnData: columns }),
    kvMetadata: Object.entries(notes).map(([key, value]) => ({ key, value })),
  });
  const flush = (): void => {
    writer.write({ columnData: columns, rowGroupSize: ROWS_PER_GROUP });
    for (const column of columns) column.data = [];
  };
  for (const row of rows) {
    for (const { name, data } of columns) {
      const value = row[name];
      if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`${name} came out as ${value}`);
      data.push(value instanceof Float64Array ? bytesOf(value) : value);
    }
    if (columns[0].data.length === ROWS_PER_GROUP) flush();
  }
  flush();
  writer.finish();
  return output.getBytes();
}

export interface DecodedParquet {
  rowCount: number;
  columns: Columns;
  notes: Record<string, string | undefined>;
}

/** Reads those columns of `schema` that a file from `encodeParquet` has. Throws if the file is damaged. */
export async function decodeParquet(schema: Schema, bytes: Uint8Array): Promise<DecodedParquet> {
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  const rowCount = Number(metadata.num_rows);
  const names = Object.keys(schema).filter((name) => metadata.schema.some((column) => column.name === name));
  const columns = Object.fromEntries(names.map((name) => [name, new Array<Value>(rowCount)]));
  const chunks: { columnName: string; columnData: ArrayLike<unknown>; rowStart: number }[] = [];
  await parquetRead({ file, metadata, columns: names, utf8: false, onChunk: (chunk) => chunks.push(chunk) });

  for (const { columnName, columnData, rowStart } of chunks) {
    const column = columns[columnName];
    const isSeries = schema[columnName] === "series";
    for (let row = 0; row < columnData.length; row++) {
      const value = columnData[row];
      column[rowStart + row] = isSeries ? seriesOf(value as Uint8Array) : (value as Value);
    }
  }
  const notes = Object.fromEntries((metadata.key_value_metadata ?? []).map(({ key, value }) => [key, value]));
  return { rowCount, columns, notes };
}
