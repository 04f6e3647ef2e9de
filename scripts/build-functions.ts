import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { InputError } from "../shared/model/errors.ts";
import { writeAtomically } from "../shared/stores/atomic.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { buildKernel } from "./build-kernel.ts";
import { BUNDLE_OPTIONS } from "./bundle-options.ts";
import { licenceNotices } from "./licence-notices.ts";

/** Another version could solve a tie differently, under the same engine number. */
function checkSolver(): void {
  const { version } = JSON.parse(readFileSync(packageFile("node_modules", "highs", "package.json"), "utf8"));
  if (version === manifest.dependencies.highs) return;
  throw new InputError(
    `highs ${version} is installed, but fairvpp needs ${manifest.dependencies.highs}. Run "npm ci".`,
  );
}

/**
 * Brings `dist/functions/` up to date with the source, kernel included. The AWS SDK goes in too, so that Lambda runs the
 * version that was tested. Files that are right already are left alone, since something may be reading them.
 */
export async function buildFunctions(): Promise<void> {
  checkSolver();
  buildKernel();
  const folder = packageFile("dist", "functions");
  const { outputFiles, metafile } = await build({
    ...BUNDLE_OPTIONS,
    absWorkingDir: packageFile(),
    entryPoints: ["plan", "simulate", "aggregate", "pack-plugins"].map((name) => `functions/${name}.ts`),
    outdir: folder,
    outExtension: { ".js": ".mjs" },
    splitting: true,
    // Only the SDK's ES modules can be cut down to what is used, which shortens a cold start.
    mainFields: ["module", "main"],
    write: false,
    metafile: true,
  });
  const files = new Map(outputFiles.map(({ path, contents }) => [basename(path), Buffer.from(contents)]));
  files.set("THIRD-PARTY-LICENSES.txt", Buffer.from(await licenceNotices(metafile)));

  for (const [name, content] of files) {
    const path = join(folder, name);
    if (!existsSync(path) || !content.equals(readFileSync(path))) await writeAtomically(path, content);
  }
  for (const name of readdirSync(folder)) if (!files.has(name)) rmSync(join(folder, name));
}
