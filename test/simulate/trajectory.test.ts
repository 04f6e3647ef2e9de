import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withKernel } from "../../shared/kernel/kernel.ts";
import { loadHighsSolver } from "../../shared/policies/highs/solver.ts";
import { gini } from "../../shared/simulate/gini.ts";
import { runTrajectory } from "../../shared/simulate/trajectory.ts";
import { columns, real, total } from "../support/cases.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";

const run = (fleet, path, cell, options) =>
  withKernel(fleet, (kernel) =>
    runTrajectory(kernel, path, { alpha: 0, lambda: Infinity, rhoScale: 1, eta: 6, ...cell }, options),
  );

describe("a trajectory", () => {
  // With so large an η, any state above 0 makes the whole capacity available.
  const pair = columns({ cost: [1, 3], capacity: [2, 2], rho: [1, 1] });
  const eta = 1000;

  it("under greedy loses the consumer that it passes over", () => {
    expect(run(pair, columns({ price: [5, 5], demand: [2, 4] }), { policy: "greedy", eta })).toEqual({
      profit: 16,
      energy: 4,
      curtailment: 0,
      reallocation: 0,
      gini: 0.5,
      realisedAlpha: 0,
      fairnessCost: 0,
      scarceEvents: 1,
      lossEvents: 0,
      shortfall: 2,
      payments: 4,
      shareGini: 0.5,
      leastServed: 0,
      consumerEnergy: Float64Array.of(4, 0),
    });
  });

  it("under slack pays to keep that consumer, and has it when energy is scarce", () => {
    expect(run(pair, columns({ price: [5, 5], demand: [2, 4] }), { policy: "slack", alpha: 0.5, eta })).toEqual({
      profit: 19,
      energy: 6,
      curtailment: 0,
      reallocation: 0.5,
      gini: 1 / 12,
      realisedAlpha: 0.5,
      fairnessCost: 1,
      scarceEvents: 0,
      lossEvents: 0,
      shortfall: 0,
      payments: 11,
      shareGini: 1 / 12,
      leastServed: 0.625,
      consumerEnergy: Float64Array.of(3.5, 2.5),
    });
  });

  it("counts the events in which someone is dispatched at a loss", () => {
    const path = columns({ price: [2, 5, -1], demand: [2, 2, 2] });
    expect(run(pair, path, { policy: "slack", alpha: 1, eta }).lossEvents).toBe(1);
    expect(run(pair, path, { policy: "greedy", eta }).lossEvents).toBe(0);
  });

  it("has no realised α and a Gini of 0 when nothing is dispatched", () => {
    const result = run(pair, columns({ price: [5], demand: [0] }), { policy: "strict", alpha: 0.5 });
    expect(result).toMatchObject({ profit: 0, gini: 0, realisedAlpha: null });
  });

  it("feels a shock in that event's availability alone", () => {
    const fleet = columns({ cost: [1], capacity: [1], rho: [1e-300] });
    const seen = [];
    const path = columns({ price: [2, 2, 2], demand: [1, 1, 1], shock: [0, -0.5, 0.2] });
    run(fleet, path, { policy: "greedy", eta: 2 }, { onEvent: (_, { availability }) => seen.push(availability) });
    expect(seen).toEqual([2, 1, 2].map((exponent) => expect.closeTo(1 - Math.exp(-exponent), 14)));
  });
});

it("the Gini index is the summed differences of all pairs over 2 N Σ", () => {
  fc.assert(
    fc.property(fc.array(real(0.001, 100), { minLength: 1, maxLength: 30 }), (values) => {
      const differences = total(values.flatMap((a) => values.map((b) => Math.abs(a - b))));
      expect(gini(Float64Array.from(values))).toBeCloseTo(differences / (2 * values.length * total(values)), 12);
    }),
  );
});

describe.skipIf(lacksReference())("on the Norway record in its own order", () => {
  it.each(["exact", "highs"])("the %s solver gives the 18 reference rows to 1e-8 of profit", async (solver) => {
    const { fleet, market } = await loadNorway();
    const makeSolver = solver === "highs" ? await loadHighsSolver() : undefined;
    const rows = readCsv(reference("expected/chronological.csv"));
    expect(rows).toHaveLength(18);
    for (const { policy, alpha, rho_scale, ...expected } of rows) {
      const result = run(fleet, market, { policy, alpha, rhoScale: rho_scale }, { makeSolver });
      expect(Math.abs(result.profit / expected.profit - 1)).toBeLessThan(1e-8);
      expect(Math.abs(result.energy / expected.energy - 1)).toBeLessThan(1e-8);
      expect(result.curtailment).toBeCloseTo(expected.curtailment, 4);
      expect(result.gini).toBeCloseTo(expected.gini, 8);
    }
  });
});
