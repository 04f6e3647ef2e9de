import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { SFN } from "@aws-sdk/client-sfn";
import { expect } from "vitest";
import { bootstrap, deploy } from "../../../scripts/emulator/deploy.ts";
import { deleteUnder, s3Store } from "../../../shared/stores/s3.ts";
import { command, documentedGrants, eventually, localRun, smallStudy, useEnvironment } from "../../support/cloud.ts";
import { scratch, start } from "../../support/command.ts";
import { forward, s3Error, serve } from "../../support/http.ts";
import { allows, callOf, roleGrants } from "../../support/iam.ts";
import { fingerprint } from "../../support/study.ts";
import { createProject } from "./project.ts";

export const STEPS = ["plan", "simulate", "aggregate"];
export const writes = (key) => (call) => call.action === "s3:PutObject" && call.resource.endsWith(key);
export const reads = (key) => (call) => call.action === "s3:GetObject" && call.resource.endsWith(key);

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

/** The packed package's stack on an emulator, with a gate before each function and before the command. */
export async function startCloud(emulator) {
  const { endpoint } = emulator;
  const { project, bin, plugin } = createProject(emulator.folder, emulator.env);
  await bootstrap(emulator);
  const { BucketName, StateMachineArn } = await deploy(emulator, { project });
  const workflow = StateMachineArn.split(":").at(-1);
  const template = JSON.parse(readFileSync(join(emulator.folder, "cdk.out/fairvpp.template.json"), "utf8"));
  const api = async (method, path, body, headers = {}) =>
    (await fetch(endpoint + path, { method, headers, body: body && JSON.stringify(body) })).json();

  const { Functions } = await api("GET", "/2015-03-31/functions/");
  const functionOf = (step) => Functions.find(({ Description }) => Description === `fairvpp: ${step}`);
  const lambda = (method, step, part, body) =>
    api(method, `/2015-03-31/functions/${functionOf(step).FunctionName}/${part}`, body);
  const through = ({ endpoint }) => ({ AWS_ENDPOINT_URL_S3: endpoint, AWS_ENDPOINT_URL_LAMBDA: endpoint });
  const gates = { user: await gate(documentedGrants(BucketName, workflow), endpoint) };
  for (const step of STEPS) {
    const valueFor = (name) =>
      name.startsWith("Bucket") ? `arn:aws:s3:::${BucketName}` : name.replace("AWS::Partition", "aws");
    gates[step] = await gate(roleGrants(template, step, valueFor), endpoint);
    const Variables = { ...functionOf(step).Environment.Variables, ...through(gates[step]) };
    await lambda("PUT", step, "configuration", { Environment: { Variables } });
  }

  const env = { ...emulator.env, AWS_ENDPOINT_URL: gates.user.endpoint, ...through(gates.user) };
  useEnvironment({ ...env, AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true" });
  const [sfn, s3] = [new SFN({ endpoint }), new S3({ endpoint })];
  const bucket = { client: s3, name: BucketName };
  const store = (prefix) => s3Store(bucket, prefix);

  const ended = (executionArn) =>
    eventually(async () => {
      const execution = await sfn.describeExecution({ executionArn });
      expect(execution.status).not.toBe("RUNNING");
      const { events } = await sfn.getExecutionHistory({ executionArn });
      const tries = events.filter(({ type }) => type === "TaskScheduled").length;
      const problem = execution.cause?.startsWith("{") ? JSON.parse(execution.cause).errorMessage : undefined;
      return { ...execution, output: JSON.parse(execution.output ?? "null"), events, tries, problem };
    });
  /** Starts an execution as the console would, and returns its ARN. */
  const begin = async (input, testCase = "") =>
    (await sfn.startExecution({ stateMachineArn: StateMachineArn + testCase, input: JSON.stringify(input) }))
      .executionArn;
  const executions = async () => (await sfn.listExecutions({ stateMachineArn: StateMachineArn })).executions;

  return {
    ...{
      emulator,
      project,
      plugin,
      workflow,
      gates,
      bucket,
      s3,
      sfn,
      api,
      functionOf,
      lambda,
      store,
      begin,
      ended,
      executions,
    },
    address: (key) => `s3://${BucketName}/${key}`,
    /** The packed command, as a process. */
    spawn: (...args) => start(process.execPath, [bin, ...args], { env, cwd: project }),
    execute: async (input, testCase) => ended(await begin(input, testCase)),
    latest: async () => (await executions()).toSorted((a, b) => b.startDate - a.startDate)[0].executionArn,
    remove: (prefix) => deleteUnder(bucket, prefix),
    keys: async () => ((await s3.listObjectsV2({ Bucket: BucketName })).Contents ?? []).map(({ Key }) => Key),

    /** Has the emulator answer for some of the workflow's tasks, in executions that are given what this returns. */
    async mock(answers) {
      const each = (value) => Object.fromEntries(Object.keys(answers).map((task) => [task, value(task)]));
      await api("POST", "/_ministack/config", {
        "stepfunctions._sfn_mock_config": {
          StateMachines: { [workflow]: { TestCases: { mocked: each((task) => task) } } },
          MockedResponses: each((task) => ({ "0-9999": answers[task] })),
        },
      });
      return "#mocked";
    },
    /** Puts those files of a local run that match in the bucket. */
    async upload({ id, folder }, only = /./) {
      for (const key of readdirSync(folder, { recursive: true }).filter((key) => only.test(key)))
        if (statSync(join(folder, key)).isFile()) await store(`runs/${id}/`).put(key, readFileSync(join(folder, key)));
    },
    /** Answers the first `times` matching calls of a party with `harm`. */
    inject(party, matches, times, harm) {
      let left = times;
      const others = gates[party].fault;
      gates[party].fault = (call, response) => {
        if (!matches(call) || left-- <= 0) return others?.(call, response);
        harm(response);
        return true;
      };
    },
    async expectSameAsLocal(args = smallStudy(), run = command) {
      const [local, folder] = [await localRun(args), join(scratch(), "from the cloud")];
      const result = await run("run", ...args, "--cloud", "--out", folder);
      expect(result.code, result.stderr).toBe(0);
      expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
      return { ...local, ...result, folder };
    },
  };
}
