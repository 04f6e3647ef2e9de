import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Metafile } from "esbuild";
import { packageFile } from "../shared/stores/package-files.ts";

/** The licence of every library in a bundle; libraries with the same text share one copy. */
export async function licenceNotices(metafile: Metafile): Promise<string> {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const libraries = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort().map((folder) => packageFile(folder))) {
    const { name, license } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file ? await readFile(join(folder, file), "utf8") : `Licence: ${license}`;
    libraries.set(text, [...(libraries.get(text) ?? []), name]);
  }
  return [...libraries]
    .map(([text, names]) => `${names.join(", ")}\n\n${text.trim()}\n`)
    .join(`\n${"-".repeat(80)}\n\n`);
}
