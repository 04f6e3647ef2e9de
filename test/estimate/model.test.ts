import { range, sum } from "d3-array";
import fc from "fast-check";
import { expect, it } from "vitest";
import { candidateOf, filter } from "../../shared/estimate/model/filter.ts";
import { highest, nodesOver } from "../../shared/estimate/model/polynomial.ts";
import { nearbyMeans } from "../../shared/estimate/model/smoother.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });

it("a household that always responds gives the shares of the model's equations, pauses included", () => {
  const pauses = fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(pauses, between(0.03, 0.97), between(1, 25), between(0, 0.9), (skipped, rho, eta, fatigue) => {
      const filled = (value) => new Float64Array(skipped.length).fill(value);
      const series = { skipped, surprise: filled(Number.NaN), requested: filled(Number.POSITIVE_INFINITY) };
      const shares = filled(0);
      const prior = { mean: 1, variance: 1 };
      filter(candidateOf(series, rho, true), filled(1), { eta, fatigue }, prior, [skipped.length], filled(0), shares);
      let [state, tiredness] = [1, 0];
      for (const [t, hours] of skipped.entries()) {
        [state, tiredness] = [state * (1 - rho) ** hours, tiredness * 0.9 ** hours];
        const share = -Math.expm1(-eta * state) * (1 - fatigue * tiredness);
        expect(Math.abs(shares[t] - share)).toBeLessThan(0.03);
        [state, tiredness] = [state + rho * (share - state), tiredness + 0.1 * (share - tiredness)];
      }
    }),
  );
});

it("a day's nearby mean is the weighted mean of the other days that count", () => {
  const day = fc.record({
    gap: fc.integer({ min: 1, max: 9 }),
    value: between(-5, 5),
    counts: fc.boolean(),
    isOff: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(day, { minLength: 2, maxLength: 12 }), (all) => {
      const days = all.map((_, at) => sum(all.slice(0, at + 1), ({ gap }) => gap));
      const [values, counts] = [
        Float64Array.from(all, ({ value }) => value),
        Uint8Array.from(all, ({ counts }) => counts),
      ];
      const means = nearbyMeans(values, counts, { days, isDayOff: all.map(({ isOff }) => isOff) }, 4);
      for (const at of range(all.length)) {
        const weights = all.map(({ counts, isOff }, other) =>
          counts && other !== at
            ? Math.exp(-Math.abs(days[other] - days[at]) / 4) * (isOff === all[at].isOff ? 1 : 0.2)
            : 0,
        );
        if (sum(weights) === 0) expect(means[at]).toBeNaN();
        else expect(means[at]).toBeCloseTo(sum(weights, (weight, other) => weight * values[other]) / sum(weights), 9);
      }
    }),
  );
});

it("finds a peak between the nodes of a grid, along a ridge", () => {
  const axes = [nodesOver([0, 1], 5), nodesOver([0, 1], 4)];
  fc.assert(
    fc.property(between(0, 1), between(0, 1), (a, b) => {
      const height = (x, y) => -5000 * (x - a - (y - b)) ** 2 - 500 * (x - a + (y - b)) ** 2;
      const [x, y] = highest(Float64Array.from(axes[0].flatMap((x) => axes[1].map((y) => height(x, y)))), axes);
      expect(Math.hypot(x - a, y - b)).toBeLessThan(0.02);
    }),
  );
});
