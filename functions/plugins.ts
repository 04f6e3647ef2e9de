import { readFileSync } from "node:fs";
import { PLUGINS_FILE } from "../shared/cloud/deployment.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { importPlugin, type PluginModule } from "../shared/study/plugins.ts";

const packed: Omit<PluginModule, "plugin">[] = JSON.parse(readFileSync(packageFile(PLUGINS_FILE), "utf8"));
let loading: Promise<PluginModule[]> | undefined;

/** The plug-ins that came with this code. No others ever run here: what the bucket holds of one is only a record. */
export function deployedPlugins(): Promise<PluginModule[]> {
  loading ??= Promise.all(packed.map(({ name, source }) => importPlugin(source, `The plug-in "${name}"`)));
  return loading;
}
