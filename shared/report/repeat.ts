import { storedSettings } from "../model/settings.ts";
import { folded, html, type Markup, table } from "../page/html.ts";
import { counted, formatCount } from "../text/numbers.ts";
import type { View } from "./view.ts";

const MOST_LISTED = 21;

function spelled(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (!Array.isArray(value)) {
    return Object.entries(value)
      .map(([key, own]) => `${key}: ${spelled(own)}`)
      .join("; ");
  }
  if (value.length > MOST_LISTED) return `${formatCount(value.length)} values from ${value[0]} to ${value.at(-1)}`;
  return value.join(", ") || "none";
}

export function repeatSection({ id, versions, inputs, settings, plugins = [] }: View): Markup {
  const files = Object.entries(inputs).map(([name, { file, rows, synthetic, sha256 }]) => {
    return [name, html`${file}, ${counted(rows, "row")}${synthetic && ", synthetic"}<br><code>${sha256}</code>`];
  });
  const modules = plugins.map(({ name, sha256 }) => [`policy ${name}`, html`<code>${sha256}</code>`]);
  const keys = Object.entries(storedSettings(settings))
    .filter(([key, value]) => value !== undefined && !(key in inputs))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, value]) => [key, spelled(value)]);
  return html`<section id="repeat"><h2>Repeat this run</h2>
<p>Run <code>${id}</code> was made by fairvpp ${versions.fairvpp}, engine ${versions.engine}. Its folder holds a copy of the inputs
and of every setting, so this command, given in that folder, gives the same numbers:</p>
<pre>fairvpp run inputs/study.yaml${plugins.map(({ name }) => ` --plugin inputs/plugin-${name}.mjs`)}</pre>
${folded("Inputs and settings", html`<div class="settings">${table(["Setting", "Value"], [...files, ...modules, ...keys], 2)}</div>`)}</section>\n`;
}
