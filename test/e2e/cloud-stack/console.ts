import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { requestedStudy } from "../../../shared/cloud/request.ts";
import { prepareRun } from "../../../shared/sweep/prepare.ts";
import { saveRun } from "../../../shared/sweep/run.ts";
import { MOST_SHARDS } from "../../../shared/sweep/shards.ts";
import { simulate } from "../../../shared/sweep/simulate.ts";
import { asFlags, command, localRun, smallKeys } from "../../support/cloud.ts";
import { root } from "../../support/needs.ts";
import { keysForMostShards, settingsWith } from "../../support/sizes.ts";
import { memoryStore } from "../../support/study.ts";

export function consoleTests(cloud) {
  const study = (keys) => ({
    study: {
      fleet: cloud.address("mine/fleet.csv"),
      market: cloud.address("mine/market.csv"),
      currency: "NOK",
      ...keys,
    },
  });
  const plan = (input) => cloud.lambda("POST", "plan", "invocations", { input, execution: "by-hand" });
  /** The plan step's reading of an input, in this process: the emulator starts a function afresh after each error. */
  const expectRefused = (input, message) =>
    expect(
      requestedStudy(input, { bucket: cloud.bucket, inputBuckets: ["meter-data"], plugins: [] }),
    ).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(message),
    });

  test("plans the bundled study on {}, is known to status, and simulates it as this machine does", async () => {
    const { study, manifest } = await prepareRun();
    const { id, shards } = manifest;
    // All of it would take longer than the other tests together, so the emulator answers for the later steps.
    const { output, status } = await cloud.execute(
      {},
      await cloud.mock({ Simulate: { Return: 1 }, Aggregate: { Return: { run: id } } }),
    );
    expect([status, output]).toEqual(["SUCCEEDED", { run: id }]);
    expect((await command("status", id)).stdout).toContain(`Done: 0 of ${shards} shards`);

    const planned = await plan({ Comment: "Insert your JSON here" });
    expect(planned.shards).toEqual(Array.from({ length: shards }, (_, shard) => `${id}/${shard}`));
    await cloud.lambda("POST", "simulate", "invocations", { ticket: planned.shards.at(-1) });
    const here = memoryStore();
    await saveRun(here, manifest, study);
    await simulate(here, shards - 1);
    for (const [key, bytes] of here.files)
      expect(bytes.equals(await cloud.store(`runs/${id}/`).get(key)), key).toBe(true);
  });

  test("runs any other study, from its own bucket or an input bucket, and takes its keys as text", async () => {
    const key = "my inputs/flåte #1 50%25+?&.csv";
    await cloud.store("").put(key, readFileSync(join(root, "data/fleet.csv")));
    const local = await localRun();
    const input = study({ ...smallKeys(), fleet: cloud.address(key), market: "s3://meter-data/mine/market.csv" });
    expect((await cloud.execute(input)).output).toEqual({
      run: local.id,
      results: cloud.address(`runs/${local.id}/`),
      syntheticInputs: ["fleet", "market"],
      simulatedShards: local.shards,
      lambdaSeconds: expect.toSatisfy((seconds) => seconds > 0),
      dollars: expect.toSatisfy((dollars) => dollars > 0),
    });
    expect((await command("status", local.id)).stdout).toContain(`${local.shards} shards simulated`);
    expect((await cloud.execute(input)).output).toMatchObject({ run: local.id, simulatedShards: 0 });
    expect(await cloud.store(`runs/${local.id}/`).get("summary.csv")).toEqual(
      readFileSync(join(local.folder, "summary.csv")),
    );
  });

  test("finds a deployed plug-in by its name, and gives the run the id that the command would", async () => {
    const keys = { ...smallKeys(), policies: ["dearest"] };
    const { stdout } = await command("run", ...asFlags(keys), "--plugin", cloud.plugin, "--dry-run");
    expect(stdout).toContain(`Run ${(await cloud.execute(study(keys))).output.run}`);
  });

  test.each([
    ["a wrong value", () => study({ alpha: 2 }), "alpha is 2. It must be a number from 0 to 1"],
    ["a misspelt key", () => study({ replicatons: 2 }), 'Did you mean "replications"?'],
    ["keys outside study", () => ({ replications: 2 }), 'The input has the keys ["replications"]'],
    ["a missing input", () => study({ market: cloud.address("mine/none.csv") }), "mine/none.csv: no such object"],
    ["a path", () => study({ market: "data/market.csv" }), "not a file in the stack's bucket"],
    ["the wrong table", () => study({ fleet: cloud.address("mine/market.csv") }), "mine/market.csv"],
    ["an id that is not one", () => ({ run: "../mine" }), "is not a run's id"],
    ["a plug-in that is not deployed", () => study({ policies: ["other"] }), 'does not have the plug-in "other"'],
  ])("is refused %s", (_, input, message) => expectRefused(input(), message));

  test.each([
    ["another bucket", () => study({ market: "s3://elsewhere/market.csv" }), "bucket or in meter-data"],
    ["too much for Lambda", () => study({ solver: "highs", periods: 100_000 }), "too large for the cloud"],
  ])("fails in plan, at the first try and having written nothing, on %s", async (_, input, message) => {
    const before = await cloud.keys();
    const { status, problem, tries } = await cloud.execute(input());
    expect({ status, tries, problem }).toEqual({
      status: "FAILED",
      tries: 1,
      problem: expect.stringContaining(message),
    });
    expect(await cloud.keys()).toEqual(before);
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
    const { folder, ...manifest } = await localRun();
    const changed = change(manifest);
    await cloud.upload({ id: changed.id, folder }, /^inputs/);
    await cloud.store(`runs/${changed.id}/`).put("run.json", JSON.stringify(changed));
    await expectRefused({ run: changed.id }, message);
  });

  test("refuses in plan a study that is likely to cost more than the stack's cap", async () => {
    // The function alone, so that this study is not run if the cap fails.
    const { errorMessage } = await plan(
      study({ replications: 30_000, periods: 100_000, policies: ["strict", "slack"], lambda: 4 }),
    );
    expect(errorMessage).toMatch(/likely to cost \$\d+\.\d\d, and the stack's cap is \$10\.00\..*maxDollars=/);
    expect((await cloud.keys()).filter((key) => /^(runs|executions)/.test(key))).toEqual([]);
  });

  test("plans a study of the most shards within one payload", async () => {
    const { policies } = settingsWith({});
    const planned = await plan(study({ policies, ...keysForMostShards() }));
    expect(planned.shards.length).toBeGreaterThan(0.95 * MOST_SHARDS);
    expect(JSON.stringify(planned).length).toBeLessThan(256 * 1024);
  });

  test.each([
    ["a new account's", 200, 10, 10],
    ["one that is all reserved", 200, 0, 1],
    ["a large one", 200, 1000, 100],
    ["one that it may not read", 403, 10, 100],
  ])("holds the Map to the account's quota: %s", async (_, status, quota, concurrency) => {
    const limit = { ConcurrentExecutions: 1000, UnreservedConcurrentExecutions: quota };
    const answer = (response) => response.writeHead(status).end(JSON.stringify({ AccountLimit: limit }));
    cloud.inject("plan", ({ action }) => action === "lambda:GetAccountSettings", 1, answer);
    expect(await plan(study(smallKeys()))).toMatchObject({ concurrency });
  });

  test("the topic hears of an execution's end, but not of its start or of the Map's children", async () => {
    const call = (target, body) =>
      cloud.api("POST", "/", body, { "x-amz-target": target, "content-type": "application/x-amz-json-1.0" });
    const query = async (fields) =>
      (await fetch(cloud.emulator.endpoint, { method: "POST", body: new URLSearchParams(fields) })).text();
    const { QueueUrl } = await call("AmazonSQS.CreateQueue", { QueueName: "inbox" });
    const [, TopicArn] = (await query({ Action: "ListTopics" })).match(/<TopicArn>(.*?)</);
    await query({
      Action: "Subscribe",
      TopicArn,
      Protocol: "sqs",
      Endpoint: "arn:aws:sqs:us-east-1:000000000000:inbox",
    });

    // MiniStack's workflows raise no events, so these stand in for them.
    const executions = `arn:aws:states:us-east-1:000000000000:execution:${cloud.workflow}`;
    const events = [
      [":one", "RUNNING"],
      ["/Shards:child", "SUCCEEDED"],
      ["2:other", "FAILED"],
      [":one", "SUCCEEDED"],
      [":two", "FAILED"],
    ];
    const Entries = events.map(([rest, status]) => ({
      Source: "aws.states",
      DetailType: "Step Functions Execution Status Change",
      Detail: JSON.stringify({ executionArn: executions + rest, name: rest.split(":")[1], status }),
    }));
    await call("AWSEvents.PutEvents", { Entries });
    const { Messages } = await call("AmazonSQS.ReceiveMessage", {
      QueueUrl,
      MaxNumberOfMessages: 10,
      WaitTimeSeconds: 20,
    });
    expect(Messages.map(({ Body }) => JSON.parse(Body).Message)).toEqual([
      expect.stringMatching(/execution "?one"? has ended as "?SUCCEEDED/),
      expect.stringMatching(/execution "?two"? has ended as "?FAILED/),
    ]);
  });
}
