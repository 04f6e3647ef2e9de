import { readFleet } from "../fleet/read.ts";
import { inOneMoney } from "../market/money.ts";
import { readMarket } from "../market/read.ts";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { inMeritOrder } from "../model/merit-order.ts";
import type { Study } from "../model/settings.ts";
import { notCovered, type Settings } from "../model/settings.ts";
import {
  DEFAULT_RULES,
  DEFAULT_SCENARIO,
  type Fleet,
  type Market,
  WORLD_PARAMETERS,
  type World,
} from "../model/types.ts";
import { listed as listedNames, quoted } from "../tables/cells.ts";
import { anyOf, findColumn, isSynthetic } from "../tables/columns.ts";
import { type InputFile, readInputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import { warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { listed } from "../text/words.ts";
import type { PluginRecord } from "../verdict/results.ts";
import { checkDetailSize, checkGridSize } from "./limits.ts";
import { type PluginModule, pluginsNamed } from "./plugins.ts";
import { WORLD_RANGES } from "./schema.ts";
import { nearestName } from "./spelling.ts";
import { medianWorld, parametersIn, type WorldTable } from "./worlds.ts";

export interface Source {
  /** The name of the user's file, without its folder. */
  file: string;
  synthetic: boolean;
}

/** A study with its inputs read: all that a run depends on. */
export interface LoadedStudy {
  settings: Settings;
  /** In merit order. */
  fleet: Fleet;
  /** The events alone, with the study's scales applied. */
  market: Market;
  /** The table that the key `worlds` names. */
  worldTable?: WorldTable;
  /** Those that `policies` names. A study that was read from a run's folder has no code for them. */
  plugins?: (PluginRecord & Partial<PluginModule>)[];
  sources: { fleet: Source; market: Source; worlds?: Source };
}

const fileName = (path: string): string => path.replace(/^.*[\\/]/, "");

async function readWorlds(file: InputFile, study: Study): Promise<{ columns: WorldTable; source: Source }> {
  const expected = anyOf([...WORLD_PARAMETERS, "replication", "synthetic"]);
  const table = await readTable(file, expected, study, { most: LIMITS.worlds, of: "worlds" });
  const columns: WorldTable = {};
  for (const name of WORLD_PARAMETERS) {
    const column = findColumn(table, name);
    if (column !== undefined) columns[name] = numberColumn(table, column, WORLD_RANGES[name]);
  }
  const parameters = `A world's parameters are ${WORLD_PARAMETERS.join(", ")}.`;
  if (parametersIn(columns).length === 0) {
    throw new InputError(`${file.name}: the columns are ${listedNames(table.header)}. ${parameters} Add one of them.`);
  }
  const others = table.header.filter((name) => name !== "" && !expected(name));
  if (others.length > 0) warn(study, `${file.name}: ${listedNames(others)} was not read. ${parameters}`);
  return { columns, source: { file: fileName(file.name), synthetic: isSynthetic(table) } };
}

/** The keys of a study that outlast reading its inputs. What it does not assume itself comes from the `typical` world. */
function settingsOf(study: Study, events: number, typical: World): Settings {
  const { fleet, market, priceColumn, demandColumn, priceScale, demandScale, decimal, encoding, sheet, ...kept } =
    study;
  const settings: Settings = { ...kept, periods: study.periods ?? events };
  if (study.worlds !== undefined) settings.worlds = fileName(study.worlds);
  if (study.rhoScale.length === 0) settings.rhoScale = [typical.rhoScale ?? DEFAULT_SCENARIO.rhoScale];
  if (study.eta.length === 0) settings.eta = [typical.eta ?? DEFAULT_SCENARIO.eta];
  // Spelling out a default does not make it another run.
  for (const [name, fallback] of Object.entries({ ...DEFAULT_RULES, lookahead: 0 }) as [keyof Settings, number][]) {
    if (settings[name] === fallback) delete settings[name];
  }
  if (typical.fatigue !== undefined) settings.fatigue = study.fatigue ?? typical.fatigue;
  return settings;
}

function checkGroupFloor({ groupFloor = {}, fleet: file }: Study, { group }: Fleet): void {
  const groups = [...new Set(group)].sort();
  const unknown = Object.keys(groupFloor).find((name) => !groups.includes(name));
  if (unknown === undefined) return;
  if (!group) throw new InputError(`groupFloor needs groups, and ${file} has none. Give it a column "group".`);
  throw new InputError(
    `groupFloor names ${quoted(unknown)}, which is no group of ${file}. Did you mean ${quoted(nearestName(unknown, groups).name)}? The groups are ${listedNames(groups)}.`,
  );
}

/**
 * Reads a study's inputs, from disk unless `read` says otherwise, and refuses a study past the limits. Of the plug-ins
 * that are `offered`, it takes those that the study names.
 */
export async function loadStudy(
  study: Study,
  read: (path: string) => Promise<InputFile> = readInputFile,
  offered: PluginModule[] = [],
): Promise<LoadedStudy> {
  const plugins = pluginsNamed(study.policies, offered);
  checkGridSize(study);
  const marketFile = await readMarket(await read(study.market), study);
  const fleetFile = await readFleet(await read(study.fleet), study);
  const { fleet, market } = inOneMoney(fleetFile, marketFile, study);
  const worlds = study.worlds === undefined ? undefined : await readWorlds(await read(study.worlds), study);
  checkGroupFloor(study, fleet);

  const settings = settingsOf(study, market.price.length, medianWorld(study, worlds?.columns));
  const beyondOracle = notCovered(settings, fleet).oracle;
  if (settings.oracle && beyondOracle.length > 0) {
    warn(study, `The Oracle is left out, since it does not cover ${listed(beyondOracle, "or")}.`);
    Object.assign(settings, { oracle: false, oracleReplications: 0 });
  }
  checkDetailSize(settings, fleet.id.length);

  return {
    settings,
    fleet: inMeritOrder(fleet),
    market,
    ...(worlds && { worldTable: worlds.columns }),
    ...(plugins.length > 0 && { plugins }),
    sources: {
      fleet: { file: fileName(study.fleet), synthetic: fleetFile.synthetic },
      market: { file: fileName(study.market), synthetic: marketFile.synthetic },
      ...(worlds && { worlds: worlds.source }),
    },
  };
}
