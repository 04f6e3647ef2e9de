import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { hasPython, pythonWith } from "../../scripts/python.ts";
import { readRun, runStudy } from "../../shared/index.ts";
import { worldsOf } from "../../shared/study/worlds.ts";
import { manifestOf } from "../../shared/sweep/manifest.ts";
import { total } from "../support/cases.ts";
import { scratch } from "../support/command.ts";
import { lacks, root } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";
import { loadWritten, resultsOf, rowsOf, writeStudy } from "../support/study.ts";

const GRID = "alpha: 0.5\npolicies: [slack, rotate]\nperiods: 12\n";
const withWorlds = (text, keys = "") => ({ keys: `${GRID}worlds: w.csv\n${keys}`, files: { "w.csv": text } });

describe("worlds from ranges", () => {
  it("have one value in each equally likely slice, of η's logarithm and of the others themselves", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 300 }), fc.integer(), (replications, seed) => {
        const { values } = worldsOf({ uncertain: { eta: [2, 12], fatigue: [0.1, 0.5] }, replications, seed });
        const slices = (places) => [...places.toSorted()].map((place) => Math.floor(place * replications));
        const all = [...Array(replications).keys()];
        expect(slices(values.eta.map((eta) => Math.log(eta / 2) / Math.log(6)))).toEqual(all);
        expect(slices(values.fatigue.map((fatigue) => (fatigue - 0.1) / 0.4))).toEqual(all);
      }),
      { numRuns: 20 },
    );
  });

  it("are independent of one another and of the replication's number, and follow the seed", () => {
    const drawn = (seed) =>
      worldsOf({ uncertain: { rhoScale: [0, 1], fatigue: [0, 1], priceFactor: [2, 2] }, replications: 2500, seed });
    const { values, varying } = drawn(1);
    const order = values.fatigue.map((_, index) => index / 2500);
    for (const other of [values.fatigue, order, drawn(2).values.rhoScale]) {
      const correlation =
        (12 * total(values.rhoScale.map((value, index) => (value - 0.5) * (other[index] - 0.5)))) / 2500;
      expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(2500));
    }
    expect(varying).toEqual(["rhoScale", "fatigue"]);
  });
});

describe("an uncertain study", () => {
  it.each([
    [{ keys: "uncertain: {eta: [2, 8], fatigue: [0.1, 0.2]}" }, { eta: [4], rhoScale: [1], fatigue: 0.15 }],
    [{ keys: "uncertain: {eta: [2, 8], fatigue: [0, 1]}\neta: 7\nfatigue: 0" }, { eta: [7], fatigue: 0 }],
    [withWorlds("Rho scale\n0.9\n0\n0.2\n"), { eta: [6], rhoScale: [0.2] }],
  ])("assumes its own values, and otherwise the medians: %#", async (parts, settings) => {
    expect((await loadWritten(parts)).settings).toMatchObject(settings);
  });

  it("gives each replication the numbers of a fixed study in its world, with the table's rows in turn", async () => {
    const table = "eta,rhoScale,fatigue,priceFactor,demandFactor\n3,0.5,0.3,2,1\n9,1.5,0,0.5,0.75\n";
    const { cells } = await resultsOf(await loadWritten(withWorlds(table, "replications: 5")));
    const fixed = [
      "eta: 3\nrhoScale: 0.5\nfatigue: 0.3\npriceScale: 2",
      "eta: 9\nrhoScale: 1.5\npriceScale: 0.5\ndemandScale: 0.75",
    ];
    for (const [row, keys] of fixed.entries()) {
      const known = await resultsOf(await loadWritten({ keys: `${GRID}replications: 5\n${keys}` }));
      const inWorld = (all) =>
        all.map(({ samples }) =>
          [samples.profit, samples.gain].map((values) => values.filter((_, index) => index % 2 === row)),
        );
      expect(inWorld(cells)).toEqual(inWorld(known.cells));
    }
  });

  it("is told by its worlds' numbers, not by their file's form", async () => {
    const tables = ["eta\n3\n5\n7\n", "replication;ETA\r\n0;3,0\r\n1;5,0\r\n2;7,0\r\n", "eta\n2\n5\n7\n"];
    const [one, same, other] = await Promise.all(
      tables.map(async (text) => manifestOf(await loadWritten(withWorlds(text))).id),
    );
    expect(same).toBe(one);
    expect(other).not.toBe(one);
  });

  it("keeps its worlds, so that its folder repeats it", async () => {
    const study = writeStudy(
      withWorlds("eta,synthetic\n3,yes\n5,yes\n", "replications: 3\nuncertain: {fatigue: [0, 0.4]}"),
    );
    const first = await runStudy(study, { out: scratch(), workers: 1 });
    const again = await runStudy(join(first.folder, "inputs/study.yaml"), { out: scratch(), workers: 1 });
    expect(again.id).toBe(first.id);
    expect(rowsOf((await readRun(again.folder)).worlds)).toEqual(
      [3, 5, 3].map((eta, replication) => ({ replication, eta, fatigue: expect.any(Number) })),
    );
  });

  it.each([
    [withWorlds("eta\n3\n0\n"), /w\.csv, row 3.*eta/],
    [withWorlds("curvature\n3\n"), /w\.csv: the columns are "curvature"/],
    [withWorlds("eta\n3\n", "uncertain: {eta: [2, 3]}"), /eta is both in uncertain and a column/],
    [{ keys: "worlds: none.csv" }, /none\.csv: no such file/],
  ])("refuses bad worlds: %#", async (parts, message) => {
    await expect(loadWritten(parts)).rejects.toThrow(message);
  });

  it("warns of a column that is no parameter", async () => {
    const said = vi.spyOn(console, "error").mockImplementation(() => undefined);
    await loadWritten(withWorlds("eta,fatique\n3,0.2\n"));
    expect(said.mock.calls.join()).toContain('"fatique" was not read');
    said.mockRestore();
  });
});

it.skipIf(lacks("Python 3.10 or later, for pandas", hasPython()))("the manual's recipe for pandas runs", async () => {
  const [, recipe] = readFileSync(join(root, "docs/output.md"), "utf8").match(/```python\n(.*?)```/s);
  const study = writeStudy({ keys: `${GRID}replications: 40\nuncertain: {eta: [2, 12]}` });
  const { folder } = await runStudy(study, { out: scratch(), workers: 1 });
  const printed = execFileSync(pythonWith("pandas"), ["-c", recipe], { cwd: folder, encoding: "utf8" });

  const quarters = [...printed.matchAll(/^\(.*\] +(\d+) +(\S+)/gm)].map(([, count, mean]) => [
    Number(count),
    Number(mean),
  ]);
  const { policy, alpha } = JSON.parse(readFileSync(join(folder, "decision.json"), "utf8"));
  const chosen = readCsv(join(folder, "summary.csv")).find((row) => row.policy === policy && row.alpha === alpha);
  expect(chosen.gain_mean).toBeGreaterThan(0);
  expect(quarters.map(([count]) => count)).toEqual([10, 10, 10, 10]);
  expect(total(quarters.map(([, mean]) => mean)) / 4).toBeCloseTo(chosen.gain_mean, 4);
});
