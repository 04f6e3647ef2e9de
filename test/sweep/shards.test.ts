import fc from "fast-check";
import { expect, it } from "vitest";
import { MOST_SHARDS, shardsOf } from "../../shared/sweep/shards.ts";
import { detailedReplications, taskLists } from "../../shared/sweep/tasks.ts";
import { loadExample } from "../support/study.ts";

const { settings: defaults } = await loadExample();

it("the shards cover every task once, and are never more than 10,000, up to the largest study", () => {
  const sizes = fc.record({
    replications: fc.oneof(fc.integer({ min: 1, max: 54_000 }), fc.constant(54_347)),
    periods: fc.constantFrom(1, 225, 100_000),
    solver: fc.constantFrom("exact", "highs"),
    focusAlpha: fc.constantFrom(0, 0.8, 0.85),
    oracle: fc.boolean(),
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
    { numRuns: 60 },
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

it("detail is kept for at most 1,000 replications, fewer for a large study, and always for one", () => {
  const many = { ...defaults, replications: 5000 };
  expect([257, 100_000, 1_000_000].map((consumers) => detailedReplications(many, consumers))).toEqual([1000, 20, 2]);
  expect(detailedReplications({ ...many, eta: [3, 6] }, 1_000_000)).toBe(1);
  expect(detailedReplications(defaults, 257)).toBe(100);
});
