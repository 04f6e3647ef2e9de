import { expect, it } from "vitest";
import { recover } from "../../bench/recovery.ts";

/** What docs/estimation.md says of the estimators, on a smaller sample. */
const run = (changes) => recover(100, { days: 120, eta: 6, noise: 0, priceEvery: "hour", ...changes });

it("recovers cost, capacity and η from noiseless households, but ranks ρ backwards", () => {
  const { keptShare, costRatio, capacityRatio, eta, rho } = run({});
  expect(keptShare).toBeGreaterThan(0.9);
  expect(Math.abs(costRatio - 1)).toBeLessThan(0.1);
  expect(capacityRatio).toBeCloseTo(1, 6);
  expect(Math.abs(eta - 6)).toBeLessThan(1);
  expect(rho).toEqual(rho.toSorted((a, b) => b - a));
  expect(rho[0]).toBeGreaterThan(0.85);
  expect(rho[4]).toBeLessThan(0.6);
});

it("puts cost too low and capacity too high when consumption is noisy", () => {
  const { costRatio, capacityRatio } = run({ noise: 0.15 });
  expect(costRatio).toBeLessThan(0.5);
  expect(capacityRatio).toBeGreaterThan(1.1);
});

it("sees reinforcement where there is none if a price holds all day", () => {
  expect(Math.abs(run({ eta: Number.POSITIVE_INFINITY }).reinforcementSlope)).toBeLessThan(0.003);
  expect(run({ eta: Number.POSITIVE_INFINITY, priceEvery: "day" }).reinforcementSlope).toBeGreaterThan(0.007);
});
