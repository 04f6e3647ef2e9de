import { App } from "aws-cdk-lib/core";
import { buildFunctions } from "../scripts/build-functions.ts";
import { InputError } from "../shared/model/errors.ts";

try {
  // Before the library is imported, so that a clone never deploys what an earlier commit built.
  await buildFunctions();
  const { createStack } = await import("./stack.ts");
  const app = new App();
  createStack(app, app.node.getAllContext());
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  process.exit(2);
}
