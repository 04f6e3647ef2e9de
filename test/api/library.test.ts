import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Table } from "apache-arrow";
import { describe, expect, it } from "vitest";
import * as library from "../../shared/index.ts";
import { scratch } from "../support/command.ts";
import { readCsv } from "../support/norway.ts";
import { writeStudy } from "../support/study.ts";

const { dispatch, simulate, solveOracle, runStudy, readRun, InputError } = library;
// The dearer consumer comes first, so that results in merit order would show.
const fleet = [
  { id: "dear", cost: 3, capacity: 2, rho: 1 },
  { id: "cheap", cost: 1, capacity: 2, rho: 1 },
];
const events = [
  { price: 5, demand: 2 },
  { price: 5, demand: 4 },
];

it("the package offers these names and no others", () => {
  const firstRelease = "InputError RunError dispatch readRun runStudy simulate solveOracle";
  const since = `buildFleet buildMarket buildReadings cancelRun compareRuns deleteRun dispatchFleet dispatchSeason
    estimateFleet exploreStudy fetchRun listRuns reportRun runStatus settleSeason showSeason startSeason`;
  expect(Object.keys(library).sort()).toEqual(`${firstRelease} ${since}`.split(/\s+/).sort());
});

describe("the model's functions answer in the fleet's own order", () => {
  it("dispatch", () => {
    expect(dispatch({ fleet, price: 5, demand: 2, policy: "slack", alpha: 0.5 })).toEqual({
      dispatch: [
        { id: "dear", energy: 0.5 },
        { id: "cheap", energy: 1.5 },
      ],
      profit: 7,
      greedyProfit: 8,
      fairnessCost: 1,
      curtailment: 0,
      reallocation: 0.5,
      slack: 0,
      realisedAlpha: 0.5,
    });
  });

  it("simulate", () => {
    expect(simulate({ fleet, events, policy: "greedy", eta: 1000 })).toMatchObject({
      profit: 16,
      consumers: [
        { id: "dear", energy: 0 },
        { id: "cheap", energy: 4 },
      ],
      events: [
        { availability: 4, energy: 2, profit: 8 },
        { availability: 2, energy: 2, profit: 8 },
      ],
    });
  });

  it("solveOracle", () => {
    const { plan, profit, upperBound, greedyProfit } = solveOracle({ fleet, events, gap: 1e-7 });
    // Moving a share r to the dear consumer costs 4 r, and buys 4 (1 − e^−6r) − 8 e^−6(1−r) + 8 e^−6 next time.
    const gains = Array.from({ length: 1e5 }, (_, step) => {
      const [r, full] = [step / 1e5, 1 - Math.exp(-6)];
      const first = 4 * r + 8 * Math.min(full, 1 - r);
      return first + 4 * (1 - Math.exp(-6 * r)) + 8 * (1 - Math.exp(-6 * Math.min(full, 1 - r)));
    });
    const best = gains.reduce((a, b) => Math.max(a, b));
    expect([profit, upperBound]).toEqual([expect.closeTo(best, 5), expect.closeTo(best, 5)]);
    expect(plan[0][0] / 2).toBeCloseTo(gains.indexOf(best) / 1e5, 2);
    expect(greedyProfit).toBe(simulate({ fleet, events, policy: "greedy" }).profit);
  });

  it.each([
    [{ fleet: [] }, "fleet must be an array"],
    [{ fleet: [fleet[0], fleet[0]] }, 'fleet[1].id is "dear"'],
    [{ fleet: [{ ...fleet[0], capacity: -1 }] }, "fleet[0].capacity is -1"],
    [{ fleet: [{ ...fleet[0], cost: "3" }] }, 'fleet[0].cost is "3"'],
    [{ fleet: [{ ...fleet[0], available: 3 }] }, "fleet[0].available is 3"],
    [{ price: Number.NaN }, "price is NaN"],
    [{ alpha: undefined }, "alpha is undefined"],
    [{ policy: "fair" }, 'policy is "fair"'],
  ])("and refuse %j", (change, message) => {
    const call = () => dispatch({ fleet, price: 5, demand: 2, policy: "slack", alpha: 0.5, ...change });
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });
});

describe("runStudy and readRun", () => {
  async function finished(keys = {}) {
    const folder = dirname(writeStudy());
    const study = {
      fleet: join(folder, "fleet.csv"),
      market: join(folder, "market.csv"),
      replications: 1,
      alpha: 0.5,
      ...keys,
    };
    const fractions = [];
    const run = await runStudy(study, { out: scratch(), onProgress: ({ fraction }) => fractions.push(fraction) });
    return { ...run, fractions };
  }

  it("run a study given as keys and give its tables in Arrow, with nulls where there is no number", async () => {
    const { id, folder, fractions } = await finished({ oracle: true });
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    const run = await readRun(folder);
    expect(run).toMatchObject({ id, synthetic: { fleet: false, market: false } });
    expect(run.summary).toBeInstanceOf(Table);
    expect(run.summary.toArray().map((row) => row.toJSON())).toEqual(readCsv(join(folder, "summary.csv")));
    expect(run.summary.getChild("gain_ci_low").nullCount).toBe(12);
    expect([run.trajectories, run.periods, run.consumers, run.oracle].map(({ numRows }) => numRows)).toEqual([
      12, 60, 48, 4,
    ]);
  });

  it("refuse a folder that is no run, an unfinished one, and one from a later release", async () => {
    await expect(readRun(scratch())).rejects.toThrow("holds no run");
    const { folder } = await finished();
    rmSync(join(folder, "summary.csv"));
    await expect(readRun(folder)).rejects.toThrow("has no summary.csv");
    const manifest = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
    writeFileSync(join(folder, "run.json"), JSON.stringify({ ...manifest, formatVersion: 99 }));
    await expect(readRun(folder)).rejects.toThrow("Upgrade");
  });
});
