import { PassThrough } from "node:stream";
import { describe, expect, test } from "vitest";
import { confirm } from "../../cli/cloud/confirm.ts";
import { DEFAULT_CAPACITY } from "../../shared/cloud/deployment.ts";
import { dollarsFor, quoteFor } from "../../shared/cloud/quote.ts";
import { formatDollars } from "../../shared/cloud/wording.ts";

const SIZE = {
  cells: 1,
  trajectories: 1,
  shards: 5000,
  simulateSeconds: 100_000,
  longestShardSeconds: 20,
  aggregateSeconds: 10,
};

describe("the cost", () => {
  const cost = (usage) => dollarsFor({ plan: 0, simulate: 0, aggregate: 0, shards: 0, ...usage }, DEFAULT_CAPACITY);

  test("is AWS's list prices times the use", () => {
    expect(cost({ simulate: 3600 }) - cost({})).toBeCloseTo(3600 * 2 * 0.0000133334, 9);
    expect(cost({ plan: 24, aggregate: 1000 }) - cost({})).toBeCloseTo(3008 * 0.0000133334, 9);
    expect(cost({ shards: 1000 }) - cost({})).toBeCloseTo(0.0002 + 4 * 0.025 + 0.005 + 5 * 0.0004, 9);
  });

  test("is likely to be a little above that of the computing alone", () => {
    const ratio = quoteFor(SIZE).dollars / cost({ simulate: 100_000, aggregate: 10, shards: 5000 });
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.02);
  });

  test.each([
    [0.00001, "$0.01"],
    [0.07, "$0.07"],
    [0.995, "$1.00"],
    [1234.501, "$1,234.51"],
  ])("%d is shown as %s", (dollars, text) => expect(formatDollars(dollars)).toBe(text));
});

describe("the likely time", () => {
  const seconds = (capacity, size = SIZE) => quoteFor(size, { ...DEFAULT_CAPACITY, ...capacity }).seconds;

  test("falls with more workers, until starting 100 shards a second is what takes the time", () => {
    expect(seconds({ concurrency: 10 }) / seconds({ concurrency: 20 })).toBeCloseTo(2, 1);
    expect(seconds({ concurrency: 10_000 })).toBeGreaterThan(SIZE.shards / 100 + SIZE.aggregateSeconds);
  });

  test("rises for workers with less than a core, and does not fall for those with more", () => {
    expect(seconds({ concurrency: 1, workerMemory: 885 }) / seconds({ concurrency: 1 })).toBeCloseTo(2, 1);
    expect(seconds({ workerMemory: 8000 })).toBe(seconds({}));
  });

  test("is that of planning and aggregating when no shard is left", () => {
    expect(seconds({}, { ...SIZE, shards: 0, simulateSeconds: 0, longestShardSeconds: 0 })).toBeLessThan(15);
  });
});

describe("asking on a terminal", () => {
  function ask(typed) {
    const [input, output] = [Object.assign(new PassThrough(), { isTTY: true }), new PassThrough()];
    const asking = confirm("It costs $12.00.", "Nothing was started.", input, output);
    input.end(typed);
    return asking.then(() => String(output.read() ?? ""));
  }

  test.each(["y\n", " Yes\n"])("goes ahead on %j", async (typed) => expect(await ask(typed)).toContain("$12.00"));
  test.each(["\n", "n\n", "yesterday\n", ""])("stops on %j", (typed) =>
    expect(ask(typed)).rejects.toThrow("Nothing was started."),
  );
});
