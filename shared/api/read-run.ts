import type { DataType, Table } from "apache-arrow";
import { folderStore } from "../stores/folder.ts";
import { readManifest } from "../sweep/manifest.ts";
import { readResult } from "../sweep/stored.ts";
import { schemaIn, type TableName } from "../sweep/tables.ts";
import type { Columns, Schema } from "../tables/typed-parquet.ts";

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
  /** `undefined` unless the fleet has groups. */
  groups: Table | undefined;
  /** `undefined` unless the study is uncertain. */
  worlds: Table | undefined;
}

async function toArrow(schema: Schema, columns: Columns): Promise<Table> {
  const { Float64, Int32, Table, Utf8, vectorFromArray } = await import("apache-arrow");
  const typeOf = (type: Schema[string]): DataType => {
    if (type.endsWith("text")) return new Utf8();
    return type === "integer" ? new Int32() : new Float64();
  };
  const vectors = Object.entries(schema).map(([name, type]) => [name, vectorFromArray(columns[name], typeOf(type))]);
  return new Table(Object.fromEntries(vectors));
}

/** Reads a finished run's folder as Arrow tables. */
export async function readRun(folder: string): Promise<StoredRun> {
  const store = folderStore(folder);
  const manifest = await readManifest(store);
  const optional = async (name: TableName): Promise<Table | undefined> => {
    const columns = await readResult(store, manifest, name);
    return columns && toArrow(schemaIn(manifest, name), columns);
  };
  const read = optional as (name: TableName) => Promise<Table>;
  return {
    id: manifest.id,
    synthetic: { fleet: manifest.inputs.fleet.synthetic, market: manifest.inputs.market.synthetic },
    summary: await read("summary"),
    trajectories: await read("trajectories"),
    periods: await read("periods"),
    consumers: await read("consumers"),
    thresholds: await read("thresholds"),
    oracle: await optional("oracle"),
    groups: await optional("groups"),
    worlds: await optional("worlds"),
  };
}
