import { execFileSync } from "node:child_process";
import { chmod, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { buildKernel } from "./build-kernel.ts";
import { BUNDLE_OPTIONS } from "./bundle-options.ts";
import { licenceNotices } from "./licence-notices.ts";

buildKernel();
await rm("dist", { recursive: true, force: true });

// Bundled in chunks so that a command loads a few files, and only the ones that it uses.
const { metafile } = await build({
  ...BUNDLE_OPTIONS,
  entryPoints: {
    fairvpp: "cli/main.ts",
    index: "shared/index.ts",
    worker: "shared/sweep/thread-worker.ts",
    "estimate-worker": "shared/estimate/model/worker.ts",
  },
  outdir: "dist",
  splitting: true,
  external: Object.keys(manifest.dependencies),
  metafile: true,
});
await chmod("dist/fairvpp.js", 0o755);
await writeFile("dist/THIRD-PARTY-LICENSES.txt", await licenceNotices(metafile));
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json"], {
  stdio: "inherit",
});
