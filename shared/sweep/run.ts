import { RunError } from "../errors.ts";
import { decodeParquet, encodeParquet, type Row, type Schema } from "../files/parquet.ts";
import type { Store } from "../files/store.ts";
import type { Fleet, Market } from "../model.ts";
import type { Settings } from "../settings.ts";
import type { LoadedStudy } from "../study/load.ts";
import { restoredSettings } from "../study/stored.ts";
import { INPUTS, MANIFEST } from "./layout.ts";
import { ENGINE_VERSION, fleetHash, type Manifest, marketHash } from "./manifest.ts";
import { type Shard, shardsOf } from "./shards.ts";

const SCHEMAS = {
  fleet: { id: "text", cost: "number", capacity: "number", rho: "number" },
  market: { price: "number", demand: "number" },
} satisfies Record<string, Schema>;

/** A planned run, as the later steps read it back from its folder. */
export interface Run {
  id: string;
  settings: Settings;
  fleet: Fleet;
  market: Market;
  shards: Shard[];
}

function* rowsOf(table: Fleet | Market, count: number): Iterable<Row> {
  const columns = Object.entries(table);
  for (let index = 0; index < count; index++) {
    const row: Row = { synthetic: 1 };
    for (const [name, values] of columns) row[name] = values[index];
    yield row;
  }
}

/** Writes what workers need, which is also enough to repeat the run. */
export async function saveRun(store: Store, manifest: Manifest, study: LoadedStudy): Promise<void> {
  // First, so that whatever follows an interruption knows whose files these are.
  await store.put(MANIFEST, `${JSON.stringify(manifest, null, 2)}\n`);
  for (const name of ["fleet", "market"] as const) {
    const { rows, synthetic } = manifest.inputs[name];
    const schema: Schema = synthetic ? { ...SCHEMAS[name], synthetic: "integer" } : SCHEMAS[name];
    await store.put(INPUTS[name], encodeParquet(schema, rowsOf(study[name], rows)));
  }
  const keys = Object.entries({ ...manifest.study, fleet: "fleet.parquet", market: "market.parquet" });
  const lines = keys.map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  await store.put(INPUTS.study, `# "fairvpp run" on this file repeats run ${manifest.id}.\n${lines.join("")}`);
}

async function readInput<Table>(
  store: Store,
  manifest: Manifest,
  name: keyof typeof SCHEMAS,
  hashOf: (table: Table) => string,
): Promise<Table> {
  const bytes = await store.get(INPUTS[name]);
  const decoded = bytes && (await decodeParquet(SCHEMAS[name], bytes).catch(() => undefined));
  const columns = Object.entries(decoded?.columns ?? {});
  const table = Object.fromEntries(
    columns.map(([column, values]) => [column, column === "id" ? values : new Float64Array(values as number[])]),
  ) as Table;
  if (!decoded || hashOf(table) !== manifest.inputs[name].sha256) {
    throw new RunError(
      `${INPUTS[name]} in ${store.location} is missing or damaged. Run the study again to restore it.`,
    );
  }
  return table;
}

export async function openRun(store: Store, manifest: Manifest): Promise<Run> {
  const { fleet: _fleet, market: _market, ...stored } = manifest.study;
  const settings = restoredSettings(stored);
  const shards = shardsOf(settings, manifest.inputs.fleet.rows);
  if (manifest.versions.engine !== ENGINE_VERSION || shards.length !== manifest.shards) {
    throw new RunError(`${store.location} was planned by another version of fairvpp. Run the study again.`);
  }
  const fleet = await readInput(store, manifest, "fleet", fleetHash);
  const market = await readInput(store, manifest, "market", marketHash);
  return { id: manifest.id, settings, fleet, market, shards };
}
