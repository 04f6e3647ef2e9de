import { expect, onTestFinished } from "vitest";
import { sealedEnvironment } from "../../scripts/emulator/environment.ts";
import { DEFAULT_CAPACITY } from "../../shared/cloud/deployment.ts";
import { ENGINE_VERSION } from "../../shared/sweep/manifest.ts";
import { asFlags, command, useEnvironment } from "../support/cloud.ts";
import { scratch } from "../support/command.ts";
import { s3Error, serve } from "../support/http.ts";
import { callOf } from "../support/iam.ts";
import { keysForMostShards } from "../support/sizes.ts";
import { fingerprint } from "../support/study.ts";

export const RUN = "0123456789ab";
export const STATES = "arn:aws:states:us-east-1:000000000000";
export const EXPENSIVE = asFlags(keysForMostShards());
export const NO_CREDENTIALS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

export const formationError = (response, status, code, message) =>
  response
    .writeHead(status)
    .end(`<ErrorResponse><Error><Code>${code}</Code><Message>${message}</Message></Error></ErrorResponse>`);

/** A stand-in for AWS, whose bucket has only `objects`. `workflow` answers for Step Functions. */
export function fakeStack({ outputs = {}, capacity = {}, quota = 1000, objects = {}, workflow = () => ({}) } = {}) {
  const all = {
    BucketName: "bucket",
    StateMachineArn: `${STATES}:stateMachine:flow`,
    Capacity: JSON.stringify({ ...DEFAULT_CAPACITY, ...capacity }),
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
    if (call.action === "lambda:GetAccountSettings")
      return response
        .writeHead(quota ? 200 : 403)
        .end(JSON.stringify({ AccountLimit: { UnreservedConcurrentExecutions: quota } }));
    if (call.action === "s3:GetObject") {
      const found = objects[call.resource.replace(/^.*?\//, "")];
      return found ? response.end(found) : s3Error(response, 404, "NoSuchKey", "none");
    }
    if (call.action === "s3:ListBucket") {
      const prefix = new URLSearchParams(request.url.split("?")[1]).get("prefix");
      const keys = Object.keys(objects).filter((key) => key.startsWith(prefix));
      return response.end(
        `<ListBucketResult>${keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join("")}</ListBucketResult>`,
      );
    }
    if (call.action.startsWith("s3:")) return response.end();
    const answer = workflow(call);
    return response.writeHead(answer.__type ? 400 : 200).end(JSON.stringify(answer));
  };
}

/** Runs a command where `answer` is all of AWS. It must leave no file behind. */
export async function against(answer, args, changes = {}) {
  const server = await serve(answer);
  onTestFinished(server.close);
  const [home, before] = [scratch(), process.cwd()];
  useEnvironment({ ...sealedEnvironment(server.endpoint, home), ...changes });
  process.chdir(home);
  const result = await command(...args).finally(() => process.chdir(before));
  expect(fingerprint(home)).toEqual({});
  return { ...result, calls: server.requests.map(callOf) };
}

export function expectOneLine({ code, stdout, stderr }, text, exitCode = 1) {
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(text);
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: "" });
}

export const changesIn = ({ calls }) => calls.map(({ action }) => action).filter((action) => /Put|Start/.test(action));
