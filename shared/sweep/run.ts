import { RunError } from "../model/errors.ts";
import type { Settings } from "../model/settings.ts";
import type { Fleet, FleetNumbers, Market } from "../model/types.ts";
import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { decodeParquet, encodeParquet, type Row, type Schema } from "../tables/typed-parquet.ts";
import { INPUTS, MANIFEST } from "./layout.ts";
import { ENGINE_VERSION, fleetHash, idsHash, type Manifest, marketHash, settingsIn } from "./manifest.ts";
import { type Shard, shardsOf } from "./shards.ts";

const SCHEMAS = {
  fleet: { cost: "number", capacity: "number", rho: "number" },
  market: { price: "number", demand: "number" },
} satisfies Record<string, Schema>;
const IDS: Schema = { id: "text" };

/** A planned run, as the later steps read it back from its folder. */
export interface Run {
  id: string;
  settings: Settings;
  fleet: FleetNumbers;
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
    const schema: Schema = {
      ...(name === "fleet" && IDS),
      ...SCHEMAS[name],
      ...(synthetic && { synthetic: "integer" }),
    };
    await store.put(INPUTS[name], encodeParquet(schema, rowsOf(study[name], rows)));
  }
  const keys = Object.entries({ ...manifest.study, fleet: "fleet.parquet", market: "market.parquet" });
  const lines = keys.map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  await store.put(INPUTS.study, `# "fairvpp run" on this file repeats run ${manifest.id}.\n${lines.join("")}`);
}

async function readInput<Table>(
  store: Store,
  key: string,
  schema: Schema,
  isIntact: (table: Table) => boolean,
): Promise<Table> {
  const bytes = await store.get(key);
  const decoded = bytes && (await decodeParquet(schema, bytes).catch(() => undefined));
  const columns = Object.entries(decoded?.columns ?? {});
  const table = Object.fromEntries(
    columns.map(([name, values]) => [name, schema[name] === "text" ? values : new Float64Array(values as number[])]),
  ) as Table;
  if (decoded && isIntact(table)) return table;
  throw new RunError(`${key} in ${store.location} is missing or damaged. Run the study again to restore it.`);
}

export function readIds(store: Store, { idsSha256 }: Manifest): Promise<Pick<Fleet, "id">> {
  return readInput(store, INPUTS.fleet, IDS, (ids) => idsHash(ids) === idsSha256);
}

export async function openRun(store: Store, manifest: Manifest): Promise<Run> {
  const settings = settingsIn(manifest);
  const shards = shardsOf(settings, manifest.inputs.fleet.rows);
  if (manifest.versions.engine !== ENGINE_VERSION || shards.length !== manifest.shards) {
    throw new RunError(`${store.location} was planned by another version of fairvpp. Run the study again.`);
  }
  const fleet = await readInput<FleetNumbers>(
    store,
    INPUTS.fleet,
    SCHEMAS.fleet,
    (read) => fleetHash(read) === manifest.inputs.fleet.sha256,
  );
  const market = await readInput<Market>(
    store,
    INPUTS.market,
    SCHEMAS.market,
    (read) => marketHash(read) === manifest.inputs.market.sha256,
  );
  return { id: manifest.id, settings, fleet, market, shards };
}
