import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Code } from "aws-cdk-lib/aws-lambda";
import { PLUGINS_FILE } from "../shared/cloud/deployment.ts";
import { InputError } from "../shared/model/errors.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import type { PluginRecord } from "../shared/verdict/results.ts";

/** In a process of its own, because loading a module is asynchronous and a construct is not. */
function packPlugins(files: string[], folder: string): PluginRecord[] {
  const packed = join(folder, PLUGINS_FILE);
  writeFileSync(packed, "[]");
  if (files.length === 0) return [];
  const packer = packageFile("dist", "functions", "pack-plugins.mjs");
  const { status, stderr } = spawnSync(process.execPath, [packer, packed, ...files], { encoding: "utf8" });
  if (status !== 0) throw new InputError(stderr.trim());
  return JSON.parse(readFileSync(packed, "utf8")).map(({ name, sha256 }: PluginRecord) => ({ name, sha256 }));
}

/**
 * The functions' code: the package's build of them, its solver and example, and the user's plug-ins. The CDK copies it
 * when a function takes it, which must be within `use`.
 */
export function withCode<Result>(plugins: string[], use: (code: Code, plugins: PluginRecord[]) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "fairvpp-functions-"));
  try {
    cpSync(packageFile("dist", "functions"), folder, { recursive: true });
    cpSync(createRequire(import.meta.url).resolve("highs/runtime"), join(folder, "highs.wasm"));
    // `packageFile` looks for data/ beside the nearest package.json.
    writeFileSync(join(folder, "package.json"), "{}\n");
    for (const name of ["fleet.csv", "market.csv", "study.yaml"])
      cpSync(packageFile("data", name), join(folder, "data", name));
    return use(Code.fromAsset(folder), packPlugins(plugins, folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
