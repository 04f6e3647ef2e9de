import { DuckDBInstance } from "@duckdb/node-api";
import writeWorkbook from "write-excel-file/node";

/** An input file from text, lines or bytes. */
export const file = (content, name = "table.csv") => ({
  name,
  bytes: Buffer.from(Array.isArray(content) ? `${content.join("\n")}\n` : content),
});

/** Options that gather warnings instead of printing them. */
export function listening(options = {}) {
  const warnings = [];
  return { ...options, warnings, warn: (message) => warnings.push(message) };
}

/** An xlsx file from sheets given as `{ name: rows }`. */
export function workbook(sheets) {
  const list = Object.entries(sheets).map(([sheet, data]) => ({ sheet, data, dateFormat: "dd/mm/yyyy hh:mm" }));
  return writeWorkbook(list).toBuffer();
}

/** Has DuckDB write a query's rows, so that the reader is tried on another program's Parquet. */
export async function writeParquet(path, query, settings = "") {
  const database = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await database.connect();
  await connection.run(`COPY (${query}) TO '${path}' (FORMAT parquet${settings})`);
  connection.closeSync();
  database.closeSync();
}

/** Rows as objects, from CSV without quoted cells. */
export function records(csv) {
  const [header, ...rows] = csv
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}
