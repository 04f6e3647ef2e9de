import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dispatchEvent } from "../../shared/simulate/event.ts";
import { participation } from "../../shared/simulate/participation.ts";
import { alphas, profitablePrice, real, situations, total } from "../support/cases.ts";

const rule = (policy, alpha = 0, lambda = Infinity) => ({ policy, alpha, lambda });
const RUNS = { numRuns: 200 };

describe("the paper's results, where their conditions hold", () => {
  it("Proposition 1: strict curtails when the greedy total does not fit under the highest ceiling", () => {
    fc.assert(
      fc.property(situations(), alphas, ([fleet, event], alpha) => {
        const greedy = dispatchEvent(fleet, event, rule("greedy")).energy;
        const shares = greedy.map((kwh, i) => kwh / fleet.capacity[i]);
        const least = Math.min(...fleet.available.map((kwh, i) => kwh / fleet.capacity[i]));
        const ceiling = least + (1 - alpha) * (Math.max(...shares) - Math.min(...shares));
        const excess =
          total(greedy) - total(fleet.available.map((kwh, i) => Math.min(kwh, ceiling * fleet.capacity[i])));
        fc.pre(excess > 1e-6);
        expect(dispatchEvent(fleet, event, rule("strict", alpha)).curtailment).toBeGreaterThan(excess - 1e-9);
      }),
      RUNS,
    );
  });

  it("Proposition 2: with equal ρ and capacity, and states ordered by cost, reallocation raises next availability", () => {
    const states = fc.array(real(0.2, 1), { minLength: 2, maxLength: 40, size: "max" });
    const scenarios = fc.record({ rhoScale: real(0.1, 1), eta: real(1, 8) });
    fc.assert(
      fc.property(states, scenarios, real(0.1, 0.9), real(0.05, 1), (values, scenario, part, alpha) => {
        const state = Float64Array.from(values).sort().reverse();
        const fleet = {
          id: values.map((_, i) => String(i)),
          cost: state.map((_, i) => 1 + i / 4),
          capacity: state.map(() => 3),
          rho: state.map(() => 1),
        };
        const { available } = participation(fleet, scenario, state);
        const event = { price: 30, demand: part * total(available) };
        const [greedy, fair] = ["greedy", "slack"].map((name) =>
          dispatchEvent({ ...fleet, available }, event, rule(name, alpha)),
        );
        fc.pre(fair.reallocation > 1e-3);
        const next = ({ energy }) => total(participation(fleet, scenario, state, energy).available);
        expect(next(fair)).toBeGreaterThan(next(greedy));
      }),
      RUNS,
    );
  });

  it("Proposition 3: with prices above costs, curtailing lowers profit and next availability", () => {
    fc.assert(
      fc.property(situations(profitablePrice), alphas, real(0.1, 0.9), ([fleet, event], alpha, kept) => {
        const [full, curtailed] = [1, kept].map((part) => {
          const { energy } = dispatchEvent(fleet, event, rule("slack", alpha));
          return dispatchEvent({ ...fleet, available: energy.map((kwh) => part * kwh) }, event, rule("greedy"));
        });
        fc.pre(total(full.energy) > 1e-3);
        const state = fleet.cost.map(() => 0.5);
        const next = ({ energy }) => total(participation(fleet, { rhoScale: 1, eta: 6 }, state, energy).available);
        expect(curtailed.profit).toBeLessThan(full.profit);
        expect(next(curtailed)).toBeLessThan(next(full));
      }),
      RUNS,
    );
  });

  it("Theorem 1: in one state and with prices above costs, slack earns what strict does, and more if strict curtails", () => {
    fc.assert(
      fc.property(situations(profitablePrice), alphas, ([fleet, event], alpha) => {
        const [strict, slack] = ["strict", "slack"].map((policy) => dispatchEvent(fleet, event, rule(policy, alpha)));
        if (strict.curtailment > 1e-6) expect(slack.profit).toBeGreaterThan(strict.profit);
        else if (strict.curtailment === 0) expect(slack.profit).toBeCloseTo(strict.profit, 7);
      }),
      RUNS,
    );
  });

  it("a λ of the range of costs times the fleet's capacity keeps the slack least", () => {
    fc.assert(
      fc.property(situations(), alphas, ([fleet, event], alpha) => {
        const enough = (Math.max(...fleet.cost) - Math.min(...fleet.cost)) * total(fleet.capacity);
        const [finite, infinite] = [enough, Infinity].map((lambda) =>
          dispatchEvent(fleet, event, rule("slack", alpha, lambda)),
        );
        expect(finite.slack).toBeCloseTo(infinite.slack, 9);
      }),
      RUNS,
    );
  });
});
