/** Policies of the user's own. Only what the user hands over is ever loaded: nothing from a study or a run's folder. */

import { InputError, messageOf } from "../model/errors.ts";
import { FAIR_POLICIES, POLICY_NAMES } from "../policies/list.ts";
import { checkedPlugin, type Plugin } from "../policies/plugin.ts";
import { sha256 } from "../stores/digest.ts";
import { listed } from "../text/words.ts";
import type { PluginRecord } from "../verdict/results.ts";
import { nearestName } from "./spelling.ts";

export interface PluginModule extends PluginRecord {
  /** The whole of its code, which `sha256` is of. */
  source: string;
  plugin: Plugin;
  /** Given as an object, which may hold values that `source` lacks and cannot go to another thread. */
  isObject?: boolean;
}

export function pluginModule(plugin: Plugin, source: string): PluginModule {
  return { name: plugin.name, sha256: sha256(source), source, plugin };
}

/** Runs the text of a module that imports no files. `where` names it in messages. */
export async function importPlugin(source: string, where: string): Promise<PluginModule> {
  const { dataUrl } = await import("./plugin-source.ts");
  const loaded = await import(dataUrl(source)).catch((error: unknown) => {
    const problem = messageOf(error).replace(/data:[\w/]+;base64,[\w+/=]*/g, "…");
    throw new InputError(`${where} cannot be loaded: ${problem}. A plug-in is an ES module in JavaScript.`, {
      cause: error,
    });
  });
  return pluginModule(checkedPlugin(loaded.default, where), source);
}

export async function readPlugin(file: string): Promise<PluginModule> {
  const { selfContained } = await import("./plugin-source.ts");
  return importPlugin(await selfContained(file), file);
}

/** The plug-ins that a study's policies name, in their order. */
export function pluginsNamed(policies: string[], offered: PluginModule[]): PluginModule[] {
  const known = [...POLICY_NAMES, ...offered.map(({ name }) => name)];
  return policies
    .filter((name) => !POLICY_NAMES.some((builtIn) => builtIn === name))
    .map((name) => {
      const found = offered.filter((plugin) => plugin.name === name);
      if (found.some(({ sha256 }) => sha256 !== found[0].sha256)) {
        throw new InputError(`Two plug-ins are both named "${name}". Rename one, or leave it out.`);
      }
      if (found.length > 0) return found[0];
      const nearest = nearestName(name, known);
      throw new InputError(
        `The study's policies name ${JSON.stringify(name)}, which is not ${listed([...FAIR_POLICIES], "or")}, and no plug-in has that name. ` +
          `${nearest.distance <= 2 ? `Did you mean "${nearest.name}"? ` : ""}If it is your own, give its module with --plugin FILE.`,
      );
    });
}

/** Those of `offered` that a run was planned with, told by their content. */
export function pluginsFor<Offered extends PluginRecord>(needed: PluginRecord[] = [], offered: Offered[]): Offered[] {
  return needed.map(({ name, sha256 }) => {
    const found = offered.find((plugin) => plugin.sha256 === sha256);
    if (found) return found;
    const other = offered.some((plugin) => plugin.name === name);
    throw new InputError(
      `The run needs the plug-in "${name}" (${sha256.slice(0, 12)}), and ${other ? "the one here has other code" : "it is not here"}.`,
    );
  });
}
