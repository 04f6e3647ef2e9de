import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readRun } from "../../../shared/api/read-run.ts";
import { runStudy } from "../../../shared/api/run-study.ts";
import { ticketOf } from "../../../shared/cloud/payloads.ts";
import { prepareRun } from "../../../shared/sweep/prepare.ts";
import { saveRun } from "../../../shared/sweep/run.ts";
import { TABLES } from "../../../shared/sweep/tables.ts";
import { asFlags, command, localRun, smallKeys, smallStudy } from "../../support/cloud.ts";
import { scratch, start } from "../../support/command.ts";
import { lacksReference, reference, root } from "../../support/needs.ts";
import { fingerprint } from "../../support/study.ts";

export function runTests(cloud) {
  /** Puts a study with a plug-in in the bucket, as a command that checked nothing would. */
  async function uploaded(keys, plugin) {
    const tables = { fleet: join(root, "data/fleet.csv"), market: join(root, "data/market.csv") };
    const { study, manifest } = await prepareRun({ ...tables, ...keys }, { plugins: [plugin] });
    await saveRun(cloud.store(`runs/${manifest.id}/`), manifest, study);
    return manifest;
  }

  test("gives a local run's folder, byte for byte, with its measured cost and a line of JSON for each shard", async () => {
    const spawned = (...args) => cloud.spawn(...args).done;
    const { stdout, stderr, folder, id, shards } = await cloud.expectSameAsLocal(smallStudy(), spawned);
    expect(stdout).toContain(folder);
    expect(stdout).toMatch(
      new RegExp(`Cost: about \\$0\\.\\d\\d \\(.* measured in Lambda, ${shards} shards simulated`),
    );
    expect(stderr).toContain("Simulating in the cloud 100%");
    const expected = /^(Run |\d+ replications|Likely|Simulating|Downloading|$)/;
    expect(stderr.split("\n").filter((line) => !expected.test(line))).toEqual([]);
    expect((await readRun(folder)).id).toBe(id);
    expect((await command("run", ...smallStudy(), "--out", folder)).stderr).toContain(`${shards} of ${shards} shards`);

    const headers = { "x-amz-target": "Logs_20140328.FilterLogEvents", "content-type": "application/x-amz-json-1.1" };
    const { events } = await cloud.api(
      "POST",
      "/",
      { logGroupName: cloud.functionOf("simulate").LoggingConfig.LogGroup },
      headers,
    );
    const logged = events.filter(({ message }) => message.includes(id)).map(({ message }) => JSON.parse(message));
    expect(logged.map(({ shard }) => shard).sort((a, b) => a - b)).toEqual([...Array(shards).keys()]);
    expect(Object.keys(logged[0]).join(" ")).toBe("step run shard kind tasks milliseconds peakMegabytes");
  });

  test("does so with HiGHS and the Oracle", () =>
    cloud.expectSameAsLocal(asFlags({ ...smallKeys(), periods: 6, solver: "highs", oracle: true })));

  test("does so in uncertain worlds, with invest, a plug-in, rules and groups, and copies its tables for Athena", async () => {
    const [fleet, worlds] = ["fleet.csv", "worlds.csv"].map((name) => join(scratch(), name));
    const homes = Array.from(
      { length: 12 },
      (_, home) => `h${home},${2 + home},${60 + 9 * home},0.${3 + (home % 6)},${home % 2 ? "flats" : "houses"}`,
    );
    writeFileSync(fleet, `id,cost,capacity,rho,group\n${homes.join("\n")}\n`);
    writeFileSync(worlds, "eta,rhoScale\n3,0.2\n5,0.9\n8,0.5\n11,1\n");
    const keys = { fleet, worlds, replications: 8, periods: 20, alpha: 0.8, lookahead: 3, seasonCap: 9 };
    const policies = ["invest", "rotate", "dearest"];
    const { id, folder } = await cloud.expectSameAsLocal([...asFlags({ ...keys, policies }), "--plugin", cloud.plugin]);
    const expected = [
      "groups.csv",
      "worlds.csv",
      "decision.json",
      "inputs/worlds.parquet",
      "inputs/plugin-dearest.mjs",
    ];
    expect(Object.keys(fingerprint(folder))).toEqual(expect.arrayContaining(expected));

    for (const table of ["trajectories", "periods", "consumers"]) {
      const copy = await cloud.store(`athena/${table}/run=${id}/`).get(`${table}.parquet`);
      expect(copy).toEqual(readFileSync(join(folder, `${table}.parquet`)));
      // The Glue tables are made from these schemas.
      expect((await readRun(folder))[table].schema.names).toEqual(Object.keys(TABLES[table].schema));
    }
  });

  test.skipIf(lacksReference())("does so for the Norway study", () =>
    cloud.expectSameAsLocal([reference("norway/study.yaml"), "--set=replications=2"]),
  );

  test("does so from the library, with inputs in S3", async () => {
    const { grants } = cloud.gates.user;
    grants.push({ action: "s3:GetObject", resource: "arn:aws:s3:::meter-data/*" });
    onTestFinished(() => grants.pop());
    const study = {
      ...smallKeys(),
      currency: "NOK",
      fleet: "s3://meter-data/mine/fleet.csv",
      market: join(root, "data/market.csv"),
    };
    const [local, out, progress] = [await localRun(), scratch(), []];
    expect(await runStudy(study, { cloud: true, out, onProgress: (now) => progress.push(now) })).toEqual({
      id: local.id,
      folder: out,
    });
    expect(fingerprint(out)).toEqual(fingerprint(local.folder));
    expect(progress.at(-1)).toEqual({ shardsDone: local.shards, shards: local.shards, fraction: 1 });

    const dryRun = (fleet) => command("run", ...smallStudy(), `--set=fleet=${fleet}`, "--cloud", "--dry-run");
    expect((await dryRun(study.fleet)).stdout).toContain(`Run ${local.id}`);
    expect(await dryRun("s3://meter-data/none.csv")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no such object"),
    });
    expect(await dryRun("s3://meter-data")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("s3://BUCKET/KEY"),
    });
  });

  test("is refused a folder that holds another run before anything starts, and replaces it with --overwrite", async () => {
    const [folder, other] = [scratch(), await localRun(smallStudy(2))];
    cpSync(other.folder, folder, { recursive: true });
    const refused = await command("run", ...smallStudy(), "--cloud", "--out", folder);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("holds a different run") });
    expect([await cloud.store("runs/").list(`${(await localRun()).id}/`), fingerprint(folder)]).toEqual([
      [],
      fingerprint(other.folder),
    ]);
    expect(await command("run", ...smallStudy(), "--cloud", "--out", folder, "--overwrite")).toMatchObject({ code: 0 });
    expect(fingerprint(folder)).toEqual(fingerprint((await localRun()).folder));
  });

  test("with a plug-in that the stack lacks is refused by the command, and by the plan step though the bucket has its code", async () => {
    const edited = join(cloud.project, "edited.mjs");
    writeFileSync(edited, `${readFileSync(cloud.plugin, "utf8")}// edited\n`);
    const keys = { ...smallKeys(), policies: ["dearest"] };
    const args = [...asFlags(keys), "--plugin", edited];
    const message = 'The stack has another version of the plug-in "dearest"';
    expect(await command("run", ...args, "--cloud", "--out", scratch())).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect((await cloud.keys()).filter((key) => key.startsWith("runs/"))).toEqual([]);

    expect((await cloud.execute({ run: (await uploaded(keys, edited)).id })).problem).toContain(message);
  });

  test("fails in a worker on a plug-in's breach, naming the policy, the event and the consumer", async () => {
    const keys = { ...smallKeys(), policies: ["dearest"], alpha: 1, focusAlpha: 1 };
    const { id, shards } = await uploaded(keys, cloud.plugin);
    const ticket = ticketOf(id, shards - 1);
    const { errorMessage } = await cloud.lambda("POST", "simulate", "invocations", { ticket });
    expect(errorMessage).toMatch(/"dearest".*event.*consumer "/);
  });

  test("the app of the docs passes a strict type check, which a wrong prop does not", async () => {
    const app = readFileSync(join(cloud.project, "app.mjs"), "utf8").split("\nfor (")[0];
    writeFileSync(
      join(cloud.project, "app.mts"),
      `${app}// @ts-expect-error\nnew FairVpp(stack, "Other", { maxDollars: "1" });\n`,
    );
    const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2023 app.mts".split(" ");
    const { done } = start(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...flags], {
      cwd: cloud.project,
    });
    expect(await done).toMatchObject({ code: 0, stdout: "" });
  });
}
