import type { DataType, Table } from "apache-arrow";
import { InputError } from "../model/errors.ts";
import { folderStore } from "../stores/folder.ts";
import { RESULTS } from "../sweep/layout.ts";
import { readManifest } from "../sweep/manifest.ts";
import { TABLES } from "../sweep/tables.ts";
import { type Columns, decodeParquet, type Schema, type Value } from "../tables/typed-parquet.ts";

/** A finished run. `docs/output.md` describes the tables' columns. */
export interface StoredRun {
  id: string;
  /** Which inputs were labelled as synthetic. */
  synthetic: { fleet: boolean; market: boolean };
  trajectories: Table;
  summary: Table;
  periods: Table;
  consumers: Table;
  thresholds: Table;
  /** `undefined` unless the study asked for the Oracle. */
  oracle: Table | undefined;
}

async function decodeCsv(schema: Schema, bytes: Uint8Array): Promise<Columns> {
  const { default: papa } = await import("papaparse");
  const { data } = papa.parse<Record<string, string>>(new TextDecoder().decode(bytes), {
    header: true,
    skipEmptyLines: true,
  });
  const cell = (text: string | undefined, type: Schema[string]): Value => {
    if (type === "text" && text !== undefined) return text || null;
    if (text === "" && type === "optional number") return null;
    if (!text || Number.isNaN(Number(text))) throw new Error("a cell is missing or is not a number");
    return Number(text);
  };
  return Object.fromEntries(
    Object.entries(schema).map(([name, type]) => [name, data.map((row) => cell(row[name], type))]),
  );
}

async function toArrow(schema: Schema, columns: Columns): Promise<Table> {
  const { Float64, Int32, Table, Utf8, vectorFromArray } = await import("apache-arrow");
  const typeOf = (type: Schema[string]): DataType => {
    if (type === "text") return new Utf8();
    return type === "integer" ? new Int32() : new Float64();
  };
  const vectors = Object.entries(schema).map(([name, type]) => [name, vectorFromArray(columns[name], typeOf(type))]);
  return new Table(Object.fromEntries(vectors));
}

/** Reads a finished run's folder as Arrow tables. */
export async function readRun(folder: string): Promise<StoredRun> {
  const store = folderStore(folder);
  const { id, inputs, study } = await readManifest(store);
  const read = async (name: keyof typeof TABLES): Promise<Table> => {
    const { schema } = TABLES[name];
    const bytes = await store.get(RESULTS[name]);
    const remedy = "Run the study again to finish it.";
    if (!bytes) throw new InputError(`The run in ${folder} has no ${RESULTS[name]}. ${remedy}`);
    try {
      const isCsv = RESULTS[name].endsWith(".csv");
      return await toArrow(
        schema,
        isCsv ? await decodeCsv(schema, bytes) : (await decodeParquet(schema, bytes)).columns,
      );
    } catch (cause) {
      throw new InputError(`${RESULTS[name]} in ${folder} is damaged or was edited. ${remedy}`, { cause });
    }
  };
  return {
    id,
    synthetic: { fleet: inputs.fleet.synthetic, market: inputs.market.synthetic },
    summary: await read("summary"),
    trajectories: await read("trajectories"),
    periods: await read("periods"),
    consumers: await read("consumers"),
    thresholds: await read("thresholds"),
    oracle: study.oracle ? await read("oracle") : undefined,
  };
}
