/** The cloud's commands, and the runs on this machine that their results are held to. */

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format } from "node:util";
import { Command } from "commander";
import { afterAll, vi } from "vitest";
import * as cancel from "../../cli/cancel.ts";
import * as deleteRun from "../../cli/delete.ts";
import * as fetchRun from "../../cli/fetch.ts";
import * as run from "../../cli/run.ts";
import * as runs from "../../cli/runs.ts";
import * as status from "../../cli/status.ts";
import { ACCOUNT, REGION } from "../../scripts/emulator/environment.ts";
import { hasPython } from "../../scripts/python.ts";
import { InputError } from "../../shared/model/errors.ts";
import { grantsOf } from "./iam.ts";
import { lacks, root } from "./needs.ts";

export const lacksPython = () => lacks("Python 3.10 or later, for MiniStack", hasPython());

/** Waits for as long as the test may last. */
export const eventually = (check) => vi.waitFor(check, { timeout: 280_000, interval: 100 });

/** A study of a few shards. Each seed is another run. */
export const smallKeys = (seed = 1) => ({
  seed,
  replications: 3,
  periods: 20,
  policies: ["slack"],
  alpha: 0.8,
  rhoScale: 1,
});
export const asFlags = (keys) =>
  Object.entries(keys).map(([key, value]) => `--set=${key}=${JSON.stringify(value).replace(/^"|"$/g, "")}`);
export const smallStudy = (seed = 1) => asFlags(smallKeys(seed));

/** Gives this process `env` in place of every AWS setting of the user's. */
export function useEnvironment(env) {
  for (const name of Object.keys(process.env).filter((name) => name.startsWith("AWS_"))) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) if (/^(AWS_|HOME$)/.test(name)) vi.stubEnv(name, value);
}

/** Runs a command in this process, one at a time, which spares loading the AWS SDK for each. */
export async function command(...args) {
  const output = { stdout: "", stderr: "" };
  const spies = Object.entries({ log: "stdout", error: "stderr" }).map(([method, stream]) =>
    vi.spyOn(console, method).mockImplementation((...parts) => {
      output[stream] += `${format(...parts)}\n`;
    }),
  );
  const program = new Command().exitOverride();
  for (const { register } of [run, runs, status, cancel, fetchRun, deleteRun]) register(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return { code: process.exitCode ?? 0, ...output };
  } catch (error) {
    return {
      code: error instanceof InputError ? 2 : 1,
      ...output,
      stderr: `${output.stderr}error: ${error.message}\n`,
    };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

const kept = mkdtempSync(join(tmpdir(), "fairvpp-"));
afterAll(() => rmSync(kept, { recursive: true, force: true }));
const localRuns = new Map();

/** A run on this machine, made once for all the tests of a file. Copy its folder before changing it. */
export async function localRun(args = smallStudy()) {
  const folder = localRuns.get(args.join()) ?? join(kept, String(localRuns.size));
  if (!localRuns.has(args.join())) {
    localRuns.set(args.join(), folder);
    const { code, stderr } = await command("run", ...args, "--workers=1", "--out", folder);
    if (code !== 0) throw new Error(stderr);
  }
  return { folder, ...JSON.parse(readFileSync(join(folder, "run.json"), "utf8")) };
}

/** The code blocks of a language in docs/cloud.md. */
export const documented = (language) =>
  [
    ...readFileSync(join(root, "docs/cloud.md"), "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs")),
  ].map(([, text]) => text);

/** What the policy in docs/cloud.md allows the command's user. */
export function documentedGrants(bucket, workflow) {
  const names = { REGION, ACCOUNT, BUCKET: bucket, WORKFLOW: workflow };
  return grantsOf(
    JSON.parse(documented("json")[0].replace(/REGION|ACCOUNT|BUCKET|WORKFLOW/g, (name) => names[name])).Statement,
  );
}
