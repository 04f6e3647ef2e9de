import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readRun } from "../../shared/api/read-run.ts";
import { s3Store } from "../../shared/stores/s3.ts";
import { MOST_SHARDS } from "../../shared/sweep/shards.ts";
import { type Cloud, eventually, lacksPython, runLocally, smallStudy, startCloud } from "../support/cloud.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { covers } from "../support/iam.ts";
import { lacksReference, reference, root } from "../support/needs.ts";
import { keysForMostShards } from "../support/sizes.ts";
import { fingerprint } from "../support/study.ts";

describe.skipIf(lacksPython())("the stack on MiniStack, with each party held to its IAM policy", () => {
  let cloud: Cloud;
  beforeAll(async () => {
    cloud = await startCloud();
    for (const name of ["fleet.csv", "market.csv"])
      await cloud.store("mine/").put(name, readFileSync(join(root, "data", name)));
  });
  afterAll(() => cloud?.stop());

  const address = (key) => `s3://${cloud.bucket.name}/${key}`;
  const study = (keys) => ({
    study: { fleet: address("mine/fleet.csv"), market: address("mine/market.csv"), currency: "NOK", ...keys },
  });
  const summaryOf = async (run) => Buffer.from(await cloud.store(`runs/${run}/`).get("summary.csv"));
  const localSummary = ({ folder }) => readFileSync(join(folder, "summary.csv"));

  async function expectSameAsLocal(args) {
    const folder = join(scratch(), "from the cloud");
    const [local, result] = await Promise.all([
      runLocally(args),
      cloud.command("run", ...args, "--cloud", "--out", folder),
    ]);
    expect(result).toMatchObject({ code: 0 });
    const [fetched, expected] = [fingerprint(folder), fingerprint(local.folder)];
    expect(fetched["summary.csv"]).toBe(expected["summary.csv"]);
    expect(Object.keys(fetched)).toEqual(Object.keys(expected));
    expect(Object.keys(fetched).filter((name) => fetched[name] !== expected[name])).toEqual([]);
    return { ...result, folder, local };
  }

  describe("fairvpp run --cloud", () => {
    test("gives a local run's folder, byte for byte, and its measured cost", async () => {
      const { stdout, stderr, folder, local } = await expectSameAsLocal(smallStudy(1));
      expect(stdout).toContain(folder);
      expect(stdout).toMatch(
        new RegExp(`Cost: about \\$0\\.\\d\\d \\(.* measured in Lambda, ${local.shards} shards simulated`),
      );
      expect(stderr).toContain("Simulating in the cloud 100%");
      expect(
        stderr.split("\n").filter((line) => !/^(Run |\d+ replications|Likely|Simulating|Downloading|$)/.test(line)),
      ).toEqual([]);

      expect((await readRun(folder)).id).toBe(local.id);
      const again = await fairvpp(["run", ...smallStudy(1), "--out", folder]);
      expect(again).toMatchObject({
        code: 0,
        stderr: expect.stringContaining(`${local.shards} of ${local.shards} shards`),
      });
    });

    test("does so with solver: highs", () =>
      expectSameAsLocal([...smallStudy(2), "--set=solver=highs", "--set=periods=6"]));

    test("does so with the Oracle", () =>
      expectSameAsLocal([...smallStudy(3), "--set=oracle=true", "--set=periods=20"]));

    test.skipIf(lacksReference())("does so for the full Norway study", () =>
      expectSameAsLocal([reference("norway/study.yaml")]),
    );

    test("logs one line of JSON for each shard", async () => {
      const { local } = await expectSameAsLocal(smallStudy(4));
      const response = await fetch(cloud.emulator.endpoint, {
        method: "POST",
        headers: { "x-amz-target": "Logs_20140328.FilterLogEvents", "content-type": "application/x-amz-json-1.1" },
        body: JSON.stringify({ logGroupName: cloud.functionOf("simulate").LoggingConfig.LogGroup }),
      });
      const lines = (await response.json()).events.filter(({ message }) => message.includes(local.id));
      const logged = lines.map(({ message }) => JSON.parse(message));
      expect(logged.map(({ shard }) => shard).sort((a, b) => a - b)).toEqual([...Array(local.shards).keys()]);
      expect(Object.keys(logged[0])).toEqual([
        "step",
        "run",
        "shard",
        "kind",
        "tasks",
        "milliseconds",
        "peakMegabytes",
      ]);
    });

    test("refuses a folder that holds another run before it starts anything, and replaces it with --overwrite", async () => {
      const { folder } = await runLocally(smallStudy(5));
      const [before, started] = [fingerprint(folder), (await cloud.executions()).length];
      const refused = await cloud.command("run", ...smallStudy(1), "--cloud", "--out", folder);
      expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("holds a different run") });
      expect(await cloud.executions()).toHaveLength(started);
      expect(fingerprint(folder)).toEqual(before);

      expect(await cloud.command("run", ...smallStudy(1), "--cloud", "--out", folder, "--overwrite")).toMatchObject({
        code: 0,
      });
      expect(fingerprint(folder)).toEqual(fingerprint((await runLocally(smallStudy(1))).folder));
    });
  });

  describe("a run that goes on without the command", () => {
    /** Keeps workers from writing until the returned function is called. */
    function holdShards() {
      let release: () => void;
      const released = new Promise((resolve) => {
        release = resolve;
      });
      cloud.gates.simulate.fault = async ({ action }) => action === "s3:PutObject" && (await released);
      return release;
    }

    test("--detach prints the id, which status and fetch take", async () => {
      const release = holdShards();
      const [local, folder] = [await runLocally(smallStudy(6)), scratch()];
      expect(await cloud.command("run", ...smallStudy(6), "--cloud", "--detach")).toMatchObject({
        code: 0,
        stdout: `${local.id}\n`,
      });
      expect(await cloud.command("status", local.id)).toMatchObject({
        code: 0,
        stdout: `Run ${local.id} is still running.\nDone: 0 of ${local.shards} shards\n`,
      });
      const early = await cloud.command("fetch", local.id, "--out", folder);
      expect(early).toMatchObject({
        code: 1,
        stderr: `error: Nothing was fetched. Run ${local.id} is still running.\n`,
      });
      expect(fingerprint(folder)).toEqual({});

      const started = await cloud.executions();
      const second = await cloud.command("run", ...smallStudy(6), "--cloud", "--detach");
      expect(second.stderr).toContain("not started again");
      expect(await cloud.executions()).toHaveLength(started.length);

      release();
      await cloud.ended(started.find(({ name }) => name.startsWith(local.id)).executionArn);
      expect((await cloud.command("status", local.id)).stdout).toMatch(
        /has finished.*\nCost: about \$.*\n.*fairvpp fetch/,
      );
      expect(await cloud.command("fetch", local.id, "--out", folder)).toMatchObject({ code: 0 });
      expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
      expect((await cloud.command("cancel", local.id)).stdout).toContain("nothing to cancel");
    });

    test("Ctrl-C says that it goes on and how to stop it, and cancel does", async () => {
      const release = holdShards();
      const { child, output, done } = cloud.startCommand("run", ...smallStudy(7), "--cloud", "--out", scratch());
      await eventually(() => expect(output.stderr).toContain("Simulating in the cloud"));
      child.kill("SIGINT");
      const { code, stderr } = await done;
      const [, id] = stderr.match(/Interrupted\. Run (\w+) goes on in the cloud\..*To stop it: +fairvpp cancel \1/s);
      expect(code).toBe(130);
      expect((await cloud.command("status", id)).stdout).toContain("still running");

      const follower = cloud.startCommand("run", ...smallStudy(7), "--cloud", "--out", scratch());
      await eventually(() => expect(follower.output.stderr).toContain("Simulating in the cloud"));
      expect(await cloud.command("cancel", id)).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("was cancelled"),
      });
      expect(await follower.done).toMatchObject({
        code: 1,
        stdout: "",
        stderr: expect.stringContaining("was cancelled"),
      });
      expect((await cloud.command("status", id)).stdout).toContain("was cancelled");
      release();
    });

    test.each(["status", "cancel", "fetch"])("%s refuses an id that the stack does not have", async (name) => {
      expect(await cloud.command(name, "0123456789ab")).toMatchObject({
        code: 2,
        stderr: 'error: The stack "fairvpp" has no run 0123456789ab. Check the id, --stack and AWS_REGION.\n',
      });
    });
  });

  describe("an execution started from the console", () => {
    test("runs the bundled study on {}, says that it is synthetic, and is known to status", async () => {
      const [local, { output }] = await Promise.all([runLocally([]), cloud.execute({})]);
      expect(output).toEqual({
        run: local.id,
        results: address(`runs/${local.id}/`),
        syntheticInputs: ["fleet", "market"],
        simulatedShards: local.shards,
        lambdaSeconds: expect.toSatisfy((seconds) => seconds > 0),
        dollars: expect.toSatisfy((dollars) => dollars > 0),
      });
      expect(await summaryOf(local.id)).toEqual(localSummary(local));
      expect((await cloud.command("status", local.id)).stdout).toContain(`${local.shards} shards simulated`);

      const again = await cloud.execute({ Comment: "Insert your JSON here" });
      expect(again.output).toMatchObject({ run: local.id, simulatedShards: 0 });
    });

    test("runs any other study, and takes its keys as text", async () => {
      const key = "my inputs/flåte #1 50%25+?&.csv";
      await cloud.store("").put(key, readFileSync(join(root, "data/fleet.csv")));
      const local = await runLocally(smallStudy(8));
      const { output } = await cloud.execute(
        study({ fleet: address(key), seed: 8, replications: 3, alpha: 0.8, rhoScale: 1 }),
      );
      expect(output.run).toBe(local.id);
      expect(await summaryOf(local.id)).toEqual(localSummary(local));
    });

    test.each([
      ["a wrong value", () => study({ alpha: 2 }), "alpha is 2. It must be a number from 0 to 1"],
      ["a misspelt key", () => study({ replicatons: 2 }), 'Did you mean "replications"?'],
      ["keys outside study", () => ({ replications: 2 }), 'The input has the keys ["replications"]'],
      ["a missing input", () => study({ market: address("mine/none.csv") }), "mine/none.csv: no such object"],
      ["another bucket", () => study({ market: "s3://elsewhere/market.csv" }), "not a file in the stack's bucket"],
      ["a path", () => study({ market: "data/market.csv" }), "not a file in the stack's bucket"],
      ["the wrong table", () => study({ fleet: address("mine/market.csv") }), "mine/market.csv"],
      ["an id that is not one", () => ({ run: "../mine" }), "must be a run's id"],
      ["too much for Lambda", () => study({ solver: "highs", periods: 100_000 }), "too large for the cloud"],
    ])("fails in plan, at the first try, on %s", async (_, input, message) => {
      const { status, cause, tries } = await cloud.execute(input());
      expect({ status, tries }).toEqual({ status: "FAILED", tries: 1 });
      expect(JSON.parse(cause).errorMessage).toContain(message);
    });

    test.each([
      [
        "engine",
        (run) => ({ ...run, versions: { ...run.versions, engine: run.versions.engine + 1 } }),
        "different versions",
      ],
      ["split", (run) => ({ ...run, shards: run.shards + 1 }), "split the study differently"],
      ["idea of the run's id", (run) => ({ ...run, id: "0123456789ac" }), "different versions"],
      ["set of keys", (run) => ({ ...run, study: { ...run.study, novelty: 1 } }), 'unknown key "novelty"'],
    ])("refuses a run uploaded by a command with another %s", async (_, change, message) => {
      const { folder, ...manifest } = await runLocally(smallStudy(9));
      const changed = change(manifest);
      writeFileSync(join(folder, "run.json"), JSON.stringify(changed));
      for (const key of ["run.json", "inputs/fleet.parquet", "inputs/market.parquet"])
        await cloud.store(`runs/${changed.id}/`).put(key, readFileSync(join(folder, key)));
      expect(JSON.parse((await cloud.execute({ run: changed.id })).cause).errorMessage).toContain(message);
    });

    test("plans a study of the most shards within one payload", async () => {
      const input = study(keysForMostShards());
      const planned = await cloud.lambda("POST", "plan", "invocations", { input, execution: "by-hand" });
      expect(planned.shards.length).toBeGreaterThan(0.95 * MOST_SHARDS);
      expect(JSON.stringify(planned).length).toBeLessThan(256 * 1024);
    });
  });

  describe("the S3 store", () => {
    test("lists past a page of 1,000 objects, and only those directly in the folder", async () => {
      const store = cloud.store("many/");
      const keys = Array.from({ length: 1005 }, (_, index) => `shards/${String(index).padStart(4, "0")}`);
      await Promise.all([...keys, "shards/deeper/one", "shards-not"].map((key) => store.put(key, "x")));
      expect(await store.list("shards/")).toEqual(keys);
    });

    test("frees its connection after an object that is read, missing or too large", async () => {
      await cloud.store("").put("large", new Uint8Array(2 ** 20));
      const limited = s3Store(cloud.bucket, "", { mostBytes: 10, tooLarge: new Error("too large") });
      // The client has 50 connections, so one body left unread each time would hang this.
      for (let time = 0; time < 55; time++) {
        expect(await cloud.store("").get("large")).toHaveLength(2 ** 20);
        expect(await limited.get("none")).toBeUndefined();
        await expect(limited.get("large")).rejects.toThrow("too large");
      }
    });
  });

  test.each(["plan", "simulate", "aggregate"])(
    "%s makes only calls that it is granted, and uses every grant",
    async (step) => {
      await cloud.execute(study({ seed: 10, replications: 1, periods: 5, alpha: 0.8, rhoScale: 1, oracle: true }));
      const { grants, calls } = cloud.gates[step];
      expect(calls.filter((call) => !grants.some((grant) => covers(grant, call)))).toEqual([]);
      const unused = grants.filter(
        (grant) => grant.action.startsWith("s3:") && !calls.some((call) => covers(grant, call)),
      );
      // The aggregator never lists, but without that right S3 would report a missing shard as forbidden.
      expect(unused).toEqual(step === "aggregate" ? [{ action: "s3:ListBucket", resource: expect.any(String) }] : []);
    },
  );
});
