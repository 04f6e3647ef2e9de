import { expect, it } from "vitest";
import { claimsOf, extremeEvents } from "../../shared/paper/claims.ts";
import { around, madeUpResults } from "../support/results.ts";

const curve = (policy, gains, gini = 0.3) =>
  gains.map((gain, index) => ({ policy, alpha: (index + 1) / 2, gains: around(gain, 1), gini }));

function claims(weak, strong) {
  const scenarios = [
    { rhoScale: 0.1, levels: weak },
    { rhoScale: 1, levels: strong },
  ];
  const results = madeUpResults(scenarios, { policies: ["strict", "slack"], rhoScale: [0.1, 1], periods: 1, seed: 1 });
  return claimsOf({ ...results, stories: [], market: { price: Float64Array.of(1), demand: Float64Array.of(1) } });
}

it("upholds the case study's claims on results of the paper's shape", () => {
  const found = claims(
    [...curve("strict", [-5, -30]), ...curve("slack", [10, -20])],
    [...curve("strict", [-9, 5]), ...curve("slack", [90, 40])],
  );
  expect(found).toMatchObject({
    giniFalls: { tested: 2, held: 2, greedy: [0.4, 0.4], fairest: [0.3, 0.3] },
    peaks: { tested: 2, held: 2, alpha: [0.5, 0.5] },
    strictCanLose: { tested: 2, held: 2, worst: { rhoScale: 0.1, alpha: 1 } },
    slackAboveStrict: { tested: 4, held: 4, lead: [10, 99] },
    sameGini: { tested: 4, held: 4 },
    growsWithRho: { tested: 1, held: 1, gain: [10, 90] },
    slackLosesAtLowRho: { tested: 1, held: 1 },
  });
});

it("rejects each of them on results of the opposite shape", () => {
  const found = claims(
    [...curve("strict", [70, 80]), ...curve("slack", [50, 60], 0.5)],
    [...curve("strict", [7, 8]), ...curve("slack", [5, 6], 0.5)],
  );
  for (const name of [
    "giniFalls",
    "peaks",
    "strictCanLose",
    "slackAboveStrict",
    "sameGini",
    "growsWithRho",
    "slackLosesAtLowRho",
  ]) {
    expect(found[name].tested, name).toBeGreaterThan(0);
    expect(found[name].held, name).toBe(0);
  }
});

it("takes the top tenth by required energy as extreme, and none where all are equal", () => {
  const rising = Float64Array.from({ length: 20 }, (_, event) => event);
  expect(extremeEvents(rising).flatMap((extreme, event) => (extreme ? [event] : []))).toEqual([18, 19]);
  expect(extremeEvents(new Float64Array(20).fill(7))).not.toContain(true);
});
