import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadHighsSolver } from "../../shared/policies/highs/solver.ts";
import { dispatchEvent } from "../../shared/simulate/event.ts";
import { rules, situations, total } from "../support/cases.ts";
import { root } from "../support/needs.ts";

const highs = await loadHighsSolver();
const RUNS = { numRuns: Number(process.env.FAIRVPP_TEST_RUNS ?? 1500) };
const GREEDY = { policy: "greedy", alpha: 0, lambda: Infinity };

const largestGap = (a, b) => Math.max(...Array.from(a, (value, index) => Math.abs(value - b[index])));
const sharesOf = (fleet, { energy }) => Array.from(energy, (kwh, index) => kwh / fleet.capacity[index]);
const spreadOf = (shares) => Math.max(...shares) - Math.min(...shares);

describe.each([
  ["exact", undefined],
  ["highs", highs],
])("the %s solver", (_, solver) => {
  it("gives each of the 280 reference events to 1e-6", () => {
    const lines = readFileSync(join(root, "test/fixtures/dispatch.jsonl"), "utf8").trim().split("\n");
    expect(lines).toHaveLength(280);
    for (const line of lines) {
      const given = JSON.parse(line);
      const [cost, capacity, available] = [given.cost, given.capacity, given.available].map((v) =>
        Float64Array.from(v),
      );
      const fleet = { id: given.cost.map((_, index) => String(index)), cost, capacity, available };
      const result = dispatchEvent(fleet, given, { ...given, lambda: given.lambda ?? Infinity }, solver);
      const got = [...result.energy, result.profit, result.curtailment, result.slack];
      expect(largestGap(got, [...given.dispatch, given.profit, given.curtailment, given.slack]), line).toBeLessThan(
        1e-6,
      );
    }
  });
});

describe("the exact solver, on random fleets", () => {
  it("is feasible: within availability, the greedy total and the allowed spread", () => {
    fc.assert(
      fc.property(situations(), rules, ([fleet, event], rule) => {
        const greedy = dispatchEvent(fleet, event, GREEDY);
        const result = dispatchEvent(fleet, event, rule);
        const rounding = 1e-11 * total(fleet.capacity);
        expect(result.energy.every((kwh, index) => kwh >= 0 && kwh <= fleet.available[index])).toBe(true);
        expect(total(greedy.energy)).toBeLessThanOrEqual(event.demand + rounding);
        expect(result.curtailment).toBeGreaterThanOrEqual(0);
        expect(Math.abs(total(result.energy) + result.curtailment - total(greedy.energy))).toBeLessThanOrEqual(
          rounding,
        );
        if (rule.policy !== "strict") expect(result.curtailment).toBe(0);
        if (rule.policy === "greedy") return;
        const allowed = (1 - rule.alpha) * spreadOf(sharesOf(fleet, greedy)) + result.slack;
        expect(spreadOf(sharesOf(fleet, result))).toBeLessThanOrEqual(allowed + 1e-11);
      }),
      RUNS,
    );
  });

  it("reaches HiGHS's objective with the same dispatch, ties included", () => {
    fc.assert(
      fc.property(situations(), rules, ([fleet, event], rule) => {
        const [exact, lp] = [undefined, highs].map((solver) => dispatchEvent(fleet, event, rule, solver));
        const objective = ({ profit, slack }) => profit - (Number.isFinite(rule.lambda) ? rule.lambda * slack : 0);
        const got = [...exact.energy, objective(exact), exact.slack];
        expect(largestGap(got, [...lp.energy, objective(lp), lp.slack])).toBeLessThan(1e-6);
      }),
      RUNS,
    );
  });

  it("gives consumers of equal cost equal shares as far as their availability allows", () => {
    fc.assert(
      fc.property(situations(), rules, ([fleet, event], rule) => {
        const result = dispatchEvent(fleet, event, rule);
        const shares = sharesOf(fleet, result);
        const passedOver = shares.filter(
          (share, i) =>
            result.energy[i] < fleet.available[i] - 1e-11 &&
            shares.some((other, j) => fleet.cost[j] === fleet.cost[i] && other > share + 1e-11),
        );
        expect(passedOver).toEqual([]);
      }),
    );
  });

  it("is not swayed by how very dear a consumer with nothing to give is", () => {
    fc.assert(
      fc.property(situations(), rules, ([fleet, event], rule) => {
        const [dear, dearer] = [100, 1e15].map((cost) => {
          const added = { cost, capacity: 1, available: 0 };
          const columns = Object.entries(added).map(([name, value]) => [name, Float64Array.of(...fleet[name], value)]);
          return dispatchEvent({ id: [...fleet.id, "z"], ...Object.fromEntries(columns) }, event, rule).energy;
        });
        expect(largestGap(dear, dearer)).toBeLessThan(1e-6);
      }),
      RUNS,
    );
  });

  it("gives the same bits for any order of the rows", () => {
    fc.assert(
      fc.property(situations(), rules, ([fleet, event], rule) => {
        const reversed = Object.fromEntries(Object.entries(fleet).map(([name, column]) => [name, column.toReversed()]));
        const { energy, ...totals } = dispatchEvent(reversed, event, rule);
        expect({ ...totals, energy: energy.toReversed() }).toEqual(dispatchEvent(fleet, event, rule));
      }),
    );
  });

  it("gives the same shares in any currency and any unit of energy", () => {
    const units = fc.constantFrom(2 ** -30, 2 ** -10, 2 ** 10, 2 ** 30);
    fc.assert(
      fc.property(situations(), rules, units, units, ([fleet, event], rule, money, energy) => {
        const converted = {
          id: fleet.id,
          cost: fleet.cost.map((cost) => (cost * money) / energy),
          capacity: fleet.capacity.map((kwh) => kwh * energy),
          available: fleet.available.map((kwh) => kwh * energy),
        };
        const convertedEvent = { price: (event.price * money) / energy, demand: event.demand * energy };
        const result = dispatchEvent(converted, convertedEvent, { ...rule, lambda: rule.lambda * money });
        expect(sharesOf(converted, result)).toEqual(sharesOf(fleet, dispatchEvent(fleet, event, rule)));
      }),
    );
  });
});
