import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { packageFile } from "../../shared/stores/package-files.ts";
import { ACCOUNT, REGION } from "./environment.ts";
import type { Emulator } from "./ministack.ts";

const CDK = createRequire(import.meta.url).resolve("aws-cdk/bin/cdk");

/** Bootstraps the emulator and deploys the stack to it with the CDK's own command. Returns the stack's outputs. */
export async function deploy({ env, folder }: Emulator, signal?: AbortSignal): Promise<Record<string, string>> {
  const cdk = (cwd: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(process.execPath, [CDK, ...args, "--no-notices"], { cwd, env, signal });
  const outputs = join(folder, "outputs.json");
  // Away from cdk.json, so that it does not build the app as well.
  await cdk(folder, "bootstrap", `aws://${ACCOUNT}/${REGION}`);
  await cdk(
    packageFile(),
    "deploy",
    "--require-approval=never",
    `--output=${join(folder, "cdk.out")}`,
    `--outputs-file=${outputs}`,
  );
  return Object.values<Record<string, string>>(JSON.parse(await readFile(outputs, "utf8")))[0];
}
