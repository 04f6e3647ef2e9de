/** What only AWS does: a Distributed Map's children, errors' names, a time limit, and throttling that comes and goes. */

import { describe, expect, test } from "vitest";
import { documentedGrants, smallStudy } from "../support/cloud.ts";
import { allows } from "../support/iam.ts";
import { against, fakeStack, RUN, STATES } from "./fake-stack.ts";

const [PARENT, CHILD] = [`${STATES}:execution:flow:one`, `${STATES}:execution:flow/Shards:two`];
const ANSWERS = {
  "states:StartExecution": { executionArn: PARENT },
  "states:ListMapRuns": { mapRuns: [{ mapRunArn: `${STATES}:mapRun:flow/Shards:three` }] },
  "states:ListExecutions": { executions: [{ executionArn: CHILD }] },
};
const IN_MAP = { status: "FAILED", error: "States.ExceedToleratedFailureThreshold", cause: "Threshold exceeded" };
const failed = (errorType, errorMessage) => ({
  status: "FAILED",
  error: errorType,
  cause: JSON.stringify({ errorType, errorMessage }),
});

/** The parent is each of `states` in turn, and stays the last. All must be within the documented policy. */
async function observe(args, states, { child, history = [], objects } = {}) {
  const workflow = ({ action, resource }) => {
    if (action === "states:GetExecutionHistory") return { events: resource === CHILD ? history : [] };
    if (resource === CHILD) return { input: `"${RUN}/17"`, ...child };
    return ANSWERS[action] ?? { executionArn: PARENT, ...(states.length > 1 ? states.shift() : states[0]) };
  };
  const result = await against(fakeStack({ workflow, objects }), args);
  expect(result.calls.filter((call) => !allows(documentedGrants("bucket", "flow"), call))).toEqual([]);
  return result;
}
const RUN_IT = ["run", ...smallStudy(), "--cloud"];

describe("a run that fails says why", () => {
  const outOfMemory = failed("Runtime.OutOfMemory", "Runtime exited with error: signal: killed");
  test.each([
    [
      "from its child",
      IN_MAP,
      failed("Sandbox.Timedout", "Task timed out\nafter 900 s"),
      1,
      /shard 17: Task timed out after 900 s\. Finished shards are kept/,
    ],
    [
      "out of memory in a shard",
      IN_MAP,
      outOfMemory,
      1,
      /shard 17: .*killed\. It ran out of memory: .* more workerMemory\./,
    ],
    ["out of memory in the planner", outOfMemory, undefined, 1, /more aggregatorMemory\./],
    [
      "at the time limit",
      { status: "TIMED_OUT" },
      undefined,
      1,
      /time limit, which -c timeoutHours=N sets\. Finished shards are kept/,
    ],
    [
      "on bad input, with exit 2 and no escape codes",
      IN_MAP,
      failed("InputError", "A \u001b[2Jbreach."),
      2,
      /shard 17: A \ufffd\[2Jbreach\.\n$/,
    ],
  ])("%s", async (_, parent, child, code, message) => {
    const result = await observe(RUN_IT, [parent], { child });
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
  });

  test("even if its execution does not show at once", async () => {
    const { stderr } = await observe(RUN_IT, [{ __type: "ExecutionDoesNotExist" }, failed("RunError", "No luck.")]);
    expect(stderr).toMatch(/^error: Run \w+ failed: No luck\./m);
  });
});

describe("throttling", () => {
  const tryThat = (error) => [{ type: "LambdaFunctionFailed", lambdaFunctionFailedEventDetails: { error } }];
  const history = tryThat("Lambda.TooManyRequestsException");
  const objects = {
    [`runs/${RUN}/run.json`]: JSON.stringify({ formatVersion: 1, versions: { fairvpp: "0.1.0" }, shards: 9 }),
    [`executions/${RUN}/one`]: "\n",
  };

  test("is shown by status, which other retries are not taken for", async () => {
    const status = async (history) =>
      (await observe(["status", RUN], [{ status: "RUNNING" }], { history, objects })).stdout;
    expect(await status(history)).toMatch(/still running.*Lambda is throttling this run/s);
    expect(await status(tryThat("RunError"))).toMatch(/still running\.\nDone: 0 of 9 shards\n$/);
  });

  test("is shown while a run is followed", async () => {
    const { stderr } = await observe(RUN_IT, [...Array(6).fill({ status: "RUNNING" }), { status: "ABORTED" }], {
      history,
    });
    expect(stderr.match(/Lambda is throttling/g)).toHaveLength(1);
  });
});
