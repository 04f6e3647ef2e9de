import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ticketOf } from "../../shared/cloud/payloads.ts";
import { shardKey } from "../../shared/sweep/layout.ts";
import { type Cloud, eventually, lacksPython, runLocally, smallStudy, startCloud } from "../support/cloud.ts";
import { scratch } from "../support/command.ts";
import { s3Error } from "../support/http.ts";
import { fingerprint } from "../support/study.ts";

/** Faults come from outside the product: from the gates before S3, from signals, and from the emulator's settings. */
describe.skipIf(lacksPython())("faults in the cloud", () => {
  let cloud: Cloud;
  beforeAll(async () => {
    cloud = await startCloud();
  });
  afterAll(() => cloud?.stop());
  afterEach(() => {
    for (const gate of Object.values(cloud.gates)) gate.fault = undefined;
  });

  const writes = (key) => (call) => call.action === "s3:PutObject" && call.resource.endsWith(key);
  const reads = (key) => (call) => call.action === "s3:GetObject" && call.resource.endsWith(key);
  const refuse = (response) => s3Error(response, 403, "AccessDenied", "the key is under legal hold");
  const failuresOf = async (id) => {
    const { executionArn } = (await cloud.executions()).find(({ name }) => name.startsWith(id));
    const { events } = await cloud.ended(executionArn);
    return events.flatMap(({ taskFailedEventDetails }) => taskFailedEventDetails?.cause ?? []).join("\n");
  };

  /** Answers the first `times` matching calls of a party with `harm`. */
  function inject(party, matches, times, harm) {
    let left = times;
    cloud.gates[party].fault = (call, response) => {
      if (!matches(call) || left-- <= 0) return false;
      harm(response);
      return true;
    };
  }

  async function expectRightResults(seed) {
    const folder = scratch();
    const [local, result] = await Promise.all([
      runLocally(smallStudy(seed)),
      cloud.command("run", ...smallStudy(seed), "--cloud", "--out", folder),
    ]);
    expect(result).toMatchObject({ code: 0 });
    expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
    return { ...result, ...local };
  }

  /** The emulator runs each function as a child process, in a folder named for it. */
  function killWorker() {
    const processes = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" }).split("\n");
    const [pid] = processes
      .map((line) => line.trim().split(/\s+/))
      .find(
        ([, parent, ...args]) =>
          Number(parent) === cloud.emulator.pid && args.join().includes(cloud.functionOf("simulate").FunctionName),
      );
    process.kill(Number(pid), "SIGKILL");
  }

  test("a worker that dies is retried", async () => {
    inject("simulate", writes(shardKey(1)), 1, killWorker);
    expect(await failuresOf((await expectRightResults(1)).id)).toContain("Worker process died");
  });

  test("a worker that times out is retried", async () => {
    // A healthy shard of this study needs a hundredth of that.
    await cloud.lambda("PUT", "simulate", "configuration", { Timeout: 15 });
    onTestFinished(() => cloud.lambda("PUT", "simulate", "configuration", { Timeout: 900 }));
    inject("simulate", writes(shardKey(1)), 1, () => "never answer");
    expect(await failuresOf((await expectRightResults(2)).id)).toContain("Task timed out");
  });

  test("a worker that S3 throttles for longer than the SDK tries is retried", async () => {
    inject("simulate", writes(shardKey(1)), 4, (response) =>
      s3Error(response, 503, "SlowDown", "Reduce your request rate."),
    );
    expect(await failuresOf((await expectRightResults(3)).id)).toContain("Reduce your request rate");
  });

  test("a worker that Lambda throttles is retried hundreds of times", async () => {
    const { id } = await expectRightResults(4);
    await cloud.bucket.client.send(
      new DeleteObjectCommand({ Bucket: cloud.bucket.name, Key: `runs/${id}/${shardKey(0)}` }),
    );
    // The emulator can throttle a task always or never, so this counts the tries.
    await cloud.api("POST", "/_ministack/config", {
      "stepfunctions._sfn_mock_config": {
        StateMachines: { [cloud.workflow]: { TestCases: { busy: { Simulate: "throttle" } } } },
        MockedResponses: {
          throttle: { 0: { Throw: { Error: "Lambda.TooManyRequestsException", Cause: "Rate Exceeded." } } },
        },
      },
    });
    const { status, error, tries } = await cloud.execute({ run: id }, "#busy");
    expect({ status, error }).toEqual({ status: "FAILED", error: "Lambda.TooManyRequestsException" });
    expect(tries).toBeGreaterThan(400);
  });

  test("a shard delivered twice changes nothing", async () => {
    const { id, folder } = await expectRightResults(5);
    const before = cloud.gates.simulate.calls.length;
    await cloud.lambda("POST", "simulate", "invocations", { ticket: ticketOf(id, 1) });
    expect(cloud.gates.simulate.calls.slice(before).filter(({ action }) => action === "s3:PutObject")).toHaveLength(1);
    expect(Buffer.from(await cloud.store(`runs/${id}/`).get(shardKey(1)))).toEqual(
      readFileSync(join(folder, shardKey(1))),
    );
  });

  test("a shard that always fails ends the run with its cause, and running again does that shard alone", async () => {
    inject("simulate", writes(shardKey(1)), Number.POSITIVE_INFINITY, refuse);
    const folder = scratch();
    const failed = await cloud.command("run", ...smallStudy(6), "--cloud", "--out", folder);
    expect(failed).toMatchObject({ code: 1, stdout: "" });
    const [, id] = failed.stderr.match(
      /^error: Run (\w+) failed: Cannot write .*00001.parquet: the key is under legal hold\./m,
    );
    expect(await cloud.store(`runs/${id}/`).list("")).toEqual(["run.json"]);
    expect(await cloud.command("status", id)).toMatchObject({ code: 1, stdout: expect.stringContaining("legal hold") });
    expect(await cloud.command("fetch", id, "--out", folder)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("legal hold"),
    });
    expect(fingerprint(folder)).toEqual({});

    cloud.gates.simulate.fault = undefined;
    const before = cloud.gates.simulate.calls.length;
    const { stdout, stderr, shards } = await expectRightResults(6);
    expect(stderr).toContain(`Resuming: ${shards - 1} of ${shards} shards are done.`);
    expect(stdout).toContain("1 shard simulated");
    const written = cloud.gates.simulate.calls.slice(before).filter(({ action }) => action === "s3:PutObject");
    expect(written.map(({ resource }) => resource.split("/").at(-1))).toEqual(["00001.parquet"]);
    expect(await cloud.command("status", id)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("has finished"),
    });
  });

  test("a shard that is lost after its worker succeeded leaves no bands", async () => {
    inject("simulate", writes(shardKey(2)), 1, (response) => response.end());
    const { code, stderr } = await cloud.command("run", ...smallStudy(7), "--cloud", "--out", scratch());
    const [, id] = stderr.match(
      /Run (\w+) failed: shards\/00002.parquet in .* is missing or damaged, so nothing was summarised/,
    );
    expect(code).toBe(1);
    expect(await cloud.store(`runs/${id}/`).list("")).toEqual(["run.json"]);
  });

  test("a damaged shard is simulated again", async () => {
    const { id } = await expectRightResults(8);
    await cloud.store(`runs/${id}/`).put(shardKey(0), "not Parquet");
    expect((await expectRightResults(8)).stdout).toContain("1 shard simulated");
  });

  test("an aggregation that fails halfway is retried", async () => {
    inject("aggregate", writes("consumers.parquet"), 1, refuse);
    expect(await failuresOf((await expectRightResults(9)).id)).toContain("legal hold");
  });

  test("two studies at once, and one of them twice at once, do not disturb each other", async () => {
    const locals = await Promise.all([10, 11].map((seed) => runLocally(smallStudy(seed))));
    for (const { id, folder } of locals) {
      for (const key of ["run.json", "inputs/fleet.parquet", "inputs/market.parquet"])
        await cloud.store(`runs/${id}/`).put(key, readFileSync(join(folder, key)));
    }
    // No shard is written until all three have planned, so they are sure to overlap.
    const planned = () => locals.flatMap(({ id }) => cloud.gates.plan.calls.filter(writes(`${id}/inputs/study.yaml`)));
    cloud.gates.simulate.fault = () => eventually(() => void expect(planned()).toHaveLength(3));
    const runs = [locals[0], locals[1], locals[0]];
    const executions = await Promise.all(runs.map(({ id }) => cloud.execute({ run: id })));
    expect(executions.map(({ output }) => output.run)).toEqual(runs.map(({ id }) => id));

    for (const local of locals) {
      const folder = scratch();
      expect(await cloud.command("fetch", local.id, "--out", folder)).toMatchObject({ code: 0 });
      expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
    }
  });

  test("Ctrl-C during a download leaves the folder as it was, even with --overwrite", async () => {
    const { id } = await expectRightResults(12);
    const { folder } = await runLocally(smallStudy(13));
    const before = fingerprint(folder);
    inject("user", reads("summary.csv"), 1, () => "never answer");
    const { child, output, done } = cloud.startCommand("fetch", id, "--out", folder, "--overwrite");
    await eventually(() => expect(output.stderr).toContain("Downloading"));
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining(`fairvpp fetch ${id}`) });
    expect(fingerprint(folder)).toEqual(before);
  });

  test("losing the connection while following says that the run was not stopped", async () => {
    inject(
      "user",
      ({ action }) => action === "states:DescribeExecution",
      Number.POSITIVE_INFINITY,
      (response) => response.destroy(),
    );
    const { code, stderr } = await cloud.command("run", ...smallStudy(14), "--cloud", "--out", scratch());
    expect(stderr).toMatch(
      /error: Cannot reach .* The run was not stopped; "fairvpp status \w+" says how it is doing\.\n$/,
    );
    expect(code).toBe(1);
  });

  test("results that have expired are not reported as there", async () => {
    const { id } = await expectRightResults(15);
    await cloud.bucket.client.send(
      new DeleteObjectCommand({ Bucket: cloud.bucket.name, Key: `runs/${id}/summary.csv` }),
    );
    expect((await cloud.command("status", id)).stdout).toContain("has no results");
  });
});
