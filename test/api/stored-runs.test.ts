import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readRun, runStudy } from "../../shared/index.ts";
import { shardKey } from "../../shared/sweep/layout.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";
import { fingerprint, rowsOf } from "../support/study.ts";

/** Runs on made-up inputs, as each released format stored them, less the shards and the report. */
const RUNS = join(root, "test/fixtures/runs");

describe.each(readdirSync(RUNS))("a run stored in %s", (name) => {
  const folder = join(RUNS, name);
  const manifest = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));

  it("opens whole", async () => {
    const run = await readRun(folder);
    expect(run.id).toBe(manifest.id);
    for (const file of readdirSync(folder).filter((name) => name.endsWith(".csv"))) {
      const table = file.replace(".csv", "");
      expect(rowsOf(run[table])).toEqual(readCsv(join(folder, `${table}.csv`)));
    }
    expect([run.trajectories, run.periods, run.consumers].map(({ numRows }) => numRows)).toEqual([15, 15, 12]);
  });

  it("can be repeated: to the bit, with its columns where they were", async () => {
    const [before, now] = [
      await readRun(folder),
      await readRun((await runStudy(join(folder, "inputs/study.yaml"), { out: scratch(), workers: 1 })).folder),
    ];
    const names = (table) => table.schema.fields.map(({ name }) => name);
    for (const table of [
      "summary",
      "trajectories",
      "periods",
      "consumers",
      "thresholds",
      "oracle",
      "groups",
      "worlds",
    ]) {
      if (!before[table]) continue;
      expect(names(now[table]).slice(0, before[table].numCols)).toEqual(names(before[table]));
      expect(rowsOf(now[table])).toMatchObject(rowsOf(before[table]));
    }
  });
});

describe("the folder of a first-release run", () => {
  const study = join(RUNS, "format-1/inputs/study.yaml");
  function oldFolder() {
    const out = scratch();
    cpSync(join(RUNS, "format-1"), out, { recursive: true });
    mkdirSync(join(out, "shards"));
    for (let shard = 0; shard < 9; shard++) writeFileSync(join(out, shardKey(shard)), "of the first engine");
    return out;
  }

  it("takes the same study again without overwrite, and keeps no old shard", async () => {
    const [out, fresh] = [oldFolder(), scratch()];
    for (const folder of [out, fresh]) await runStudy(study, { out: folder, workers: 1 });
    expect(fingerprint(out)).toEqual(fingerprint(fresh));
  });

  it("is still guarded against another study", async () => {
    const out = oldFolder();
    const before = fingerprint(out);
    await expect(runStudy(study, { out, set: ["seasonCap=3", "oracle=false"] })).rejects.toThrow(
      "holds a different run",
    );
    expect(fingerprint(out)).toEqual(before);
  });
});
