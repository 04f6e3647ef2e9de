import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { readRun, runStudy } from "../../shared/index.ts";
import { manifestOf } from "../../shared/sweep/manifest.ts";
import { bandOf } from "../../shared/verdict/bands.ts";
import { total } from "../support/cases.ts";
import { scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";
import { loadExample, loadWritten, resultsOf, rowsOf, writeStudy } from "../support/study.ts";

const SMALL = "replications: 6\nalpha: 0.8\nrhoScale: 1\n";
const withColumn = (name, [a, b, c, d]) =>
  `id,cost,capacity,rho,${name}\nd,9,4,0.3,${d}\na,2,3,0.5,${a}\nb,4,2,0.7,${b}\nc,4,5,0.9,${c}\n`;
const idOf = async (parts) => manifestOf(await loadWritten(parts)).id;
const warnings = () => vi.spyOn(console, "error").mockImplementation(() => undefined).mock.calls;
afterEach(() => vi.restoreAllMocks());

describe("a study's rules", () => {
  it.skipIf(lacksReference())("give the reference values on the Norway record", async () => {
    const rows = readCsv(reference("expected/rules.csv"));
    for (let first = 0; first < rows.length; first += 4) {
      const { seasonCap, shortfallPenalty, fatigue, fatigueRate } = rows[first];
      const grid = {
        replications: 1,
        policies: ["strict", "slack", "rotate"],
        alpha: 0.5,
        focusAlpha: 0.5,
        rhoScale: 1,
      };
      const { cells } = await resultsOf(
        await loadNorway({ ...grid, seasonCap, shortfallPenalty, fatigue, fatigueRate }),
      );
      for (const row of rows.slice(first, first + 4)) {
        const { record } = cells.find(({ policy }) => policy === row.policy);
        for (const measure of ["profit", "shortfall", "payments", "gini"]) {
          expect(Math.abs(record[measure] / row[measure] - 1)).toBeLessThan(row.policy === "rotate" ? 1e-3 : 1e-6);
        }
      }
    }
  });

  it("make another run, unless they only spell out a default", async () => {
    const keys = ["", "seasonCap: 2", "shortfallPenalty: 1", "fatigue: 0.1", "lookahead: 1"];
    const fleets = [
      withColumn("season_cap", [1, "", "", ""]),
      withColumn("group", "xxyy"),
      withColumn("group", "xyyy"),
    ];
    const ids = await Promise.all([
      ...keys.map((key) => idOf({ keys: key })),
      ...fleets.map((fleet) => idOf({ fleet })),
    ]);
    expect(new Set(ids).size).toBe(8);
    expect(await idOf({ keys: "shortfallPenalty: 0\nfatigue: 0\nfatigueRate: 0.1\nlookahead: 0" })).toBe(ids[0]);
  });

  it("yield to a consumer's own cap", async () => {
    const fleet = withColumn("season_cap", [0.5, "", 3, ""]);
    const { focus } = await resultsOf(await loadWritten({ keys: `${SMALL}seasonCap: 1\nperiods: 40`, fleet }));
    expect([...focus[0].consumerEnergy]).toEqual([1.5, 2, 15, 4].map((kwh) => expect.closeTo(kwh, 9)));
  });

  it.each([
    ["a season cap", { keys: "seasonCap: 2" }],
    ["a season cap", { fleet: withColumn("season_cap", [1, "", "", ""]) }],
    ["fatigue", { keys: "fatigue: 0.2" }],
    ["uncertain parameters", { keys: "uncertain: {eta: [2, 9]}" }],
  ])("leave out the Oracle and the paper's claims under %s, and say so", async (reason, { keys = "", fleet }) => {
    const said = warnings();
    const { oracle, stories } = await resultsOf(await loadWritten({ keys: `${SMALL}oracle: true\n${keys}`, fleet }));
    expect([oracle, stories]).toEqual([[], []]);
    expect(said).toEqual([[`warning: The Oracle is left out, since it does not cover ${reason}.`]]);
  });

  it("keep the Oracle under a penalty, where it starts from greedy and bounds every policy", async () => {
    const keys = { replications: 1, periods: 40, rhoScale: 1, oracle: true, shortfallPenalty: 200, demandScale: 1.2 };
    const { oracle, stories, cells } = await resultsOf(await loadExample({ ...keys, policies: "slack" }));
    const [{ greedyProfit, feasibleProfit, upperBound, best }] = oracle;
    expect(stories).toEqual([]);
    expect(cells[0].record.shortfall).toBeGreaterThan(100);
    expect(greedyProfit).toBeCloseTo(cells[0].record.profit, 6);
    expect(upperBound).toBeGreaterThanOrEqual(greedyProfit + best.gain);
    expect(feasibleProfit).toBeGreaterThan(greedyProfit);
  });
});

describe("who gets what", () => {
  it("agrees between groups.csv, consumers.parquet and the summary, in worlds with other costs too", async () => {
    const keys = `${SMALL}uncertain: {costFactor: [0.5, 2], capacityFactor: [0.7, 1.5]}`;
    const fleet = withColumn("group", ["=rich", "=rich", '"lav, ø"', "=rich"]);
    const { folder } = await runStudy(writeStudy({ keys, fleet }), { out: scratch(), workers: 1 });
    const run = await readRun(folder);
    expect(readCsv(join(folder, "groups.csv"))[0].group).toBe("'=rich");
    expect(rowsOf(run.groups)).toHaveLength(6);
    for (const row of rowsOf(run.groups)) {
      const all = rowsOf(run.consumers).filter(({ policy }) => policy === row.policy);
      const own = all.filter(({ group }) => group === row.group);
      const sum = (rows, column) => total(rows.map((consumer) => consumer[column]));
      const part = (column) => expect.closeTo(sum(own, column) / sum(all, column), 12);
      expect(row).toMatchObject({
        consumers_share: row.group === "=rich" ? 0.75 : 0.25,
        capacity_share: part("capacity"),
        energy_share: part("energy_mean"),
        payments_share: part("payments_mean"),
      });
      const summary = rowsOf(run.summary).find(({ policy }) => policy === row.policy);
      expect(sum(all, "payments_mean")).toBeCloseTo(summary.payments_mean, 9);
    }
  });

  it.each([
    [undefined, 'has none. Give it a column "group"'],
    [withColumn("group", ["rich", "rich", "low-income", "rich"]), 'Did you mean "low-income"?'],
  ])("refuses a floor for a group that the fleet lacks: %#", async (fleet, message) => {
    await expect(loadWritten({ keys: "groupFloor: {low_income: 0.3}", fleet })).rejects.toThrow(message);
  });
});

it("a band orders values of either sign", () => {
  const values = Float64Array.from([3, -0.5, -7, 0, 12, -1e-300, -2, 5, -40, 1, 8]);
  expect(bandOf(values)).toMatchObject({ p10: -7, p50: 0, p90: 8 });
  expect(bandOf(values.map((value) => value - 100))).toMatchObject({ p10: -107, p50: -100, p90: -92 });
});
