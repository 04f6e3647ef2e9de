import { readFileSync } from "node:fs";
import { join } from "node:path";
import { S3Client } from "@aws-sdk/client-s3";
import { SFN } from "@aws-sdk/client-sfn";
import { expect, vi } from "vitest";
import { deploy } from "../../scripts/emulator/deploy.ts";
import { ACCOUNT, REGION } from "../../scripts/emulator/environment.ts";
import { startEmulator } from "../../scripts/emulator/ministack.ts";
import { hasPython } from "../../scripts/python.ts";
import { s3Store } from "../../shared/stores/s3.ts";
import { bin, fairvpp, scratch, start } from "./command.ts";
import { forward, s3Error, serve } from "./http.ts";
import { allows, callOf, grantsOf, roleGrants } from "./iam.ts";
import { lacks, root } from "./needs.ts";

export const lacksPython = () => lacks("Python 3.10 or later, for MiniStack", hasPython());

/** Waits for as long as the test may last. */
export const eventually = (check) => vi.waitFor(check, { timeout: 280_000, interval: 100 });

/** A study of a few shards. Each seed is another run. */
export const smallStudy = (seed) => [
  `--set=seed=${seed}`,
  "--set=replications=3",
  "--set=alpha=0.8",
  "--set=rhoScale=1",
];

export async function runLocally(args) {
  const folder = scratch();
  expect(await fairvpp(["run", ...args, "--out", folder])).toMatchObject({ code: 0 });
  return { folder, ...JSON.parse(readFileSync(join(folder, "run.json"), "utf8")) };
}

/** What the policy in docs/cloud.md allows the command's user. */
export function documentedGrants(bucket, workflow) {
  const [, policy] = readFileSync(join(root, "docs/cloud.md"), "utf8").match(/```json\n(\{\s+"Version".*?)```/s);
  const names = { REGION, ACCOUNT, BUCKET: bucket, WORKFLOW: workflow };
  return grantsOf(JSON.parse(policy.replace(/REGION|ACCOUNT|BUCKET|WORKFLOW/g, (name) => names[name])).Statement);
}

/**
 * Stands between one party and the emulator, and refuses what `grants` do not allow, which the emulator would not.
 * A test may set `fault` to see each call first; if it resolves to true, the call goes no further.
 */
async function gate(grants, endpoint) {
  const self = { grants, calls: [], fault: undefined };
  const server = await serve(async (request, response) => {
    const call = callOf(request);
    self.calls.push(call);
    if (!allows(grants, call)) return s3Error(response, 403, "AccessDenied", `${call.action} on ${call.resource}`);
    if (!(await self.fault?.(call, response))) forward(request, response, endpoint);
  });
  return Object.assign(self, server);
}

/** The real stack on MiniStack, with a gate before each function and before the command. */
export async function startCloud() {
  // Retries do not wait.
  const emulator = await startEmulator({ SFN_WAIT_SCALE: "0" });
  const { endpoint } = emulator;
  const { BucketName, StateMachineArn } = await deploy(emulator);
  const workflow = StateMachineArn.split(":").at(-1);
  const template = JSON.parse(readFileSync(join(emulator.folder, "cdk.out/fairvpp.template.json"), "utf8"));
  const api = async (method, path, body) =>
    (await fetch(endpoint + path, { method, body: body && JSON.stringify(body) })).json();

  const { Functions } = await api("GET", "/2015-03-31/functions/");
  const functionOf = (step) => Functions.find(({ Description }) => Description === `fairvpp: ${step}`);
  const lambda = (method, step, part, body) =>
    api(method, `/2015-03-31/functions/${functionOf(step).FunctionName}/${part}`, body);
  const gates = { user: await gate(documentedGrants(BucketName, workflow), endpoint) };
  for (const step of ["plan", "simulate", "aggregate"]) {
    const grants = roleGrants(template, step, (name) =>
      name.startsWith("Bucket") ? `arn:aws:s3:::${BucketName}` : name,
    );
    gates[step] = await gate(grants, endpoint);
    const Variables = { ...functionOf(step).Environment.Variables, AWS_ENDPOINT_URL_S3: gates[step].endpoint };
    await lambda("PUT", step, "configuration", { Environment: { Variables } });
  }

  vi.stubEnv("AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED", "true");
  const config = { endpoint, region: REGION, credentials: { accessKeyId: "test", secretAccessKey: "test" } };
  const sfn = new SFN(config);
  const bucket = { client: new S3Client(config), name: BucketName };
  const env = { ...emulator.env, AWS_ENDPOINT_URL: gates.user.endpoint, AWS_ENDPOINT_URL_S3: gates.user.endpoint };
  const startCommand = (...args) => start(process.execPath, [bin, ...args], { env, cwd: emulator.folder });

  const ended = (executionArn) =>
    eventually(async () => {
      const execution = await sfn.describeExecution({ executionArn });
      expect(execution.status).not.toBe("RUNNING");
      const { events } = await sfn.getExecutionHistory({ executionArn });
      const count = (kind) => events.filter(({ type }) => type === kind).length;
      return { ...execution, output: JSON.parse(execution.output ?? "null"), events, tries: count("TaskScheduled") };
    });
  const begin = async (input, testCase = "") =>
    (await sfn.startExecution({ stateMachineArn: StateMachineArn + testCase, input: JSON.stringify(input) }))
      .executionArn;

  return {
    emulator,
    workflow,
    gates,
    bucket,
    api,
    functionOf,
    lambda,
    startCommand,
    command: (...args) => startCommand(...args).done,
    store: (prefix) => s3Store(bucket, prefix),
    /** Starts an execution as the console would, and returns its ARN. */
    begin,
    ended,
    execute: async (input, testCase) => ended(await begin(input, testCase)),
    executions: async () => (await sfn.listExecutions({ stateMachineArn: StateMachineArn })).executions,
    async stop() {
      for (const { close } of Object.values(gates)) close();
      await emulator.stop();
    },
  };
}

export type Cloud = Awaited<ReturnType<typeof startCloud>>;
