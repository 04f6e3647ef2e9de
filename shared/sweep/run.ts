/** A run's inputs, as its folder keeps them. */

import { basename } from "node:path/posix";
import { RunError } from "../model/errors.ts";
import type { Settings } from "../model/settings.ts";
import { type Fleet, type FleetNumbers, type Market, WORLD_PARAMETERS, type World } from "../model/types.ts";
import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { medianWorld, type WorldTable, worldsOf } from "../study/worlds.ts";
import { decodeParquet, encodeParquet, type Row, type Schema, type Value } from "../tables/typed-parquet.ts";
import { type Grouping, groupingOf } from "../verdict/groups.ts";
import type { Worlds } from "../verdict/results.ts";
import { INPUTS, MANIFEST, pluginKey, WORLDS_INPUT } from "./layout.ts";
import { ENGINE_VERSION, fleetHash, type Manifest, marketHash, settingsIn, textHash, worldsHash } from "./manifest.ts";
import { type Shard, shardsOf } from "./shards.ts";

const FLEET: Schema = { cost: "number", capacity: "number", rho: "number", season_cap: "optional number" };
const MARKET: Schema = { price: "number", demand: "number" };
export const WORLD_SCHEMA: Schema = Object.fromEntries(WORLD_PARAMETERS.map((name) => [name, "number"]));

/** A planned run, as the later steps read it back from its folder. */
export interface Run {
  id: string;
  settings: Settings;
  fleet: FleetNumbers;
  grouping?: Grouping;
  market: Market;
  worlds?: Worlds;
  /** The one in which the record is run. */
  recordWorld?: World;
  shards: Shard[];
}

function* rowsOf(columns: [string, ArrayLike<Value>][]): Iterable<Row> {
  const row: Row = { synthetic: 1 };
  for (let index = 0; index < columns[0][1].length; index++) {
    for (const [name, values] of columns) row[name] = Number.isNaN(values[index]) ? null : values[index];
    yield row;
  }
}

/** A table of those columns of `schema` that `table` has. */
function encodeInput(schema: Schema, table: Partial<Record<string, ArrayLike<Value>>>, synthetic = false): Uint8Array {
  const present = Object.entries(schema).filter(([name]) => table[name]);
  return encodeParquet(
    { ...Object.fromEntries(present), ...(synthetic && { synthetic: "integer" }) },
    rowsOf(present.map(([name]) => [name, table[name] as ArrayLike<Value>])),
  );
}

function studyText({ id, study, plugins = [] }: Manifest): string {
  const paths = { fleet: study.fleet, market: study.market, ...(study.worlds && { worlds: study.worlds }) };
  const keys = { ...study, ...Object.fromEntries(Object.entries(paths).map(([key, path]) => [key, basename(path)])) };
  const command = ["fairvpp run", ...plugins.map(({ name }) => `--plugin ${basename(pluginKey(name))}`)].join(" ");
  const lines = Object.entries(keys).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  return `# "${command}" on this file repeats run ${id}.\n${lines.join("")}`;
}

/** Writes what workers need, which is also enough to repeat the run. */
export async function saveRun(store: Store, manifest: Manifest, study: LoadedStudy): Promise<void> {
  const { inputs } = manifest;
  const { fleet, market, worldTable, plugins = [] } = study;
  // First, so that whatever follows an interruption knows whose files these are.
  await store.put(MANIFEST, `${JSON.stringify(manifest, null, 2)}\n`);
  const fleetColumns = { ...fleet, season_cap: fleet.seasonCap };
  await store.put(
    INPUTS.fleet,
    encodeInput({ id: "text", ...FLEET, group: "text" }, fleetColumns, inputs.fleet.synthetic),
  );
  await store.put(INPUTS.market, encodeInput(MARKET, { ...market }, inputs.market.synthetic));
  if (worldTable) await store.put(WORLDS_INPUT, encodeInput(WORLD_SCHEMA, worldTable, inputs.worlds?.synthetic));
  for (const { name, source } of plugins) if (source !== undefined) await store.put(pluginKey(name), source);
  await store.put(INPUTS.study, studyText(manifest));
}

async function readInput<Table>(
  store: Store,
  key: string,
  schema: Schema,
  isIntact: (table: Table) => boolean,
): Promise<Table> {
  const bytes = await store.get(key);
  try {
    const { columns } = await decodeParquet(schema, bytes as Uint8Array);
    const numbers = (values: Value[]): Float64Array =>
      new Float64Array(values.length).map((_, row) => (values[row] as number | null) ?? Number.NaN);
    const table = Object.fromEntries(
      Object.entries(columns).map(([name, values]) => [
        name === "season_cap" ? "seasonCap" : name,
        schema[name] === "text" ? values : numbers(values),
      ]),
    ) as Table;
    if (isIntact(table)) return table;
  } catch {
    // However it is broken, the remedy is the same.
  }
  throw new RunError(`${key} in ${store.location} is missing or damaged. Run the study again to restore it.`);
}

export function readIds(store: Store, { idsSha256 }: Manifest): Promise<Pick<Fleet, "id">> {
  return readInput(store, INPUTS.fleet, { id: "text" }, ({ id }) => textHash(id) === idsSha256);
}

/** All but the ids, which workers do without. */
export async function readInputs(
  store: Store,
  { inputs, groupsSha256 }: Manifest,
): Promise<{ fleet: Omit<Fleet, "id">; market: Market; worldTable?: WorldTable }> {
  const fleet = await readInput<Omit<Fleet, "id">>(
    store,
    INPUTS.fleet,
    { ...FLEET, group: "text" },
    (read) => fleetHash(read) === inputs.fleet.sha256 && (read.group && textHash(read.group)) === groupsSha256,
  );
  const market = await readInput<Market>(
    store,
    INPUTS.market,
    MARKET,
    (read) => marketHash(read) === inputs.market.sha256,
  );
  if (!inputs.worlds) return { fleet, market };
  const isIntact = (read: WorldTable): boolean => worldsHash(read) === inputs.worlds?.sha256;
  return { fleet, market, worldTable: await readInput(store, WORLDS_INPUT, WORLD_SCHEMA, isIntact) };
}

export async function openRun(store: Store, manifest: Manifest): Promise<Run> {
  const settings = settingsIn(manifest);
  const shards = shardsOf(settings, manifest.inputs.fleet.rows);
  if (manifest.versions.engine !== ENGINE_VERSION || shards.length !== manifest.shards) {
    throw new RunError(`${store.location} was planned by another version of fairvpp. Run the study again.`);
  }
  const {
    fleet: { group, ...fleet },
    market,
    worldTable,
  } = await readInputs(store, manifest);
  const worlds = worldsOf(settings, worldTable);
  const recordWorld = worlds && medianWorld(settings, worldTable);
  return { id: manifest.id, settings, fleet, grouping: groupingOf({ group }), market, worlds, recordWorld, shards };
}
