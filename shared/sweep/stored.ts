/** Reads back what a run's folder holds, whichever release wrote it. */

import { InputError } from "../model/errors.ts";
import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { FORMULA } from "../tables/cells.ts";
import { type Columns, decodeParquet, type Schema, type Value } from "../tables/typed-parquet.ts";
import { RESULTS, resultKeys } from "./layout.ts";
import { type Manifest, settingsIn } from "./manifest.ts";
import { readIds, readInputs } from "./run.ts";
import { schemaIn, type TableName } from "./tables.ts";

/** The study as it was planned. Its plug-ins are names and hashes: code is never loaded from a run's folder. */
export async function readStoredStudy(store: Store, manifest: Manifest): Promise<LoadedStudy> {
  const { fleet, ...others } = await readInputs(store, manifest);
  return {
    settings: settingsIn(manifest),
    fleet: { ...(await readIds(store, manifest)), ...fleet },
    ...others,
    plugins: manifest.plugins,
    sources: manifest.inputs,
  };
}

async function decodeCsv(schema: Schema, bytes: Uint8Array): Promise<Columns> {
  const { default: papa } = await import("papaparse");
  const { data } = papa.parse<Record<string, string>>(new TextDecoder().decode(bytes), {
    header: true,
    delimiter: ",",
    skipEmptyLines: true,
  });
  const cell = (text: string | undefined, type: Schema[string]): Value => {
    if (type === "text" && text?.startsWith("'") && FORMULA.test(text)) return text.slice(1);
    if (type === "text" && text !== undefined) return text || null;
    if (text === "" && type === "optional number") return null;
    if (!text || Number.isNaN(Number(text))) throw new Error("a cell is missing or is not a number");
    return Number(text);
  };
  return Object.fromEntries(
    Object.entries(schema).map(([name, type]) => [name, data.map((row) => cell(row[name], type))]),
  );
}

/** A table of a finished run, with the columns that its format has; `undefined` if that run has no such table. */
export async function readResult(store: Store, manifest: Manifest, name: TableName): Promise<Columns | undefined> {
  const key = RESULTS[name];
  if (!resultKeys(manifest).includes(key)) return undefined;
  const bytes = await store.get(key);
  const remedy = "Run the study again to finish it.";
  if (!bytes) throw new InputError(`The run in ${store.location} has no ${key}. ${remedy}`);
  try {
    const schema = schemaIn(manifest, name);
    const columns = key.endsWith(".csv")
      ? await decodeCsv(schema, bytes)
      : (await decodeParquet(schema, bytes)).columns;
    if (Object.keys(schema).some((column) => !columns[column])) throw new Error("a column is missing");
    return columns;
  } catch (cause) {
    throw new InputError(`${key} in ${store.location} is damaged or was edited. ${remedy}`, { cause });
  }
}
