import type { StoriedResults } from "../paper/record-story.ts";
import type { Store } from "../stores/store.ts";
import { encodeParquet } from "../tables/typed-parquet.ts";
import { toCsv } from "../tables/write-csv.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { gather } from "./gather.ts";
import { RESULTS } from "./layout.ts";
import { syntheticInputs } from "./manifest.ts";
import { TABLES } from "./tables.ts";

function encodeTable(name: keyof typeof TABLES, results: StoriedResults): Uint8Array | string {
  const { schema, rows } = TABLES[name];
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
  const put = (name: keyof typeof TABLES): Promise<void> => store.put(RESULTS[name], encodeTable(name, results));
  for (const name of ["trajectories", "periods", "consumers", "thresholds"] as const) await put(name);
  if (results.settings.oracle) await put("oracle");
  const verdict = verdictOf(results);
  await store.put(RESULTS.verdict, `${JSON.stringify(verdict, null, 2)}\n`);
  // Loaded only now: Plot is large, and a dry run or a refused study never needs it.
  const { reportOf } = await import("../report/report.ts");
  await store.put(RESULTS.report, reportOf(results, verdict));
  await put("summary");
}
