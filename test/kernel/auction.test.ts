import fc from "fast-check";
import { expect, it } from "vitest";
import { withKernel } from "../../shared/kernel/kernel.ts";
import { MOST_CLASSES, MOST_KINDS, QUANTILES, setOutlook } from "../../shared/kernel/outlook.ts";
import { METHODS } from "../../shared/kernel/solver.ts";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { real, situations, total } from "../support/cases.ts";

const LEFT = 9;
const CLASSES = 3;
const rows = fc.array(fc.oneof(real(0, 8), fc.constant(0)), { minLength: CLASSES, maxLength: CLASSES });
const futures = fc.record({
  mean: rows,
  coming: fc.array(rows, { maxLength: 3 }),
  weight: fc.constantFrom(0.01, 0.5, 3, 50),
  eta: fc.constantFrom(0.5, 3, 6, 15),
  fatigue: fc.constantFrom(0, 0, 0.6),
  seasonCap: fc.constantFrom(undefined, undefined, 4),
});
const [CLASS_RHO, ECHO, USUAL, FATIGUE_RATE] = [[0.1, 0.5, 0.9], [0, 0.3, 0.6], [1, 0.8, 0.5], 0.2];
/** So the clearing cost that the part p of events reach is 32 (1 − p). */
const CLEARINGS = Float64Array.from({ length: QUANTILES }, (_, step) => step);

function outlookFor({ mean, coming, weight }, consumers) {
  const table = new Float64Array((MOST_KINDS + 1) * MOST_CLASSES);
  for (const [kind, row] of coming.entries()) table.set(row, (kind + 1) * MOST_CLASSES);
  table.set(mean, MOST_KINDS * MOST_CLASSES);
  const kinds = Float64Array.from({ length: coming.length + 1 }, (_, kind) => kind);
  return {
    rents: {
      table,
      rho: Float64Array.from(CLASS_RHO),
      echo: Float64Array.from(ECHO),
      usualShare: Float64Array.from(USUAL),
      clearings: CLEARINGS,
    },
    classOf: Int32Array.from({ length: consumers }, (_, i) => i % CLASSES),
    kinds,
    scales: kinds.map(() => 1),
    levels: kinds.map(() => 1),
    persistences: kinds.map(() => 0),
    lookahead: coming.length,
    periods: LEFT + 1,
    habitWeight: weight,
    rulesWeight: 1,
    hedge: 0,
  };
}

/** A consumer's part of the objective in `docs/policies.md`, per kWh of capacity, as a function of its share. */
function valueOfShare(
  { mean, coming, weight, eta, fatigue, seasonCap },
  own,
  { cost, rho, state, tiredness, served },
  price,
) {
  const ahead = (rate) =>
    total(coming.map((row, k) => rate * (1 - rate) ** k * row[own])) + (1 - rate) ** coming.length * mean[own];
  const worth = weight * (1 - Math.exp(-CLASS_RHO[own] * LEFT)) * ahead((1 - ECHO[own]) * Math.sqrt(CLASS_RHO[own]));
  let effective =
    cost + fatigue * (1 - Math.exp(-FATIGUE_RATE * LEFT)) * ahead(FATIGUE_RATE) * (1 - Math.exp(-eta * state));
  const part = (seasonCap - served) / ((LEFT + 1) * USUAL[own]);
  if (part < 1) effective = Math.max(effective, 32 * (1 - part));
  return (share) =>
    (price - effective) * share +
    ((worth * (1 - fatigue * tiredness)) / rho) * (1 - Math.exp(-eta * (state + rho * (share - state))));
}

/** The most of a function that is concave or, for `sign` −1, the least of one that is convex, by golden sections. */
function extreme(value, from, to, sign = 1) {
  let [low, high] = [from, to];
  for (let step = 0; step < 46; step++) {
    const [left, right] = [0.382, 0.618].map((part) => low + part * (high - low));
    if (sign * value(left) < sign * value(right)) low = left;
    else high = right;
  }
  return sign * Math.max(sign * value(low), sign * value(high));
}

it("the auction's dispatch is feasible, and reaches the bound of a separate search over the price of energy", () => {
  fc.assert(
    fc.property(situations(), futures, ([given, { price, demand }], future) => {
      const fleet = inMeritOrder(given);
      const { eta, fatigue, seasonCap } = future;
      withKernel(fleet, (kernel) => {
        const { state, tiredness, served, available, share, capacity } = kernel.columns;
        kernel.reset({ rhoScale: 1, eta, fatigue, fatigueRate: FATIGUE_RATE, seasonCap });
        for (const i of state.keys())
          [state[i], tiredness[i], served[i]] = [(i * 0.37) % 1, (i * 0.61) % 1, (i * 0.83) % 4];
        setOutlook(kernel, outlookFor(future, state.length));
        kernel.observe(0);
        kernel.solve(price, demand, { method: METHODS.auction, alpha: 0.5 });

        expect(share.every((part, i) => part >= 0 && part <= available[i])).toBe(true);
        expect(total(share.map((part, i) => part * capacity[i]))).toBeLessThanOrEqual(demand * (1 + 1e-12));
        const values = Array.from(share, (_, i) =>
          valueOfShare(
            future,
            i % CLASSES,
            { cost: fleet.cost[i], rho: fleet.rho[i], state: state[i], tiredness: tiredness[i], served: served[i] },
            price,
          ),
        );
        const boundAt = (y) =>
          y * demand +
          total(values.map((value, i) => capacity[i] * extreme((part) => value(part) - y * part, 0, available[i])));
        const bound = extreme((root) => boundAt(root ** 4), 0, 10, -1);
        const reached = total(values.map((value, i) => capacity[i] * value(share[i])));
        expect(Math.abs(bound - reached)).toBeLessThan(1e-6 * total(capacity));
      });
    }),
    { numRuns: 60 },
  );
});
