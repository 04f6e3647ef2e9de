import manifest from "../../package.json" with { type: "json" };
import { InputError, RunError } from "../model/errors.ts";
import { restoredSettings, type Settings, type StoredSettings, storedSettings } from "../model/settings.ts";
import type { FleetNumbers, Market } from "../model/types.ts";
import { sha256 } from "../stores/digest.ts";
import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { parametersIn, type WorldTable } from "../study/worlds.ts";
import type { RunResults } from "../verdict/results.ts";
import { INPUTS, MANIFEST, WORLDS_INPUT } from "./layout.ts";
import { shardsOf } from "./shards.ts";

/** Of the run folder. Raise it only together with what `resultKeys` and `schemaIn` say of the earlier ones. */
const FORMAT_VERSION = 2;
/** Raise it whenever any number of any run or a shard's layout changes, so that old shards are never mixed with new ones. */
export const ENGINE_VERSION = 2;

/** `run.json` */
export interface Manifest extends Pick<RunResults, "id" | "versions" | "inputs" | "plugins"> {
  formatVersion: number;
  /** Its paths are relative to the run's folder. */
  study: StoredSettings & { fleet: string; market: string };
  shards: number;
  /** Apart from the fleet's numbers, so that workers need not read a million ids to check those. */
  idsSha256: string;
  /** Of each consumer's group, if the fleet has groups. */
  groupsSha256?: string;
}

export function fleetHash({ cost, capacity, rho, seasonCap }: FleetNumbers): string {
  // The bits of NaN differ between machines.
  return sha256(cost, capacity, rho, seasonCap?.map((cap) => (Number.isNaN(cap) ? -1 : cap)) ?? "");
}

export function textHash(texts: string[]): string {
  return sha256(JSON.stringify(texts));
}

export function marketHash({ price, demand }: Market): string {
  return sha256(price, demand);
}

export function worldsHash(table: WorldTable): string {
  return sha256(...parametersIn(table).flatMap((name) => [name, table[name] as Float64Array]));
}

type Question = Pick<Manifest, "study" | "inputs" | "idsSha256" | "plugins">;

/** What a run was asked, whichever release answered. */
function questionOf({ study, inputs, idsSha256, plugins }: Question): string {
  return JSON.stringify({
    idsSha256,
    study: Object.entries(study).sort(([a], [b]) => (a < b ? -1 : 1)),
    inputs: Object.values(inputs).map(({ sha256, synthetic }) => [sha256, synthetic]),
    plugins,
  });
}

/** Whether `earlier` is the same study on the same inputs, as an earlier release ran it. */
export function isSuperseded(earlier: Manifest, by: Manifest): boolean {
  return earlier.versions.engine < by.versions.engine && questionOf(earlier) === questionOf(by);
}

export function manifestOf({ settings, fleet, market, worldTable, plugins, sources }: LoadedStudy): Manifest {
  const worlds = worldTable &&
    sources.worlds && {
      ...sources.worlds,
      rows: Object.values(worldTable)[0].length,
      sha256: worldsHash(worldTable),
      parameters: parametersIn(worldTable),
    };
  const question: Question = {
    study: {
      fleet: INPUTS.fleet,
      market: INPUTS.market,
      ...storedSettings(settings),
      ...(worlds && { worlds: WORLDS_INPUT }),
    },
    inputs: {
      fleet: { ...sources.fleet, rows: fleet.id.length, sha256: fleetHash(fleet) },
      market: { ...sources.market, rows: market.price.length, sha256: marketHash(market) },
      ...(worlds && { worlds }),
    },
    ...(plugins && { plugins: plugins.map(({ name, sha256 }) => ({ name, sha256 })) }),
    idsSha256: textHash(fleet.id),
  };
  const groupsSha256 = fleet.group && textHash(fleet.group);
  const split = shardsOf(settings, fleet.id.length).map(({ end }) => end);
  return {
    formatVersion: FORMAT_VERSION,
    id: sha256(questionOf(question), JSON.stringify({ groupsSha256, engine: ENGINE_VERSION, split })).slice(0, 12),
    versions: { fairvpp: manifest.version, engine: ENGINE_VERSION },
    ...question,
    ...(groupsSha256 && { groupsSha256 }),
    shards: split.length,
  };
}

/** `undefined` if the folder has no `run.json`, or one that is not fairvpp's. */
export async function findManifest(store: Store): Promise<Manifest | undefined> {
  const bytes = await store.get(MANIFEST);
  try {
    const found = JSON.parse(new TextDecoder().decode(bytes));
    return Number.isInteger(found.formatVersion) && typeof found.versions.fairvpp === "string" ? found : undefined;
  } catch {
    return undefined;
  }
}

export async function readManifest(store: Store): Promise<Manifest> {
  const found = await findManifest(store);
  if (!found)
    throw new InputError(`${store.location} holds no run: it has no ${MANIFEST} of fairvpp's. Check the path.`);
  if (found.formatVersion > FORMAT_VERSION) {
    throw new InputError(`${store.location} was written by fairvpp ${found.versions.fairvpp}. Upgrade to read it.`);
  }
  return found;
}

export function syntheticInputs({ inputs }: Pick<Manifest, "inputs">): string[] {
  return (["fleet", "market", "worlds"] as const).filter((name) => inputs[name]?.synthetic);
}

export function settingsIn({ study: { fleet, market, ...stored }, inputs }: Manifest): Settings {
  return { ...restoredSettings(stored), ...(inputs.worlds && { worlds: inputs.worlds.file }) };
}

/** The same store, but one that fails once another command has put a different run there. */
export function whileItHolds(id: string, store: Store): Store {
  const check = async (): Promise<void> => {
    if ((await findManifest(store))?.id === id) return;
    throw new RunError(
      `Run ${id} was replaced or removed in ${store.location} while it was going. Give it a folder of its own.`,
    );
  };
  return {
    ...store,
    get: (key) => store.get(key).finally(check),
    put: (key, content) => check().then(() => store.put(key, content)),
  };
}

export function differentRun(location: string, id: string): InputError {
  return new InputError(
    `${location} holds a different run (${id}). Choose another folder, or replace it with --overwrite.`,
  );
}
