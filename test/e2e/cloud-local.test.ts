import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { pythonWith } from "../../scripts/python.ts";
import { eventually, lacksPython, localRun, smallStudy } from "../support/cloud.ts";
import { scratch, start } from "../support/command.ts";
import { serve } from "../support/http.ts";
import { root } from "../support/needs.ts";
import { fingerprint } from "../support/study.ts";

describe.skipIf(lacksPython())("npm run cloud:local", () => {
  /** Starts the script where every AWS setting of the user's leads to a decoy. */
  async function startAmongDecoys(args) {
    // Installing needs the user's real pip settings.
    pythonWith("ministack");
    const decoy = await serve((_, response) => response.writeHead(500).end());
    onTestFinished(decoy.close);
    const [home, temporary, here] = [scratch(), scratch(), scratch()];
    mkdirSync(join(home, ".aws"));
    writeFileSync(join(home, ".aws/config"), `[profile work]\nregion = eu-north-1\nendpoint_url = ${decoy.endpoint}\n`);
    writeFileSync(join(home, ".cdk.json"), JSON.stringify({ profile: "work", proxy: decoy.endpoint }));
    const addresses = [
      ...["", "_S3", "_SFN", "_LAMBDA", "_STS", "_SSM", "_CLOUDFORMATION"].map(
        (service) => `AWS_ENDPOINT_URL${service}`,
      ),
      ...[
        "AWS_CONTAINER_CREDENTIALS_FULL_URI",
        "AWS_EC2_METADATA_SERVICE_ENDPOINT",
        "HTTP_PROXY",
        "HTTPS_PROXY",
        "http_proxy",
      ],
    ];
    const env = {
      ...Object.fromEntries(addresses.map((name) => [name, decoy.endpoint])),
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: temporary,
      INIT_CWD: here,
      AWS_PROFILE: "work",
      AWS_REGION: "eu-north-1",
      AWS_ACCESS_KEY_ID: "decoy",
      AWS_SECRET_ACCESS_KEY: "decoy",
      AWS_EC2_METADATA_DISABLED: "true",
      CDK_DISABLE_CLI_TELEMETRY: "true",
      CDK_DISABLE_VERSION_CHECK: "true",
    };
    const script = start(process.execPath, ["--import=tsx", "scripts/cloud-local.ts", ...args], { cwd: root, env });
    const leftovers = () => readdirSync(temporary).filter((name) => name.startsWith("fairvpp"));
    return { ...script, decoy, here, leftovers };
  }

  const endpointIn = (stderr) => stderr.match(/MiniStack at (http:\/\/127\.0\.0\.1:\d+)/)[1];

  test("deploys, runs a study and stops, and uses none of the user's AWS settings", async () => {
    const { done, decoy, here, leftovers } = await startAmongDecoys([...smallStudy(1), "--out", "results"]);
    const [{ code, stderr }, local] = await Promise.all([done, localRun(smallStudy(1))]);
    expect(code, stderr).toBe(0);
    expect(fingerprint(join(here, "results"))).toEqual(fingerprint(local.folder));
    expect(decoy.requests).toEqual([]);
    expect(leftovers()).toEqual([]);
    await expect(fetch(endpointIn(stderr))).rejects.toThrow();
  });

  test("stops the emulator on Ctrl-C", async () => {
    const { child, output, done, leftovers } = await startAmongDecoys([]);
    const endpoint = await eventually(() => endpointIn(output.stderr));
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining("The emulator has stopped") });
    expect(leftovers()).toEqual([]);
    await expect(fetch(endpoint)).rejects.toThrow();
  });

  test("reports a bad study without deploying", async () => {
    const { done } = await startAmongDecoys(["--set=alpha=2"]);
    expect(await done).toMatchObject({ code: 2, stderr: expect.stringMatching(/^error: --set alpha.*\n$/) });
  });
});
