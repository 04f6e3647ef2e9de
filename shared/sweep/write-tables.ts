import type { StoriedResults } from "../paper/record-story.ts";
import type { Store } from "../stores/store.ts";
import { encodeParquet } from "../tables/typed-parquet.ts";
import { toCsv } from "../tables/write-csv.ts";
import { RESULTS, resultKeys } from "./layout.ts";
import { type Manifest, syntheticInputs } from "./manifest.ts";
import { schemaIn, TABLES, type TableName } from "./tables.ts";

function encodeTable(manifest: Manifest, name: TableName, results: StoriedResults): Uint8Array | string {
  const [schema, rows] = [schemaIn(manifest, name), TABLES[name].rows(results)];
  if (RESULTS[name].endsWith(".parquet")) {
    const synthetic = syntheticInputs(manifest).join(", ") || "none";
    return encodeParquet(schema, rows, { run: manifest.id, synthetic_inputs: synthetic });
  }
  const columns = Object.keys(schema);
  return toCsv(
    columns,
    Array.from(rows, (row) => columns.map((column) => row[column] as string | number | null)),
  );
}

/** All that the run has but the summary, which marks it as finished. */
export async function writeTables(store: Store, manifest: Manifest, results: StoriedResults): Promise<void> {
  for (const name of Object.keys(TABLES) as TableName[]) {
    if (name === "summary" || !resultKeys(manifest).includes(RESULTS[name])) continue;
    await store.put(RESULTS[name], encodeTable(manifest, name, results));
  }
}

export function writeSummary(store: Store, manifest: Manifest, results: StoriedResults): Promise<void> {
  return store.put(RESULTS.summary, encodeTable(manifest, "summary", results));
}
