import { cpSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { BUNDLE_OPTIONS } from "../scripts/bundle-options.ts";
import { EXAMPLE_FILES } from "../shared/example/init.ts";
import { packageFile } from "../shared/stores/package-files.ts";

export type Step = "plan" | "simulate" | "aggregate";

/** Writes a function's code to a folder. The AWS SDK goes in too, so that Lambda runs the version that was tested. */
export function bundle(step: Step, folder: string): string {
  rmSync(folder, { recursive: true, force: true });
  buildSync({
    ...BUNDLE_OPTIONS,
    entryPoints: [packageFile("functions", `${step}.ts`)],
    outfile: join(folder, "index.mjs"),
  });
  if (step === "plan") {
    // `packageFile` looks for data/ beside the nearest package.json.
    writeFileSync(join(folder, "package.json"), "{}\n");
    for (const name of EXAMPLE_FILES) cpSync(packageFile("data", name), join(folder, "data", name));
  }
  if (step === "simulate") {
    cpSync(join(dirname(createRequire(import.meta.url).resolve("highs")), "highs.wasm"), join(folder, "highs.wasm"));
  }
  return folder;
}
