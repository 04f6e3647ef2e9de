import { App } from "aws-cdk-lib";
import { InputError } from "../shared/model/errors.ts";
import { readSettings } from "./settings.ts";
import { createStack } from "./stack.ts";

const app = new App();
try {
  createStack(app, readSettings(app.node.getAllContext()));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  process.exit(2);
}
