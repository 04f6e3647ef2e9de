import { isBuiltin } from "node:module";
import { dirname, join, resolve } from "node:path";
import { type ImportSpecifier, ImportType, init, parse } from "es-module-lexer";
import { InputError } from "../model/errors.ts";
import { readInputFile } from "../tables/input-file.ts";

const BUNDLE = 'Bundle it into one file, as with "npx esbuild FILE --bundle --platform=node --format=esm".';

export function dataUrl(source: string, type = "text/javascript"): string {
  return `data:${type};base64,${Buffer.from(source).toString("base64")}`;
}

async function textAt(path: string): Promise<string> {
  return new TextDecoder().decode((await readInputFile(path)).bytes);
}

async function importsOf(source: string): Promise<ImportSpecifier[]> {
  await init;
  try {
    return parse(source)[0].filter(({ t: type }) => type !== ImportType.ImportMeta);
  } catch {
    // Loading the module will say what is wrong with it, and better.
    return [];
  }
}

/**
 * A module's text with the files that it imports written into it as `data:` addresses. That text is all that runs, so
 * its hash changes whenever any of the code does.
 */
export async function selfContained(path: string, importers: string[] = []): Promise<string> {
  if (importers.includes(resolve(path))) throw new InputError(`${path}: its imports go in a circle. ${BUNDLE}`);
  let source = await textAt(path);
  for (const { n: name, s: start, e: end, t: type } of (await importsOf(source)).toReversed()) {
    if (name !== undefined && (isBuiltin(name) || name.startsWith("data:"))) continue;
    if (name === undefined || !/^\.\.?\//.test(name)) {
      throw new InputError(
        `${path} imports ${source.slice(start, end).slice(0, 60)}, whose code cannot be kept with the run. ` +
          `A plug-in may import Node's modules, and its own files by relative path. ${BUNDLE}`,
      );
    }
    const file = join(dirname(path), name);
    const url = file.endsWith(".json")
      ? dataUrl(await textAt(file), "application/json")
      : dataUrl(await selfContained(file, [...importers, resolve(path)]));
    source = source.slice(0, start) + (type === ImportType.Dynamic ? `"${url}"` : url) + source.slice(end);
  }
  return source;
}
