import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readRun, runStudy } from "../../shared/index.ts";
import { ENGINE_VERSION } from "../../shared/sweep/manifest.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";

/** Runs on made-up inputs, as each released format stored them, less the shards and the report. */
const RUNS = join(root, "test/fixtures/runs");
const rowsOf = (table) => table.toArray().map((row) => row.toJSON());

describe.each(readdirSync(RUNS))("a run stored in %s", (name) => {
  const folder = join(RUNS, name);
  const manifest = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));

  it("opens whole", async () => {
    const run = await readRun(folder);
    expect(run.id).toBe(manifest.id);
    for (const table of ["summary", "thresholds", "oracle"]) {
      expect(rowsOf(run[table])).toMatchObject(readCsv(join(folder, `${table}.csv`)));
    }
    expect([run.trajectories, run.periods, run.consumers].map(({ numRows }) => numRows)).toEqual([15, 15, 12]);
  });

  it("can be repeated: to the bit, unless the engine's version has risen", async () => {
    const [before, now] = [
      await readRun(folder),
      await readRun((await runStudy(join(folder, "inputs/study.yaml"), { out: scratch() })).folder),
    ];
    const sameEngine = manifest.versions.engine === ENGINE_VERSION;
    const profits = ({ trajectories }) => [...trajectories.getChild("profit")];
    expect(profits(now)).toEqual(profits(before).map((profit) => expect.closeTo(profit, 6)));
    for (const table of sameEngine ? ["trajectories", "periods", "consumers", "thresholds", "oracle"] : []) {
      expect(rowsOf(now[table])).toMatchObject(rowsOf(before[table]));
    }
  });
});
