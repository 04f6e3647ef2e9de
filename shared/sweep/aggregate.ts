import type { StoriedResults } from "../paper/record-story.ts";
import type { Store } from "../stores/store.ts";
import { encodeParquet } from "../tables/typed-parquet.ts";
import { toCsv } from "../tables/write-csv.ts";
import { decisionOf } from "../verdict/decision/decision.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { gather } from "./gather.ts";
import { RESULTS, resultKeys } from "./layout.ts";
import { type Manifest, readManifest, syntheticInputs } from "./manifest.ts";
import { schemaIn, TABLES, type TableName } from "./tables.ts";

function encodeTable(manifest: Manifest, name: TableName, results: StoriedResults): Uint8Array | string {
  const [schema, { rows }] = [schemaIn(manifest, name), TABLES[name]];
  if (RESULTS[name].endsWith(".parquet")) {
    const synthetic = syntheticInputs(results);
    return encodeParquet(schema, rows(results), { run: results.id, synthetic_inputs: synthetic.join(", ") || "none" });
  }
  const columns = Object.keys(schema);
  return toCsv(
    columns,
    Array.from(rows(results), (row) => columns.map((column) => row[column] as string | number | null)),
  );
}

/** The last step: turns a run's shards into its results, or refuses if any is missing. */
export async function aggregate(store: Store): Promise<void> {
  const results = await gather(store);
  const manifest = await readManifest(store);
  const put = (name: TableName): Promise<void> => store.put(RESULTS[name], encodeTable(manifest, name, results));
  for (const name of Object.keys(TABLES) as TableName[]) {
    if (name !== "summary" && resultKeys(manifest).includes(RESULTS[name])) await put(name);
  }
  const [decision, verdict] = [decisionOf(results), verdictOf(results)];
  await store.put(RESULTS.decision, `${JSON.stringify(decision, null, 2)}\n`);
  await store.put(RESULTS.verdict, `${JSON.stringify(verdict, null, 2)}\n`);
  // Loaded only now: Plot is large, and a dry run or a refused study never needs it.
  const { reportOf } = await import("../report/report.ts");
  await store.put(RESULTS.report, reportOf(results, verdict, decision));
  await put("summary");
}
