/** A policy that the library is given as an object has no module to hash, and its text lacks the values that it captured. */

import { focusCellsOf } from "../model/settings.ts";
import { checkedPlugin, PolicyBreach } from "../policies/plugin.ts";
import { recordPath } from "../simulate/paths.ts";
import { withSimulator } from "../simulate/simulator.ts";
import { sha256 } from "../stores/digest.ts";
import type { LoadedStudy } from "../study/load.ts";
import { type PluginModule, pluginModule } from "../study/plugins.ts";

export function objectPlugin(value: unknown, where: string): PluginModule {
  const plugin = checkedPlugin(value, where);
  const note = `The policy "${plugin.name}" was given as an object, so only the text of its function is kept.`;
  const source = `${note}\n${plugin.create}`.replace(/^/gm, "// ");
  return { ...pluginModule(plugin, source), isObject: true };
}

/** Adds what the policy does on the record to its identity, so that two that were made by one function are two runs. */
export function withConduct({ plugin, source }: PluginModule, { settings, fleet, market }: LoadedStudy): PluginModule {
  const cells = focusCellsOf(settings).filter(({ policy }) => policy === plugin.name);
  const path = recordPath(market, settings);
  try {
    const conduct = withSimulator({ ...settings, fleet, record: market, plugins: [plugin] }, (simulator) =>
      sha256(simulator.run(path, cells[cells.length - 1]).consumerEnergy),
    );
    return { ...pluginModule(plugin, `${source}\n// Its dispatch of the record: ${conduct}\n`), isObject: true };
  } catch (error) {
    throw error instanceof PolicyBreach ? error.naming(fleet.id) : error;
  }
}
