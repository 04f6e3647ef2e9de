import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "aws-cdk-lib/core";
import { afterAll } from "vitest";
import { createStack } from "../../infra/stack.ts";
import { evaluate, roleGrants } from "../support/iam.ts";

const folder = mkdtempSync(join(tmpdir(), "fairvpp-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const STATES = "arn:aws:states:eu-north-1:111122223333";
const PSEUDO = { "AWS::Partition": "aws", "AWS::Region": "eu-north-1", "AWS::AccountId": "111122223333" };
function valueFor(name) {
  if (name.startsWith("Workflow")) return name.endsWith(".Name") ? "flow" : `${STATES}:stateMachine:flow`;
  if (name.startsWith("Bucket")) return name.endsWith(".Arn") ? "arn:aws:s3:::bucket" : "bucket";
  return PSEUDO[name] ?? name.replace(/[0-9A-F]{8}(\.Arn)?$/, "");
}

export const newApp = () => new App({ outdir: mkdtempSync(join(folder, "out-")) });

export function synthesize(context) {
  const app = newApp();
  const { stackName } = createStack(app, context);
  const { template } = app.synth().getStackByName(stackName);
  const all = (type) => Object.values(template.Resources).filter(({ Type }) => Type === `AWS::${type}`);
  const properties = (type) => all(type).map(({ Properties }) => Properties);
  const resolved = (type) => evaluate(properties(type), valueFor);
  const definition = JSON.parse(resolved("StepFunctions::StateMachine")[0].DefinitionString);
  const { Plan, Aggregate, "Each shard": map } = definition.States;
  const tasks = { Plan, Simulate: map.ItemProcessor.States.Simulate, Aggregate };
  const grants = (role) => roleGrants(template, role, valueFor);
  return { app, stackName, template, all, properties, resolved, definition, map, tasks, grants };
}
