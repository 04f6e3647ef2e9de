/** Runs a study through the real stack on MiniStack. The arguments are those of `fairvpp run`. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { messageOf } from "../shared/model/errors.ts";
import { packageFile } from "../shared/stores/package-files.ts";
import { bootstrap, deploy } from "./emulator/deploy.ts";
import { type Emulator, startEmulator } from "./emulator/ministack.ts";

const interrupted = new AbortController();
const { signal } = interrupted;
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => interrupted.abort());

async function runStudy({ env }: Emulator, args: string[], stdout: "inherit" | "ignore"): Promise<number> {
  const command = [packageFile("dist", "fairvpp.js"), "run", ...args, "--cloud", "--yes"];
  // npm runs scripts in the package's folder, but the user's paths are relative to where they typed.
  const options = { cwd: process.env.INIT_CWD, env, signal };
  const [code] = await once(
    spawn(process.execPath, command, { ...options, stdio: ["ignore", stdout, "inherit"] }),
    "exit",
  );
  return code ?? 1;
}

async function runOnEmulator(args: string[]): Promise<number> {
  if (args.includes("--detach")) throw new Error("--detach would lose the run: the emulator stops when this ends.");
  const emulator = await startEmulator();
  try {
    if (args.some((arg) => ["--dry-run", "--help", "-h"].includes(arg)))
      return await runStudy(emulator, args, "inherit");
    // A mistake in the study should not have to wait for the deployment.
    const check = await runStudy(emulator, [...args, "--dry-run"], "ignore");
    if (check !== 0) return check;
    console.error(
      `Deploying the stack to MiniStack at ${emulator.endpoint}. Nothing reaches AWS, and nothing is billed.`,
    );
    await bootstrap(emulator);
    await deploy(emulator, { signal });
    return await runStudy(emulator, args, "inherit");
  } finally {
    await emulator.stop();
  }
}

try {
  process.exitCode = await runOnEmulator(process.argv.slice(2));
} catch (error) {
  console.error(
    signal.aborted ? "Interrupted. The emulator has stopped, and its run with it." : `error: ${messageOf(error)}`,
  );
  process.exitCode = signal.aborted ? 130 : 1;
}
