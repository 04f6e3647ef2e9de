import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { freePort } from "../../scripts/emulator/ministack.ts";
import { runStudy } from "../../shared/api/run-study.ts";
import { ENGINE_VERSION } from "../../shared/sweep/manifest.ts";
import { scratch } from "../support/command.ts";
import {
  against,
  changesIn,
  EXPENSIVE,
  expectOneLine,
  fakeStack,
  formationError,
  NO_CREDENTIALS,
  RUN,
  STATES,
} from "./fake-stack.ts";

describe.each([
  [["run", "--cloud"]],
  [["status", RUN]],
  [["cancel", RUN]],
  [["fetch", RUN]],
  [["runs"]],
  [["delete", RUN]],
])("%j gives one clear line for", (args) => {
  test("no stack", async () => {
    const none = (_, response) =>
      formationError(response, 400, "ValidationError", "Stack with id trial does not exist");
    expectOneLine(await against(none, [...args, "--stack=trial"]), 'There is no stack "trial" in us-east-1. Deploy it');
  });

  test("no credentials", async () =>
    expectOneLine(await against(fakeStack(), args, NO_CREDENTIALS), "No AWS credentials were found."));

  test("no region", async () =>
    expectOneLine(await against(fakeStack(), args, { AWS_REGION: undefined }), "No AWS region is set."));

  test("an unreachable endpoint", async () => {
    const closed = `http://127.0.0.1:${await freePort()}`;
    expectOneLine(
      await against(fakeStack(), args, { AWS_ENDPOINT_URL: closed }),
      `Cannot reach ${closed} (ECONNREFUSED).`,
    );
  });
});

describe("fairvpp run --cloud", () => {
  const args = ["run", "--cloud"];

  test.each([
    [
      "expired credentials",
      (_, to) => formationError(to, 403, "ExpiredToken", "expired"),
      "rejected your credentials (ExpiredToken)",
    ],
    [
      "missing rights",
      (_, to) => formationError(to, 403, "AccessDenied", "not authorized"),
      "not authorized (docs/cloud.md lists",
    ],
    ["a server that is not AWS", (_, to) => to.writeHead(404).end("Not\nfound"), "did not answer as AWS does"],
    ["a stack that is not fairvpp's", fakeStack({ outputs: { BucketName: "" } }), "has no output BucketName"],
  ])("gives one clear line for %s", async (_, answer, text) => expectOneLine(await against(answer, args), text));

  test("finds the stack in AWS_DEFAULT_REGION, as the CDK does", async () => {
    const { calls } = await against(fakeStack(), ["status", RUN], {
      AWS_REGION: undefined,
      AWS_DEFAULT_REGION: "eu-north-1",
    });
    expect(calls[0].resource).toContain(":eu-north-1:");
  });

  test("refuses a stack with another engine before it uploads anything", async () => {
    const result = await against(fakeStack({ outputs: { EngineVersion: ENGINE_VERSION + 1 } }), args);
    expectOneLine(result, "different versions of fairvpp", 2);
    expect(changesIn(result)).toEqual([]);
  });

  test("holds a study to the stack's own memory, and names the setting", async () => {
    const small = fakeStack({ capacity: { aggregatorMemory: 1024 } });
    for (const more of [[], ["--dry-run", "--stack=fairvpp"]])
      expectOneLine(await against(small, [...args, "--set=replications=20000", ...more]), "-c aggregatorMemory=", 2);
  });

  test("starts an expensive run only with --yes", async () => {
    const stack = fakeStack({ workflow: () => ({ executionArn: `${STATES}:execution:flow:one` }) });
    const refused = await against(stack, [...args, ...EXPENSIVE, "--detach"]);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("Nothing was started. Add --yes") });
    expect(changesIn(refused)).toEqual([]);
    const agreed = await against(stack, [...args, ...EXPENSIVE, "--detach", "--yes"]);
    expect([agreed.code, changesIn(agreed).at(-1)]).toEqual([0, "states:StartExecution"]);
    const set = EXPENSIVE.map((flag) => flag.replace("--set=", ""));
    await expect(runStudy(undefined, { set, cloud: true, detach: true })).rejects.toThrow("Give the option yes");
  });

  test("does not start one above the stack's cap, even with --yes", async () => {
    const result = await against(fakeStack({ capacity: { maxDollars: 2 } }), [...args, ...EXPENSIVE, "--yes"]);
    expectOneLine(result, "the stack's cap is $2.00", 2);
    expect(changesIn(result)).toEqual([]);
  });

  test("refuses a plug-in that the stack was not deployed with", async () => {
    const plugin = join(scratch(), "idle.mjs");
    writeFileSync(plugin, 'export default { name: "idle", create: () => () => {} };');
    expectOneLine(
      await against(fakeStack(), [...args, "--set=policies=idle", "--plugin", plugin]),
      'does not have the plug-in "idle"',
      2,
    );
  });
});

describe("--dry-run --cloud", () => {
  const dryRun = (...more) =>
    against(fakeStack(), ["run", "--cloud", "--dry-run", ...more], { ...NO_CREDENTIALS, AWS_REGION: undefined });

  test("gives shards, time and cost with no credentials and no request", async () => {
    const { code, stdout, stderr, calls } = await dryRun();
    expect(stdout).toMatch(
      /in \d+ shards\nLikely time: about .*\nLikely cost: about \$0\.\d\d .*\nNothing was started/,
    );
    expect({ code, stderr, calls }).toEqual({ code: 0, stderr: "", calls: [] });
  });

  test("says when the run would ask first", async () =>
    expect((await dryRun(...EXPENSIVE)).stdout).toContain("asks first"));

  describe("with --stack", () => {
    const quote = async (stack) =>
      (await against(fakeStack(stack), ["run", "--cloud", "--dry-run", "--stack=fairvpp", ...EXPENSIVE])).stdout;
    const timeIn = (stdout) => stdout.match(/Likely time: (.*) with/)[1];

    test("quotes by the account's quota where that is less than the concurrency, and says so", async () => {
      const [held, set, free] = [
        await quote({ quota: 10 }),
        await quote({ capacity: { concurrency: 10 } }),
        await quote(),
      ];
      expect([timeIn(held) === timeIn(set), timeIn(held) === timeIn(free)]).toEqual([true, false]);
      expect(held).toMatch(/up to 10 workers.*Lambda quota holds it to 10 workers of the stack's 100/s);
      expect(set + free).not.toContain("quota");
    });

    test("says when it may not read the quota", async () =>
      expect(await quote({ quota: null })).toContain("quota could not be read"));

    test("says when the run would outlast the time limit", async () =>
      expect(await quote({ quota: 10, capacity: { timeoutHours: 1 } })).toContain("stops a run after 1 hour."));
  });

  test("refuses a study that is too large", async () => {
    expectOneLine(await dryRun("--set=solver=highs", "--set=periods=100000"), "too large for the cloud", 2);
  });
});

test.each([
  [["run", "--detach"], "--detach is for a run in the cloud"],
  [["run", "--stack=trial"], "--stack is for a run in the cloud"],
  [["run", "--cloud", "--workers=2"], "-c concurrency=N"],
  [["run", "--cloud", "--stack=my stack"], "a stack's name"],
  [["fetch", "../other"], "a run's id"],
])("%j is a usage error", async (args, text) => {
  expect(await against(fakeStack(), args)).toMatchObject({ code: 2, stderr: expect.stringContaining(text), calls: [] });
});
