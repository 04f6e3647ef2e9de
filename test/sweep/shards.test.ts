import fc from "fast-check";
import { expect, it } from "vitest";
import { FAIR_POLICIES, policyNamed } from "../../shared/policies/list.ts";
import { MOST_SHARDS, shardsOf, tasksOf } from "../../shared/sweep/shards.ts";
import { detailedReplications, taskLists } from "../../shared/sweep/tasks.ts";
import { loadExample } from "../support/study.ts";

const { settings: defaults } = await loadExample({ policies: ["strict", "slack"] });

it("the shards cover every task once, and are never more than 10,000, up to the largest study", () => {
  const sizes = fc.record({
    replications: fc.oneof(fc.integer({ min: 1, max: 54_000 }), fc.constant(54_347)),
    periods: fc.constantFrom(1, 225, 100_000),
    solver: fc.constantFrom("exact", "highs"),
    focusAlpha: fc.constantFrom(0, 0.8, 0.85),
    oracle: fc.boolean(),
    policies: fc.constantFrom(["strict", "slack"], ["rotate", "mine"]),
  });
  fc.assert(
    fc.property(sizes, fc.constantFrom(1, 257, 1_000_000), (keys, consumers) => {
      const settings = { ...defaults, ...keys };
      const shards = shardsOf(settings, consumers);
      expect(shards.length).toBeLessThanOrEqual(MOST_SHARDS);
      for (const { kind, cells, paths } of taskLists(settings, consumers)) {
        const own = shards.filter(({ list }) => list.kind === kind);
        expect([...own.map(({ start }) => start), cells.length * paths].join()).toBe(
          [0, ...own.map(({ end }) => end)].join(),
        );
      }
    }),
    { numRuns: 30 },
  );
});

it("a huge fleet is split by cell as well as by replication", () => {
  const sweep = shardsOf({ ...defaults, replications: 1 }, 1_000_000).filter(({ list }) => list.kind === "sweep");
  expect(sweep.length).toBeGreaterThan(1);
  for (const { list, start, end, seconds } of sweep) {
    expect(end - start).toBeLessThan(list.cells.length);
    expect(seconds).toBeLessThanOrEqual(20 + Math.max(...list.seconds));
  }
});

it("a shard of a huge fleet holds few detailed trajectories, however short they are", () => {
  const shards = shardsOf({ ...defaults, periods: 5, alpha: [0.8], rhoScale: [1], replications: 2000 }, 1_000_000);
  const detailed = shards.map((shard) => tasksOf(shard).filter(({ isDetailed }) => isDetailed).length);
  expect(Math.max(...detailed)).toBe(2);
});

it("detail is kept for at most 1,000 replications, fewer for a large study, and always for one", () => {
  const many = { ...defaults, replications: 5000 };
  expect([257, 100_000, 1_000_000].map((consumers) => detailedReplications(many, consumers))).toEqual([1000, 20, 2]);
  expect(detailedReplications({ ...many, eta: [3, 6] }, 1_000_000)).toBe(1);
  expect(detailedReplications(defaults, 257)).toBe(100);
});

it("shards and the likely time follow each policy's effort", () => {
  const sweepOf = (policy) =>
    taskLists({ ...defaults, policies: [policy], alpha: [0.5], rhoScale: [1] }, 1_000_000).at(-1).seconds[1];
  for (const policy of [...FAIR_POLICIES, "mine"]) {
    expect(sweepOf(policy) / sweepOf("slack") / policyNamed(policy).effort).toBeCloseTo(1, 0.6);
  }
  const shards = shardsOf({ ...defaults, policies: ["slack", "mine"], replications: 1000 }, 257);
  const seconds = shards
    .filter(({ list }) => list.kind === "sweep")
    .map((shard) => shard.seconds)
    .slice(0, -1);
  expect(Math.max(...seconds) / Math.min(...seconds)).toBeLessThan(1.02);
});
