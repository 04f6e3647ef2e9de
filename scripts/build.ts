import { execFile } from "node:child_process";
import { chmod, rm, writeFile } from "node:fs/promises";
import { promisify } from "node:util";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { buildExplore } from "./build-explore.ts";
import { buildFunctions } from "./build-functions.ts";
import { buildKernel } from "./build-kernel.ts";
import { BUNDLE_OPTIONS } from "./bundle-options.ts";
import { licenceNotices } from "./licence-notices.ts";

async function buildPackage(): Promise<void> {
  // Bundled in chunks so that a command loads a few files, and only the ones that it uses.
  const { metafile } = await build({
    ...BUNDLE_OPTIONS,
    entryPoints: {
      fairvpp: "cli/main.ts",
      index: "shared/index.ts",
      cdk: "infra/index.ts",
      worker: "shared/sweep/thread-worker.ts",
      "estimate-worker": "shared/estimate/model/worker.ts",
    },
    outdir: "dist",
    splitting: true,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    metafile: true,
  });
  await chmod("dist/fairvpp.js", 0o755);
  const inputs = { ...metafile.inputs, ...(await buildExplore()).inputs };
  await writeFile("dist/THIRD-PARTY-LICENSES.txt", await licenceNotices({ ...metafile, inputs }));
}

function buildTypes(): Promise<unknown> {
  return promisify(execFile)(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json"]);
}

buildKernel();
await rm("dist", { recursive: true, force: true });
await Promise.all([buildPackage(), buildFunctions(), buildTypes()]);
