import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BUNDLE_OPTIONS } from "../../scripts/bundle-options.ts";
import { loadHighsSolver } from "../../shared/policies/highs/solver.ts";
import { grid } from "../support/cases.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";

const createSolver = await loadHighsSolver();

const columnsOf = ({ cost, capacity = cost.map(() => 1), available = cost.map(() => 1) }) => ({
  cost: Float64Array.from(cost),
  capacity: Float64Array.from(capacity),
  available: Float64Array.from(available),
  greedy: new Float64Array(cost.length),
  share: new Float64Array(cost.length),
});

function shares({ price, demand, policy, alpha = 0, lambda = Infinity, ...fleet }) {
  const columns = columnsOf(fleet);
  const solver = createSolver(columns);
  solver.solve(price, demand, { policy, alpha, lambda });
  solver.dispose();
  return [...columns.share];
}

const near = (values) => values.map((value) => expect.closeTo(value, 8));

// Coarse grids make ties of every kind common.
const fleets = fc
  .array(fc.record({ cost: grid(6, 1), capacity: fc.constantFrom(0.01, 1, 1, 2, 10) }), { minLength: 1, maxLength: 9 })
  .map((rows) => rows.toSorted((a, b) => a.cost - b.cost))
  .map((rows) => ({ cost: rows.map((row) => row.cost), capacity: rows.map((row) => row.capacity) }));
const eventsOf = (fleet) =>
  fc.record({
    available: fc.tuple(...fleet.cost.map(() => grid(8, 1 / 8))),
    price: grid(10, 1),
    demand: grid(10, fleet.capacity.reduce((a, b) => a + b) / 12),
    policy: fc.constantFrom("greedy", "strict", "slack", "slack"),
    alpha: grid(4, 1 / 4),
    lambda: fc.constantFrom(0, 1, 2, 10, Infinity),
  });
const histories = fleets.chain((fleet) => fc.tuple(fc.constant(fleet), fc.array(eventsOf(fleet), { minLength: 1 })));

describe("the HiGHS solver", () => {
  it("gives consumers of equal cost equal shares as far as their availability allows", () => {
    const fleet = { cost: [1, 1, 1, 2], capacity: [1, 2, 1, 1], available: [1, 1, 0.1, 1] };
    expect(shares({ ...fleet, price: 5, demand: 1.6, policy: "greedy" })).toEqual(near([0.5, 0.5, 0.1, 0]));
  });

  it("gives nothing under greedy to a consumer whose cost is the price", () => {
    expect(shares({ cost: [1, 5], price: 5, demand: 2, policy: "greedy" })).toEqual([1, 0]);
  });

  it("keeps a consumer whose cost is the price on the floor under strict", () => {
    const event = { cost: [1, 5, 6], available: [1, 1, 0.1], price: 5, demand: 3 };
    expect(shares({ ...event, policy: "strict", alpha: 0.5 })).toEqual(near([0.6, 0.1, 0.1]));
  });

  it("takes the highest floor among equally profitable dispatches", () => {
    const event = { cost: [4, 6], price: 5, demand: 2 };
    expect(shares({ ...event, policy: "strict", alpha: 0.5 })).toEqual(near([0.75, 0.25]));
  });

  it("takes the least slack where slack earns exactly its charge", () => {
    const event = { cost: [1, 3], price: 5, demand: 1, policy: "slack", alpha: 1 };
    expect(shares({ ...event, lambda: 1 })).toEqual(near([0.5, 0.5]));
    expect(shares({ ...event, lambda: 0.999 })).toEqual(near([1, 0]));
  });

  it("dispatches greedily when slack is free", () => {
    fc.assert(
      fc.property(histories, ([fleet, [event]]) => {
        const greedy = shares({ ...fleet, ...event, policy: "greedy" });
        expect(shares({ ...fleet, ...event, policy: "slack", lambda: 0 })).toEqual(near(greedy));
      }),
    );
  });

  it("gives the same shares in any currency and any unit of energy", () => {
    const units = fc.constantFrom(1e-9, 1e-3, 1e3, 1e9);
    fc.assert(
      fc.property(histories, units, units, ([fleet, [event]], money, energy) => {
        const converted = {
          ...event,
          cost: fleet.cost.map((cost) => (cost * money) / energy),
          capacity: fleet.capacity.map((capacity) => capacity * energy),
          price: (event.price * money) / energy,
          demand: event.demand * energy,
          lambda: event.lambda * money,
        };
        expect(shares(converted)).toEqual(near(shares({ ...fleet, ...event })));
      }),
    );
  });

  it("gives the same shares warm as cold, within availability", () => {
    fc.assert(
      fc.property(histories, ([fleet, events]) => {
        const columns = columnsOf(fleet);
        const solver = createSolver(columns);
        for (const event of events) {
          columns.available.set(event.available);
          solver.solve(event.price, event.demand, event);
          expect([...columns.share]).toEqual(near(shares({ ...fleet, ...event })));
          expect(columns.share.every((share, index) => share >= 0 && share <= event.available[index])).toBe(true);
        }
        solver.dispose();
      }),
    );
  });

  it("runs from one bundled module with highs.wasm beside it", async () => {
    const folder = scratch();
    const contents = `
      import { loadHighsSolver } from "./shared/policies/highs/solver.ts";
      const of = (value) => Float64Array.of(value);
      const columns = { cost: of(1), capacity: of(4), available: of(1), greedy: of(0), share: of(0) };
      (await loadHighsSolver())(columns).solve(2, 1, { policy: "greedy", alpha: 0, lambda: 0 });
      console.log(columns.share[0]);`;
    await build({ ...BUNDLE_OPTIONS, stdin: { contents, resolveDir: root }, outfile: join(folder, "index.mjs") });
    copyFileSync(join(root, "node_modules/highs/build/highs.wasm"), join(folder, "highs.wasm"));
    expect(execFileSync(process.execPath, [join(folder, "index.mjs")], { encoding: "utf8" })).toBe("0.25\n");
  });
});
