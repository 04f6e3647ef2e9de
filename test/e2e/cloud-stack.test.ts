/** One file, so that every test of the stack shares one emulator and one deployment. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startEmulator } from "../../scripts/emulator/ministack.ts";
import { lacksPython } from "../support/cloud.ts";
import { covers } from "../support/iam.ts";
import { root } from "../support/needs.ts";
import { STEPS, startCloud } from "./cloud-stack/cloud.ts";
import { consoleTests } from "./cloud-stack/console.ts";
import { faultTests } from "./cloud-stack/faults.ts";
import { manageTests } from "./cloud-stack/manage.ts";
import { runTests } from "./cloud-stack/run.ts";
import { storeTests } from "./cloud-stack/store.ts";

describe.skipIf(lacksPython())(
  "the packed package's stack on MiniStack, with each party held to its IAM policy",
  () => {
    const cloud = {};
    beforeAll(async () => {
      // Retries do not wait.
      cloud.emulator = await startEmulator({ SFN_WAIT_SCALE: "0" });
      Object.assign(cloud, await startCloud(cloud.emulator));
      await cloud.s3.createBucket({ Bucket: "meter-data" });
      for (const name of ["fleet.csv", "market.csv"]) {
        const Body = readFileSync(join(root, "data", name));
        for (const Bucket of [cloud.bucket.name, "meter-data"])
          await cloud.s3.putObject({ Bucket, Key: `mine/${name}`, Body });
      }
    });
    afterEach(async () => {
      for (const gate of Object.values(cloud.gates)) gate.fault = undefined;
      for (const prefix of ["runs/", "executions/", "athena/"]) await cloud.remove(prefix);
    });
    afterAll(() => {
      for (const { close } of Object.values(cloud.gates ?? {})) close();
      return cloud.emulator?.stop();
    });

    describe("a run", () => runTests(cloud));
    describe("runs in the bucket", () => manageTests(cloud));
    describe("an execution started from the console", () => consoleTests(cloud));
    describe("faults", () => faultTests(cloud));
    describe("the S3 store", () => storeTests(cloud));

    test.each(STEPS)("in all of that, %s made only calls that it is granted, and used every grant", (step) => {
      const { grants, calls } = cloud.gates[step];
      expect(calls.filter((call) => !grants.some((grant) => covers(grant, call)))).toEqual([]);
      const unused = grants.filter(
        (grant) => /^(s3|lambda):/.test(grant.action) && !calls.some((call) => covers(grant, call)),
      );
      // These buckets are never listed, but without that right S3 would report a missing key as forbidden.
      const unlisted = { plan: ["meter-data"], simulate: [], aggregate: [cloud.bucket.name] }[step];
      expect(unused).toEqual(unlisted.map((name) => ({ action: "s3:ListBucket", resource: `arn:aws:s3:::${name}` })));
    });
  },
);
