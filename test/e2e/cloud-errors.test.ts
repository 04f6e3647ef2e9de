import { describe, expect, onTestFinished, test } from "vitest";
import { sealedEnvironment } from "../../scripts/emulator/environment.ts";
import { freePort } from "../../scripts/emulator/ministack.ts";
import { DEFAULT_CAPACITY } from "../../shared/cloud/deployment.ts";
import { ENGINE_VERSION } from "../../shared/sweep/manifest.ts";
import { documentedGrants } from "../support/cloud.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { s3Error, serve } from "../support/http.ts";
import { allows, callOf } from "../support/iam.ts";
import { keysForMostShards } from "../support/sizes.ts";
import { fingerprint } from "../support/study.ts";

const RUN = "0123456789ab";
const STATES = "arn:aws:states:us-east-1:000000000000";
const EXPENSIVE = Object.entries(keysForMostShards()).map(([key, value]) => `--set=${key}=${value}`);

const formationError = (response, status, code, message) =>
  response
    .writeHead(status)
    .end(`<ErrorResponse><Error><Code>${code}</Code><Message>${message}</Message></Error></ErrorResponse>`);

/** A stand-in for AWS with an empty bucket. `workflow` answers for Step Functions. */
function fakeStack({ outputs = {}, workflow = () => ({}) } = {}) {
  const all = {
    BucketName: "bucket",
    StateMachineArn: `${STATES}:stateMachine:flow`,
    Capacity: JSON.stringify(DEFAULT_CAPACITY),
    EngineVersion: ENGINE_VERSION,
    ...outputs,
  };
  const members = Object.entries(all).map(
    ([key, value]) => `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`,
  );
  const stacks = `<Stacks><member><StackStatus>CREATE_COMPLETE</StackStatus><Outputs>${members.join("")}</Outputs></member></Stacks>`;
  return (request, response) => {
    const call = callOf(request);
    if (call.action === "cloudformation:DescribeStacks")
      return response.end(
        `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`,
      );
    if (call.action === "s3:GetObject") return s3Error(response, 404, "NoSuchKey", "none");
    if (call.action.startsWith("s3:"))
      return response.end(call.action === "s3:ListBucket" ? "<ListBucketResult/>" : "");
    const answer = workflow(call);
    return response.writeHead(answer.__type ? 400 : 200).end(JSON.stringify(answer));
  };
}

async function against(answer, args, changes = {}) {
  const server = await serve(answer);
  onTestFinished(server.close);
  const cwd = scratch();
  const result = await fairvpp(args, { cwd, env: { ...sealedEnvironment(server.endpoint, cwd), ...changes } });
  expect(fingerprint(cwd)).toEqual({});
  return { ...result, calls: server.requests.map(callOf) };
}

function expectOneLine({ code, stdout, stderr }, text, exitCode = 1) {
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(text);
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: "" });
}

const NO_CREDENTIALS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

describe.each([[["run", "--cloud"]], [["status", RUN]], [["cancel", RUN]], [["fetch", RUN]]])(
  "%j gives one clear line for",
  (args) => {
    test("no stack", async () => {
      const none = (_, response) =>
        formationError(response, 400, "ValidationError", "Stack with id trial does not exist");
      expectOneLine(
        await against(none, [...args, "--stack=trial"]),
        'There is no stack "trial" in us-east-1. Deploy it',
      );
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
  },
);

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
    expect(result.calls).toHaveLength(1);
  });

  test("holds a study to the stack's own memory, and names the setting", async () => {
    const small = fakeStack({ outputs: { Capacity: JSON.stringify({ ...DEFAULT_CAPACITY, aggregatorMemory: 1024 }) } });
    for (const more of [[], ["--dry-run", "--stack=fairvpp"]])
      expectOneLine(await against(small, [...args, "--set=replications=50000", ...more]), "-c aggregatorMemory=", 2);
  });

  test("starts an expensive run only with --yes", async () => {
    const stack = fakeStack({ workflow: () => ({ executionArn: `${STATES}:execution:flow:one` }) });
    const changes = ({ calls }) => calls.map(({ action }) => action).filter((action) => /Put|Start/.test(action));
    const refused = await against(stack, [...args, ...EXPENSIVE, "--detach"]);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("Nothing was started. Add --yes") });
    expect(changes(refused)).toEqual([]);
    const agreed = await against(stack, [...args, ...EXPENSIVE, "--detach", "--yes"]);
    expect([agreed.code, changes(agreed).at(-1)]).toEqual([0, "states:StartExecution"]);
  });

  test("finds the cause in the failed child when the Map gives none, as on AWS, within the documented policy", async () => {
    const [parent, child] = [`${STATES}:execution:flow:one`, `${STATES}:execution:flow/Shards:two`];
    const descriptions = {
      [parent]: [
        { __type: "ExecutionDoesNotExist" },
        {
          executionArn: parent,
          status: "FAILED",
          error: "States.ExceedToleratedFailureThreshold",
          cause: "Threshold exceeded",
        },
      ],
      [child]: [
        {
          status: "FAILED",
          input: `"${RUN}/17"`,
          cause: JSON.stringify({ errorMessage: "Task timed out\nafter 900 s" }),
        },
      ],
    };
    const answers = {
      "states:StartExecution": { executionArn: parent },
      "states:ListMapRuns": { mapRuns: [{ mapRunArn: `${STATES}:mapRun:flow/Shards:three` }] },
      "states:ListExecutions": { executions: [{ executionArn: child }] },
    };
    const workflow = ({ action, resource }) => answers[action] ?? descriptions[resource].shift();
    const { code, stdout, stderr, calls } = await against(fakeStack({ workflow }), args);
    expect(stderr).toMatch(/^error: Run \w+ failed: shard 17: Task timed out after 900 s\. Finished shards are kept/m);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(calls.filter((call) => !allows(documentedGrants("bucket", "flow"), call))).toEqual([]);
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
