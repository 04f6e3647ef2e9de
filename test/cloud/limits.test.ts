import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DEFAULT_CAPACITY, LAMBDA } from "../../shared/cloud/deployment.ts";
import { checkFitsCloud } from "../../shared/cloud/limits.ts";
import { likelyMemory } from "../../shared/cloud/memory.ts";
import { ticketOf } from "../../shared/cloud/payloads.ts";
import { InputError } from "../../shared/model/errors.ts";
import { LIMITS } from "../../shared/model/limits.ts";
import { FAIR_POLICIES } from "../../shared/policies/list.ts";
import { MOST_SHARDS } from "../../shared/sweep/shards.ts";
import { sizeOf } from "../../shared/sweep/size.ts";
import { CONSUMERS, settingsWith as exampleWith } from "../support/sizes.ts";

const settingsWith = (keys) => exampleWith({ policies: ["strict", "slack"], ...keys });
const MOST_REPLICATIONS = Math.floor(LIMITS.trajectories / sizeOf(settingsWith({}), 1).cells);

function refusal(settings, consumers, capacity = DEFAULT_CAPACITY) {
  try {
    checkFitsCloud(settings, consumers, capacity);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
}

describe("the default stack takes", () => {
  test.each([
    ["the most trajectories", { replications: MOST_REPLICATIONS }, CONSUMERS],
    ["the most consumers, in two scenarios", { replications: 100, rhoScale: [0.5, 1] }, LIMITS.consumers],
    ["the most periods", { periods: LIMITS.periods }, CONSUMERS],
    ["a utility's fleet", { replications: 1000 }, 100_000],
    ["the Oracle", { oracle: true, oracleReplications: 100 }, CONSUMERS],
    ["the largest Oracle", { oracle: true, periods: 100 }, LIMITS.oracleSize / 100],
    ["HiGHS", { solver: "highs" }, CONSUMERS],
  ])("%s", (_, keys, consumers) => expect(refusal(settingsWith(keys), consumers)).toBeUndefined());
});

describe("a study is refused", () => {
  test("if a shard would take too long", () => {
    expect(refusal(settingsWith({ replications: MOST_REPLICATIONS }), LIMITS.consumers)).toMatch(
      /a shard would take about [\d,]+ s, and the limit is 300 s/,
    );
  });

  test("if it needs more memory, with a setting that is enough", () => {
    const settings = settingsWith({ replications: MOST_REPLICATIONS });
    const [, needed] = refusal(settings, CONSUMERS, { ...DEFAULT_CAPACITY, aggregatorMemory: 1024 }).match(
      /-c aggregatorMemory=(\d+)/,
    );
    expect(refusal(settings, CONSUMERS, { ...DEFAULT_CAPACITY, aggregatorMemory: Number(needed) })).toBeUndefined();
    expect(refusal(settingsWith({}), LIMITS.consumers)).toBeUndefined();
    expect(refusal(settingsWith({}), LIMITS.consumers, { ...DEFAULT_CAPACITY, workerMemory: 512 })).toContain(
      "-c workerMemory=",
    );
  });
});

test("whatever is accepted, up to the largest studies, fits Lambda's time and memory with a wide margin", () => {
  const upTo = (most) =>
    fc.oneof(
      fc.constant(most),
      fc.double({ min: 0, max: 1, noNaN: true }).map((power) => Math.floor(most ** power)),
    );
  const keys = fc.record({
    replications: upTo(MOST_REPLICATIONS),
    periods: upTo(LIMITS.periods),
    policies: fc.subarray([...FAIR_POLICIES], { minLength: 1, maxLength: 2 }),
    solver: fc.constantFrom("exact", "highs"),
    lambda: fc.constantFrom(5, Number.POSITIVE_INFINITY),
  });
  const verdicts = new Set();
  fc.assert(
    fc.property(keys, upTo(LIMITS.consumers), (given, consumers) => {
      const settings = settingsWith(given);
      const accepted = refusal(settings, consumers) === undefined;
      verdicts.add(accepted);
      if (!accepted) return;
      const { shards, longestShardSeconds, aggregateSeconds } = sizeOf(settings, consumers);
      const { worker, aggregator } = likelyMemory(settings, consumers);
      expect(shards).toBeLessThanOrEqual(MOST_SHARDS);
      expect(3 * Math.max(longestShardSeconds, aggregateSeconds)).toBeLessThan(LAMBDA.seconds);
      expect(1.5 * worker).toBeLessThanOrEqual(DEFAULT_CAPACITY.workerMemory);
      expect(1.5 * aggregator).toBeLessThanOrEqual(DEFAULT_CAPACITY.aggregatorMemory);
    }),
  );
  expect(verdicts.size).toBe(2);
});

test("the most shards fit in 256 KiB, as tickets and as the longest answers", () => {
  for (const item of [ticketOf("0123456789ab", MOST_SHARDS - 1), LAMBDA.seconds * 1000])
    expect(JSON.stringify(Array(MOST_SHARDS).fill(item)).length).toBeLessThan(0.8 * 256 * 1024);
});
