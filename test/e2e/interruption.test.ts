import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { runStudy } from "../../shared/index.ts";
import { bin, fairvpp, scratch, start } from "../support/command.ts";
import { fingerprint } from "../support/study.ts";

/** Little work, in a shard of each kind. */
const SET = ["replications=20", "policies=slack", "alpha=0.5", "rhoScale=0", "oracle=true", "periods=100"];
const command = (out) => ["run", ...SET.flatMap((key) => ["--set", key]), "--workers", "2", "--out", out];
const runHere = (out, onProgress) => runStudy(undefined, { out, set: SET, workers: 1, onProgress });
let uninterrupted;

beforeAll(async () => {
  const out = mkdtempSync(join(tmpdir(), "fairvpp-"));
  await runHere(out);
  uninterrupted = fingerprint(out);
  rmSync(out, { recursive: true });
});

/** Runs the command with `fault` loaded before it in every thread, so that the product needs no hook for it. */
function runWith(fault, out, flags = []) {
  const preload = join(scratch(), "fault.cjs");
  writeFileSync(
    preload,
    `const fs = require("node:fs/promises");
     const { isMainThread } = require("node:worker_threads");
     /** Calls \`act\` when the file ending in \`name\` is written, but not yet in place. */
     function beforePlacing(name, act) {
       const { rename } = fs;
       fs.rename = async (from, to) => (to.endsWith(name) && (await act()), rename(from, to));
       require("node:module").syncBuiltinESMExports();
     }
     const signal = (name) => () => (process.kill(process.pid, name), new Promise(() => setInterval(() => {}, 1000)));
     ${fault}`,
  );
  return fairvpp([...command(out), ...flags], {
    env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
  });
}

async function expectToResume(out, resume = runHere) {
  expect(existsSync(join(out, "summary.csv"))).toBe(false);
  const resumed = await resume(out);
  expect(fingerprint(out)).toEqual(uninterrupted);
  return resumed;
}

describe("the same command resumes to the same bytes", () => {
  it.each(["run.json", "fleet.parquet", "00000.parquet", "00004.parquet", "periods.parquet", "summary.csv"])(
    "after kill -9 while %s is being written",
    async (name) => {
      const out = scratch();
      expect((await runWith(`beforePlacing("${name}", signal("SIGKILL"))`, out)).signal).toBe("SIGKILL");
      expect(readdirSync(out, { recursive: true }).some((file) => file.endsWith(".tmp"))).toBe(true);
      await expectToResume(out);
    },
  );

  it("after Ctrl-C, which says so", async () => {
    const out = scratch();
    const { signal, stderr } = await runWith('beforePlacing("00004.parquet", signal("SIGINT"))', out);
    expect([signal, stderr]).toEqual(["SIGINT", expect.stringContaining("the same command resumes")]);
    expect((await expectToResume(out, () => fairvpp(command(out)))).stderr).toMatch(
      /Resuming: \d+ of \d+ shards are done/,
    );
  });

  it("after a shard was truncated, redoing that one alone", async () => {
    const out = scratch();
    await runHere(out);
    truncateSync(join(out, "shards/00003.parquet"), 2000);
    rmSync(join(out, "summary.csv"));
    const left = [];
    await expectToResume(out, () => runHere(out, ({ shards, shardsDone }) => left.push(shards - shardsDone)));
    expect(left).toEqual([1, 0]);
  });

  const noSpace = 'async () => { throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" }); }';
  it.each([
    ["a worker exits", 'if (!isMainThread) beforePlacing(".parquet", () => process.exit(3))', "A worker crashed"],
    [
      "a worker throws outside its job",
      'if (!isMainThread) beforePlacing(".parquet", () => new Promise(() => setImmediate(() => { throw new Error("lost"); })))',
      "A worker crashed: lost",
    ],
    ["no worker can start", 'if (!isMainThread) throw new Error("broken")', "A worker crashed"],
    ["the disk fills during a shard", `beforePlacing("00004.parquet", ${noSpace})`, "the disk is full"],
    ["the disk fills during the summary", `beforePlacing("summary.csv", ${noSpace})`, "the disk is full"],
  ])("after %s, which exits 1 with a message", async (_, fault, message) => {
    const out = scratch();
    const { code, stdout, stderr } = await runWith(fault, out);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    await expectToResume(out);
  });

  it("after the system refused a file part of the way through", async () => {
    const out = scratch();
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 60; exec "$@"', "sh", process.execPath, bin, ...command(out)];
    const { code, stderr } = await start("sh", limited).done;
    expect([code, stderr]).toEqual([1, expect.stringContaining("error: Cannot write")]);
    await expectToResume(out);
  });
});

it("the same run started twice at once in one folder finishes both times", async () => {
  const out = join(scratch(), "out");
  mkdirSync(out);
  const results = await Promise.all([fairvpp(command(out)), fairvpp(command(out))]);
  expect(results.map(({ code }) => code)).toEqual([0, 0]);
  expect(fingerprint(out)).toEqual(uninterrupted);
});

it.each(["00004.parquet", "trajectories.parquet"])(
  "a run that is overwritten just after %s fails, and leaves the new one whole",
  async (name) => {
    const [out, alone] = [scratch(), scratch()];
    const other = (folder) => [...command(folder), "--set", "replications=1", "--workers", "1", "--overwrite"];
    const fault = `
    const { rename } = fs;
    fs.rename = async (from, to) => {
      await rename(from, to);
      if (!to.endsWith("${name}")) return;
      require("node:child_process").execFileSync(process.execPath, ${JSON.stringify([bin, ...other(out)])}, { env: {}, stdio: "ignore" });
    };
    require("node:module").syncBuiltinESMExports();`;
    const { code, stderr } = await runWith(fault, out, ["--workers", "1"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("was replaced or removed")]);
    await runStudy(undefined, { out: alone, set: [...SET, "replications=1"], workers: 1 });
    expect(fingerprint(out)).toEqual(fingerprint(alone));
  },
);

it("shows a bar on a terminal in place of lines", async () => {
  const terminal = "Object.assign(process.stderr, { isTTY: true, columns: 80 });";
  const { stderr } = await runWith(terminal, scratch());
  expect(stderr).toMatch(/Simulating [=-]{24} \d+%, .* left/);
  expect(stderr).not.toMatch(/^Simulating \d+%/m);
});
