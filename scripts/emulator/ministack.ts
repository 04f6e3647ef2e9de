import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RunError } from "../../shared/model/errors.ts";
import { pythonWith } from "../python.ts";
import { sealedEnvironment } from "./environment.ts";

/** When its input closes, as it does however we end, MiniStack ends its own process group, functions and all. */
const LAUNCHER = `
import os, signal, threading
from ministack.app import main
threading.Thread(target=lambda: (os.read(0, 1), os.killpg(0, signal.SIGKILL)), daemon=True).start()
main()
`;

export interface Emulator {
  endpoint: string;
  /** For every process that is to use it. */
  env: Record<string, string>;
  /** Scratch space, removed by `stop`. */
  folder: string;
  pid: number;
  stop(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts MiniStack on a free port of this machine. `settings` are its own environment variables. */
export async function startEmulator(settings: Record<string, string> = {}): Promise<Emulator> {
  const python = pythonWith("ministack");
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const folder = mkdtempSync(join(tmpdir(), "fairvpp-emulator-"));
  const env = sealedEnvironment(endpoint, folder);
  const log = join(folder, "ministack.log");
  const output = openSync(log, "w");
  const child = spawn(python, ["-c", LAUNCHER], {
    cwd: folder,
    detached: true,
    stdio: ["pipe", output, output],
    env: {
      ...env,
      BIND_HOST: "127.0.0.1",
      GATEWAY_PORT: String(port),
      IOT_MTLS_ENABLED: "0",
      SFTP_ENABLED: "0",
      // It would otherwise look for containers of its own to remove.
      DOCKER_HOST: `unix://${join(folder, "no-docker")}`,
      ...settings,
    },
  });
  closeSync(output);
  const ended = once(child, "exit");
  const stop = async (): Promise<void> => {
    child.stdin?.destroy();
    await ended;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };

  while (child.exitCode === null && child.signalCode === null) {
    const health = await fetch(`${endpoint}/_ministack/health`).then(
      (response) => response.text(),
      () => undefined,
    );
    if (health) return { endpoint, env, folder, pid: child.pid as number, stop };
    await sleep(100);
  }
  const reason = readFileSync(log, "utf8");
  await stop();
  throw new RunError(`MiniStack did not start:\n${reason}`);
}
