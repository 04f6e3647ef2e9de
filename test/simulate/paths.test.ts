import { deviation, mean } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RESAMPLING } from "../../shared/model/settings.ts";
import { calmPath, recordPath, replicationPath } from "../../shared/simulate/paths.ts";

const numbered = (count) => {
  const price = Float64Array.from({ length: count }, (_, event) => event);
  return { price, demand: price.map((event) => 1000 + event) };
};
const sampling = (keys) => ({ resample: "bootstrap", blockLength: 4, periods: 10, seed: 1, shockSd: 0.01, ...keys });
const drawn = (keys, replication = 0) => [...calmPath(numbered(10), sampling(keys), replication).price];
const ascending = (values) => values.toSorted((a, b) => a - b);
const ALL = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

describe("a replication's path", () => {
  it("keeps each event's price and energy together, and depends on the seed and its number alone", () => {
    fc.assert(
      fc.property(fc.constantFrom(...RESAMPLING), fc.integer(), fc.nat(), (resample, seed, replication) => {
        const draw = (otherSeed, other) =>
          replicationPath(numbered(10), sampling({ resample, seed: otherSeed }), other);
        const path = draw(seed, replication);
        expect(path.demand).toEqual(path.price.map((event) => 1000 + event));
        expect(draw(seed + 1, replication)).not.toEqual(path);
        expect(draw(seed, replication + 1)).not.toEqual(path);
        expect(draw(seed, replication)).toEqual(path);
        expect(calmPath(numbered(10), sampling({ resample, seed }), replication).price).toEqual(path.price);
      }),
    );
  });

  it("under bootstrap draws every event about equally often", () => {
    const events = drawn({ periods: 40_000 });
    for (const event of ALL) expect(Math.abs(events.filter((e) => e === event).length - 4000)).toBeLessThan(4 * 60);
  });

  it("under permutation has each event once in every pass, in every place about equally often", () => {
    const events = drawn({ resample: "permutation", periods: 20 });
    expect([ascending(events.slice(0, 10)), ascending(events.slice(10))]).toEqual([ALL, ALL]);
    const places = Array.from({ length: 4000 }, (_, replication) =>
      drawn({ resample: "permutation" }, replication).indexOf(0),
    );
    for (const place of ALL) expect(Math.abs(places.filter((p) => p === place).length - 400)).toBeLessThan(4 * 19);
  });

  it("under block runs through consecutive events, round the record's end, and jumps only between blocks", () => {
    const events = drawn({ resample: "block", periods: 402 });
    const jumps = events.flatMap((event, period) =>
      period > 0 && event !== (events[period - 1] + 1) % 10 ? [period] : [],
    );
    expect(jumps.filter((period) => period % 4 > 0)).toEqual([]);
    expect(jumps.length).toBeGreaterThan(75);
  });

  it("under chronological is the record, begun again if more periods are asked for", () => {
    expect(drawn({ resample: "chronological", periods: 12 }, 7)).toEqual([...ALL, 0, 1]);
    expect([...recordPath(numbered(10), sampling({ periods: 3 })).price]).toEqual([0, 1, 2]);
  });

  it("has no shock in the first event and normal ones after it", () => {
    const { shock } = replicationPath(numbered(10), sampling({ periods: 40_000 }), 0);
    expect(shock[0]).toBe(0);
    expect(Math.abs(mean(shock))).toBeLessThan((4 * 0.01) / 200);
    expect(deviation(shock) / 0.01).toBeCloseTo(1, 1);
    expect(shock.filter((value) => Math.abs(value) > 0.0196).length / 40_000).toBeCloseTo(0.05, 2);
  });
});
