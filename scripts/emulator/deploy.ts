import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { RunError } from "../../shared/model/errors.ts";
import { packageFile } from "../../shared/stores/package-files.ts";
import type { Emulator } from "./ministack.ts";

const CDK = dirname(createRequire(import.meta.url).resolve("aws-cdk/package.json"));

/** Makes the stack that `cdk bootstrap` would, from its template, without the seconds that the command takes. */
export async function bootstrap({ endpoint }: Emulator): Promise<void> {
  const call = async (Action: string, more = {}): Promise<string> => {
    const body = new URLSearchParams({ Action, Version: "2010-05-15", StackName: "CDKToolkit", ...more });
    return (await fetch(endpoint, { method: "POST", body })).text();
  };
  const TemplateBody = await readFile(join(CDK, "lib/api/bootstrap/bootstrap-template.yaml"), "utf8");
  await call("CreateStack", { TemplateBody, "Capabilities.member.1": "CAPABILITY_NAMED_IAM" });
  for (;;) {
    const answer = await call("DescribeStacks");
    if (answer.includes("CREATE_COMPLETE")) return;
    if (!answer.includes("CREATE_IN_PROGRESS")) throw new RunError(`The emulator could not be bootstrapped: ${answer}`);
    await sleep(100);
  }
}

/** Deploys a project's CDK app, by default this clone's, with the CDK's own command. Returns its stack's outputs. */
export async function deploy(
  { env, folder }: Emulator,
  { project = packageFile(), signal }: { project?: string; signal?: AbortSignal } = {},
): Promise<Record<string, string>> {
  const outputs = join(folder, "outputs.json");
  const flags = ["--no-notices", "--require-approval=never", "--method=direct", `--output=${join(folder, "cdk.out")}`];
  const command = [join(CDK, "bin/cdk"), "deploy", ...flags, `--outputs-file=${outputs}`];
  await promisify(execFile)(process.execPath, command, { cwd: project, env, signal });
  return Object.values<Record<string, string>>(JSON.parse(await readFile(outputs, "utf8")))[0];
}
