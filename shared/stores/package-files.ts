import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A path inside the package, whether this code runs from the source or from a bundle. */
export function packageFile(...parts: string[]): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}

/** The bundled, synthetic study. */
export function exampleStudyFile(): string {
  return packageFile("data", "study.yaml");
}
