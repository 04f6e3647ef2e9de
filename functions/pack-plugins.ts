/** Run at deployment, as `node pack-plugins.mjs OUT FILE...`: checks the user's plug-ins and writes their text to OUT. */

import { writeFileSync } from "node:fs";
import { messageOf } from "../shared/model/errors.ts";
import { type PluginModule, pluginsNamed, readPlugin } from "../shared/study/plugins.ts";

const [out, ...files] = process.argv.slice(2);
try {
  const offered: PluginModule[] = [];
  for (const file of files) offered.push(await readPlugin(file));
  const plugins = pluginsNamed([...new Set(offered.map(({ name }) => name))], offered);
  writeFileSync(out, JSON.stringify(plugins, ["name", "sha256", "source"]));
  // Whatever a plug-in has left waiting must not hold up the deployment.
  process.exit(0);
} catch (error) {
  console.error(messageOf(error));
  process.exit(2);
}
