/** Faults come from outside the product: from the gates before S3, from signals, and from the emulator's settings. */

import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ticketOf } from "../../../shared/cloud/payloads.ts";
import { shardKey } from "../../../shared/sweep/layout.ts";
import { command, eventually, localRun, smallStudy } from "../../support/cloud.ts";
import { scratch } from "../../support/command.ts";
import { s3Error } from "../../support/http.ts";
import { fingerprint } from "../../support/study.ts";
import { reads, STEPS, writes } from "./cloud.ts";

const ALWAYS = Number.POSITIVE_INFINITY;
const refuse = (response) => s3Error(response, 403, "AccessDenied", "the key is under legal hold");
const breakOff = (response) =>
  response.writeHead(200, { "content-length": 1000 }).write("part", () => response.destroy());

export function faultTests(cloud) {
  const failuresOf = async (executionArn) => {
    const { events } = await cloud.sfn.getExecutionHistory({ executionArn });
    return events.flatMap(({ taskFailedEventDetails }) => taskFailedEventDetails?.cause ?? []).join("\n");
  };
  const allButShard = (shard) => new RegExp(`^(run.json|inputs|shards/(?!0*${shard}\\.))`);

  /** The emulator runs each function as a child process, in a folder named for it. */
  function killWorker() {
    const children = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
      .split("\n")
      .map((line) => line.trim().split(/\s+/))
      .filter(([, parent]) => Number(parent) === cloud.emulator.pid);
    const [pid] = children.find((args) => args.join().includes(cloud.functionOf("simulate").FunctionName));
    process.kill(Number(pid), "SIGKILL");
  }

  test("a run gets over a worker that dies, one that S3 throttles for longer than the SDK tries, and half an aggregation", async () => {
    cloud.inject("simulate", writes(shardKey(0)), 1, killWorker);
    cloud.inject("simulate", writes(shardKey(1)), 3, (response) =>
      s3Error(response, 503, "SlowDown", "Reduce your request rate."),
    );
    cloud.inject("aggregate", writes("consumers.parquet"), 1, refuse);
    await cloud.expectSameAsLocal();
    const failures = await failuresOf(await cloud.latest());
    for (const cause of ["Worker process died", "Reduce your request rate", "legal hold"])
      expect(failures).toContain(cause);
  });

  test("a worker that times out is retried", async () => {
    const local = await localRun();
    await cloud.upload(local, allButShard(1));
    const allow = (Timeout) => cloud.lambda("PUT", "simulate", "configuration", { Timeout });
    await allow(2);
    onTestFinished(() => allow(900));
    cloud.inject("simulate", writes(shardKey(1)), 1, () => "never answer");
    const execution = await cloud.begin({ run: local.id });
    await eventually(async () => expect(await failuresOf(execution)).toContain("Task timed out"));
    await allow(900);
    expect((await cloud.ended(execution)).status).toBe("SUCCEEDED");
    expect(await cloud.store(`runs/${local.id}/`).get("summary.csv")).toEqual(
      readFileSync(join(local.folder, "summary.csv")),
    );
  });

  test("a worker that Lambda throttles is retried hundreds of times", async () => {
    const local = await localRun();
    await cloud.upload(local, allButShard(0));
    // The emulator can throttle a task always or never, so this counts the tries.
    const busy = await cloud.mock({
      Simulate: { Throw: { Error: "Lambda.TooManyRequestsException", Cause: "Rate Exceeded." } },
    });
    const { status, error, tries } = await cloud.execute({ run: local.id }, busy);
    expect({ status, error }).toEqual({ status: "FAILED", error: "Lambda.TooManyRequestsException" });
    expect(tries).toBeGreaterThan(400);
    expect((await command("status", local.id)).stdout).toContain("Lambda kept throttling it");
  });

  test("a shard delivered twice changes nothing, and a damaged one is simulated again", async () => {
    const { id, folder } = await localRun();
    await cloud.upload({ id, folder });
    const before = cloud.gates.simulate.calls.length;
    await cloud.lambda("POST", "simulate", "invocations", { ticket: ticketOf(id, 1) });
    expect(cloud.gates.simulate.calls.slice(before).filter(writes(""))).toHaveLength(1);
    expect(await cloud.store(`runs/${id}/`).get(shardKey(1))).toEqual(readFileSync(join(folder, shardKey(1))));

    await cloud.store(`runs/${id}/`).put(shardKey(0), "not Parquet");
    expect((await cloud.expectSameAsLocal()).stdout).toContain("1 shard simulated");
  });

  test("a shard that always fails ends the run with its cause, and running again does that shard alone", async () => {
    cloud.inject("simulate", writes(shardKey(1)), ALWAYS, refuse);
    const folder = scratch();
    const failed = await command("run", ...smallStudy(), "--cloud", "--out", folder);
    expect(failed).toMatchObject({ code: 1, stdout: "" });
    const [, id] = failed.stderr.match(
      /^error: Run (\w+) failed: Cannot write .*00001.parquet: the key is under legal hold\./m,
    );
    expect(await cloud.store(`runs/${id}/`).list("")).toEqual(["run.json"]);
    expect(await command("status", id)).toMatchObject({ code: 1, stdout: expect.stringContaining("legal hold") });
    expect(await command("fetch", id, "--out", folder)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("legal hold"),
    });
    expect(fingerprint(folder)).toEqual({});

    cloud.gates.simulate.fault = undefined;
    const before = cloud.gates.simulate.calls.length;
    const { stdout, stderr, shards } = await cloud.expectSameAsLocal();
    expect(stderr).toContain(`Resuming: ${shards - 1} of ${shards} shards are done.`);
    expect(stdout).toContain("1 shard simulated");
    const written = cloud.gates.simulate.calls.slice(before).filter(writes(""));
    expect(written.map(({ resource }) => resource.split("/").at(-1))).toEqual(["00001.parquet"]);
    expect(await command("status", id)).toMatchObject({ code: 0, stdout: expect.stringContaining("has finished") });
  });

  test("a shard that is lost after its worker succeeded leaves no bands", async () => {
    cloud.inject("simulate", writes(shardKey(2)), 1, (response) => response.end());
    const { code, stderr } = await command("run", ...smallStudy(), "--cloud", "--out", scratch());
    const [, id] = stderr.match(
      /Run (\w+) failed: shards\/00002.parquet in .* is missing or damaged, so nothing was summarised/,
    );
    expect([code, await cloud.store(`runs/${id}/`).list("")]).toEqual([1, ["run.json"]]);
  });

  test("two studies at once, and one of them twice at once, do not disturb each other", async () => {
    const locals = [await localRun(), await localRun(smallStudy(2))];
    for (const local of locals) await cloud.upload(local, /^(run.json|inputs)/);
    // No shard is written until all three have planned, so they are sure to overlap.
    const before = cloud.gates.plan.calls.length;
    const planned = () => cloud.gates.plan.calls.slice(before).filter(writes("inputs/study.yaml"));
    cloud.gates.simulate.fault = () => eventually(() => void expect(planned()).toHaveLength(3));
    const runs = [...locals, locals[0]].map(({ id }) => id);
    const executions = await Promise.all(runs.map((run) => cloud.execute({ run })));
    expect(executions.map(({ output }) => output.run)).toEqual(runs);

    for (const local of locals) {
      const folder = scratch();
      expect(await command("fetch", local.id, "--out", folder)).toMatchObject({ code: 0 });
      expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
    }
  });

  test("a body that breaks off is asked for again; a download that keeps breaking names the fetch that gets the rest", async () => {
    const [local, parent] = [await localRun(), scratch()];
    const folder = join(parent, "Bob's results");
    for (const party of [...STEPS, "user"]) cloud.inject(party, reads("run.json"), 1, breakOff);
    cloud.inject("user", reads("summary.csv"), ALWAYS, breakOff);
    const { code, stderr } = await command("run", ...smallStudy(), "--cloud", "--out", folder);
    expect(await failuresOf(await cloud.latest())).toBe("");
    expect(stderr).toMatch(/^error: Cannot read .*summary.csv: the transfer broke off/m);
    expect(stderr).toContain(`To get the rest: fairvpp fetch ${local.id} --out '${parent}/Bob'\\''s results'\n`);
    expect([code, readdirSync(parent)]).toEqual([1, [`.fairvpp-partial-${local.id}`]]);

    cloud.gates.user.fault = undefined;
    const before = cloud.gates.user.calls.length;
    expect(await command("fetch", local.id, "--out", folder)).toMatchObject({ code: 0 });
    expect(
      cloud.gates.user.calls
        .slice(before)
        .filter(reads(""))
        .map(({ resource }) => resource.split("/").at(-1)),
    ).toEqual(["run.json", "summary.csv"]);
    expect([fingerprint(folder), readdirSync(parent)]).toEqual([fingerprint(local.folder), ["Bob's results"]]);
  });

  test("Ctrl-C during a download leaves the folder as it was, even with --overwrite", async () => {
    const [local, other, folder] = [await localRun(), await localRun(smallStudy(2)), scratch()];
    await cloud.upload(local);
    cpSync(other.folder, folder, { recursive: true });
    cloud.inject("user", reads("summary.csv"), 1, () => "never answer");
    const { child, output, done } = cloud.spawn("fetch", local.id, "--out", folder, "--overwrite");
    await eventually(() => expect(output.stderr).toContain("Downloading"));
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining(`fairvpp fetch ${local.id}`) });
    expect(fingerprint(folder)).toEqual(fingerprint(other.folder));
  });

  test("losing the connection while following says that the run was not stopped", async () => {
    cloud.inject(
      "user",
      ({ action }) => action === "states:DescribeExecution",
      ALWAYS,
      (response) => response.destroy(),
    );
    const { code, stderr } = await command("run", ...smallStudy(), "--cloud", "--out", scratch());
    expect(stderr).toMatch(
      /error: Cannot reach .* The run was not stopped; "fairvpp status \w+" says how it is doing\.\n$/,
    );
    expect([code, (await cloud.ended(await cloud.latest())).status]).toEqual([1, "SUCCEEDED"]);
  });
}
