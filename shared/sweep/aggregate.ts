import type { StoriedResults } from "../paper/record-story.ts";
import { reportOf } from "../report/report.ts";
import type { Store } from "../stores/store.ts";
import { decisionOf } from "../verdict/decision/decision.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { gather } from "./gather.ts";
import { RESULTS } from "./layout.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import { writeSummary, writeTables } from "./write-tables.ts";

async function conclusionsOf(results: StoriedResults): Promise<[key: string, text: string][]> {
  const [decision, verdict] = [decisionOf(results), verdictOf(results)];
  return [
    [RESULTS.decision, `${JSON.stringify(decision, null, 2)}\n`],
    [RESULTS.verdict, `${JSON.stringify(verdict, null, 2)}\n`],
    [RESULTS.report, reportOf(results, verdict, decision)],
  ];
}

/**
 * The last step: turns a run's shards into its results, or refuses if any is missing. `elsewhere` may write the tables
 * on another thread, while this one draws the page.
 */
export async function aggregate(
  store: Store,
  elsewhere?: (manifest: Manifest, results: StoriedResults) => Promise<void>,
): Promise<void> {
  const manifest = await readManifest(store);
  const results = await gather(store);
  const tables = elsewhere ? elsewhere(manifest, results) : writeTables(store, manifest, results);
  const [, conclusions] = await Promise.all([tables, conclusionsOf(results)]);
  for (const [key, text] of conclusions) await store.put(key, text);
  await writeSummary(store, manifest, results);
}
