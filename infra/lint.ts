/** Runs cfn-lint on the stack's template, as it comes and with every setting that adds to it. Needs no AWS account. */

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "aws-cdk-lib/core";
import { pythonWith } from "../scripts/python.ts";
import { createStack } from "./stack.ts";

const CONTEXTS = [
  {},
  {
    resultDays: 90,
    keepBucket: false,
    glueDatabase: "fairvpp",
    encryptionKey: "arn:aws:kms:us-east-1:111122223333:key/1234abcd-12ab-34cd-56ef-1234567890ab",
    topic: "arn:aws:sns:us-east-1:111122223333:runs",
    inputBuckets: "meter-data",
    tags: "team=energy",
  },
  { bucket: "our-own", glueDatabase: "fairvpp" },
];
/** The CDK states dependencies that CloudFormation would infer. */
const IGNORED = ["W3005"];

const folder = mkdtempSync(join(tmpdir(), "fairvpp-lint-"));
try {
  const templates = CONTEXTS.map((context, index) => {
    const app = new App({ outdir: join(folder, String(index)) });
    createStack(app, context);
    return app.synth().stacks[0].templateFullPath;
  });
  const lint = ["-c", "import sys; from cfnlint.runner import main; sys.exit(main())"];
  const { status } = spawnSync(pythonWith("cfnlint"), [...lint, ...templates, "--ignore-checks", ...IGNORED], {
    stdio: "inherit",
  });
  if (status === 0) console.log(`cfn-lint found nothing in ${templates.length} templates.`);
  process.exitCode = status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
