import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { withKernel } from "../../shared/kernel/kernel.ts";
import { replicationPath } from "../../shared/simulate/paths.ts";
import { runTrajectory } from "../../shared/simulate/trajectory.ts";
import { aggregate } from "../../shared/sweep/aggregate.ts";
import { gather } from "../../shared/sweep/gather.ts";
import { shardKey } from "../../shared/sweep/layout.ts";
import { plan } from "../../shared/sweep/plan.ts";
import { total } from "../support/cases.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";
import { loadExample as loadBundled, memoryStore, resultsOf, simulated } from "../support/study.ts";

const loadExample = (keys) => loadBundled({ policies: ["strict", "slack"], ...keys });
const cellOf = ({ cells }, policy, alpha, rhoScale = 1) =>
  cells.find((cell) => cell.policy === policy && cell.alpha === alpha && cell.rhoScale === rhoScale);

describe("the three steps", () => {
  const KEYS = { replications: 60, alpha: [0, 0.3, 1], rhoScale: [0.4, 1] };
  let study;
  let whole;
  const copy = () => memoryStore(new Map(whole.files));
  beforeAll(async () => {
    study = await loadExample(KEYS);
    whole = await simulated(study);
  });

  it("write the same bytes in any order of completion, and when shards are delivered twice", async () => {
    const [inOrder, jumbled] = [
      copy(),
      await simulated(study, (shards) => [...shards.toReversed(), ...shards.slice(2)]),
    ];
    await aggregate(inOrder);
    await aggregate(jumbled);
    expect([...jumbled.files.keys()].sort()).toEqual([...inOrder.files.keys()].sort());
    for (const [key, bytes] of inOrder.files) expect(bytes.equals(jumbled.files.get(key)), key).toBe(true);
  });

  it("plan nothing once every shard is there", async () => {
    const { shards, missing } = await plan(copy(), study);
    expect(shards.length).toBeGreaterThan(4);
    expect(missing).toEqual([]);
  });

  it.each([
    ["missing", () => undefined],
    ["empty", () => Buffer.alloc(0)],
    ["truncated", (bytes) => bytes.subarray(0, bytes.length - 9)],
    ["zeroed in part, as after a power cut", (bytes) => Buffer.from(bytes).fill(0, 512, 1024)],
    ["another shard of the run", () => whole.files.get(shardKey(3))],
    ["from another run", async () => (await simulated(await loadExample({ ...KEYS, seed: 2 }))).files.get(shardKey(4))],
  ])("redo a shard that is %s, and summarise nothing until then", async (_, damage) => {
    const store = copy();
    store.files.set(shardKey(4), await damage(store.files.get(shardKey(4))));
    const before = [...store.files.keys()];
    await expect(aggregate(store)).rejects.toThrow("shards/00004.parquet in memory is missing or damaged");
    expect([...store.files.keys()]).toEqual(before);
    expect((await plan(store, study)).missing).toEqual([4]);
  });

  it("never take a changed number from a shard with a flipped bit", async () => {
    const profits = async (store) => (await gather(store)).cells.map(({ summary }) => summary);
    const expected = await profits(whole);
    const bytes = whole.files.get(shardKey(4));
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(7), async (place, bit) => {
        const store = copy();
        const flipped = Buffer.from(bytes);
        flipped[place] ^= 1 << bit;
        store.files.set(shardKey(4), flipped);
        const outcome = await profits(store).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.message).toContain("missing or damaged");
        else expect(outcome).toEqual(expected);
      }),
      { numRuns: 30 },
    );
  });

  it("refuse a store that holds another run", async () => {
    await expect(plan(copy(), await loadExample({ ...KEYS, seed: 2 }))).rejects.toThrow("holds a different run");
  });

  it("refuse inputs that changed after planning", async () => {
    const store = copy();
    const other = memoryStore();
    await plan(other, await loadExample({ ...KEYS, priceScale: 2 }));
    store.files.set("inputs/market.parquet", other.files.get("inputs/market.parquet"));
    await expect(aggregate(store)).rejects.toThrow("inputs/market.parquet in memory is missing or damaged");
  });

  it("pair every cell with greedy on the same path and scale", async () => {
    const { settings, fleet, market } = study;
    const cell = cellOf(await gather(whole), "strict", 0.3, 0.4);
    const profit = (policy) =>
      withKernel(
        fleet,
        (kernel) => runTrajectory(kernel, replicationPath(market, settings, 41), { ...cell, policy }).profit,
      );
    expect(cell.samples.profit[41]).toBe(profit("strict"));
    expect(cell.samples.gain[41]).toBe(profit("strict") - profit("greedy"));
  });

  it("leave the earlier replications unchanged when there are more", async () => {
    const [more, fewer] = [await gather(whole), await resultsOf(await loadExample({ ...KEYS, replications: 7 }))];
    for (const [index, { samples }] of fewer.cells.entries()) {
      for (const measure in samples) expect(more.cells[index].samples[measure].slice(0, 7)).toEqual(samples[measure]);
    }
  });

  it("follow focusAlpha by event and by consumer, the same on the grid as off it", async () => {
    const [off, on] = [await gather(whole), await resultsOf(await loadExample({ ...KEYS, alpha: 0.8 }))];
    expect(off.focus).toEqual(on.focus);
    for (const focus of on.focus) {
      const { summary } = cellOf(on, focus.policy, focus.alpha, focus.rhoScale);
      expect(total(focus.consumerEnergy) / summary.energy.mean).toBeCloseTo(1, 11);
      expect(total(focus.periods.energy.mean) / summary.energy.mean).toBeCloseTo(1, 11);
      expect(total(focus.periods.profit.mean) / summary.profit.mean).toBeCloseTo(1, 11);
    }
  });
});

it("a sweep with HiGHS agrees with the exact one, under a finite λ and prices below cost", async () => {
  const keys = { replications: 2, periods: 12, alpha: 0.5, focusAlpha: 0.5, rhoScale: 1, lambda: 400, priceScale: 0.4 };
  const [exact, highs] = [
    await resultsOf(await loadExample(keys)),
    await resultsOf(await loadExample({ ...keys, solver: "highs" })),
  ];
  expect(highs.id).not.toBe(exact.id);
  expect(cellOf(exact, "strict", 0.5).summary.lossEvents.mean).toBeGreaterThan(0);
  for (const [index, { summary }] of exact.cells.entries()) {
    expect(highs.cells[index].summary.profit.mean / summary.profit.mean).toBeCloseTo(1, 8);
    expect(highs.cells[index].summary.lossEvents).toEqual(summary.lossEvents);
  }
});

describe("the Oracle in a study", () => {
  it("is compared with the policies on the same paths, without shocks", async () => {
    const keys = { replications: 3, periods: 40, alpha: [0.2, 0.6], rhoScale: [0.4, 1] };
    const { oracle } = await resultsOf(await loadExample({ ...keys, oracleReplications: 2, shockSd: 0.2 }));
    const calm = await resultsOf(await loadExample({ ...keys, shockSd: 0 }));
    expect(oracle.map(({ path, rhoScale }) => `${path} ${rhoScale}`)).toEqual([
      "record 0.4",
      "record 1",
      "0 0.4",
      "0 1",
      "1 0.4",
      "1 1",
    ]);
    for (const { path, rhoScale, greedyProfit, feasibleProfit, upperBound, best, captured, leads } of oracle) {
      const on = (cell, measure) => (path === "record" ? cell.record[measure] : cell.samples[measure][path]);
      const fair = calm.cells.filter((cell) => cell.rhoScale === rhoScale && cell.alpha > 0);
      expect(greedyProfit).toBe(on(cellOf(calm, "greedy", 0, rhoScale), "profit"));
      expect(best.gain).toBe(Math.max(...fair.map((cell) => on(cell, "gain"))));
      expect(upperBound).toBeGreaterThanOrEqual(greedyProfit + best.gain);
      expect([captured.low, captured.high].sort()).toEqual(
        [upperBound - greedyProfit, Math.max(feasibleProfit - greedyProfit, best.gain)]
          .map((gain) => best.gain / gain)
          .sort(),
      );
      expect(total(leads.map(({ events }) => events))).toBe(40);
      expect(leads[0]).toMatchObject({ lead: 0, events: on(cellOf(calm, "greedy", 0, rhoScale), "scarceEvents") });
    }
  });

  it("has no share to give when no event is scarce", async () => {
    const keys = { replications: 1, periods: 20, rhoScale: 0.1, demandScale: 0.1, oracle: true };
    const [solve] = (await resultsOf(await loadExample(keys))).oracle;
    expect(solve.captured).toBeNull();
  });
});

describe.skipIf(lacksReference())("on the Norway study", () => {
  it.each(["bootstrap", "permutation"])(
    "%s matches the reference means and deviations to 4 standard errors",
    async (resample) => {
      const replications = 1000;
      const results = await resultsOf(
        await loadNorway({ resample, replications, alpha: [0.5, 1], rhoScale: 1, focusAlpha: 1 }),
      );
      const rows = readCsv(reference("expected/monte-carlo.csv")).filter((row) => row.resample === resample);
      expect(rows).toHaveLength(4);
      for (const row of rows) {
        const { samples, summary } = cellOf(results, row.policy, row.alpha);
        for (const measure of ["profit", "gain"]) {
          const { mean } = summary[measure];
          const moment = (power) => total(samples[measure].map((value) => (value - mean) ** power)) / replications;
          const bothRuns = 1 / replications + 1 / row.replications;
          expect(Math.abs(mean - row[`${measure}_mean`])).toBeLessThanOrEqual(
            4 * row[`${measure}_sd`] * Math.sqrt(bothRuns),
          );
          const varianceError = Math.sqrt((moment(4) - moment(2) ** 2) * bothRuns);
          expect(Math.abs(moment(2) - row[`${measure}_sd`] ** 2)).toBeLessThanOrEqual(4 * varianceError);
        }
      }
    },
  );

  it("the Oracle's brackets overlap the reference ones", async () => {
    const { oracle } = await resultsOf(await loadNorway({ replications: 1, rhoScale: [0.1, 1], oracle: true }));
    for (const row of readCsv(reference("expected/oracle.csv"))) {
      const solve = oracle.find(({ rhoScale }) => rhoScale === row.rho_scale);
      expect(solve.greedyProfit).toBeCloseTo(row.greedy_profit, 0);
      expect(solve.feasibleProfit).toBeLessThan(row.upper_bound);
      expect(solve.upperBound).toBeGreaterThan(row.feasible_profit);
      expect(solve.upperBound - solve.feasibleProfit).toBeLessThan(0.001 * solve.greedyProfit);
    }
  });
});
