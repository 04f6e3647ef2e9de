import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { otherProgrammes } from "../../bench/other-programmes.ts";
import { loadHighsSolver } from "../../shared/policies/highs/solver.ts";
import { POLICY_NAMES } from "../../shared/policies/list.ts";
import { withSimulator } from "../../shared/simulate/simulator.ts";
import { alphas, columns, programmeRules, seasons, total } from "../support/cases.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";
import { dispatches, simulated } from "../support/programmes.ts";

const policies = fc.constantFrom(...POLICY_NAMES);

describe("every policy under any rules", () => {
  const cases = [seasons, programmeRules, fc.record({ policy: policies, alpha: alphas })];

  it("is offered what engagement, tiredness and the cap leave, keeps within that, and is measured by its shares", () => {
    fc.assert(
      fc.property(...cases, ([fleet, path], rules, cell) => {
        const { seasonCap = Infinity, shortfallPenalty = 0, fatigue = 0, fatigueRate = 0.1 } = rules;
        const homes = Array.from(fleet.cost, () => ({ state: 1, tiredness: 0, served: 0 }));
        const sums = { profit: 0, shortfall: 0, payments: 0 };
        const programme = { fleet, ...rules };
        for (const [event, { share, available }] of dispatches(programme, path, cell).entries()) {
          const offers = homes.map((home) =>
            Math.min(-Math.expm1(-6 * home.state) * (1 - fatigue * home.tiredness), seasonCap - home.served),
          );
          expect(Math.max(...offers.map((offer, i) => Math.abs(offer - available[i])))).toBeLessThan(1e-12);
          expect(share.every((part, i) => part >= 0 && part <= available[i])).toBe(true);
          const energy = total(share.map((part, i) => part * fleet.capacity[i]));
          const payments = total(share.map((part, i) => part * fleet.capacity[i] * fleet.cost[i]));
          expect(energy).toBeLessThanOrEqual(path.demand[event] + 1e-9);
          sums.shortfall += path.demand[event] - energy;
          sums.payments += payments;
          sums.profit += path.price[event] * energy - payments - shortfallPenalty * (path.demand[event] - energy);
          for (const [i, home] of homes.entries()) {
            home.state += fleet.rho[i] * (share[i] - home.state);
            home.tiredness += fatigueRate * (share[i] - home.tiredness);
            home.served += share[i];
          }
        }
        const result = simulated(programme, path, cell);
        for (const [name, sum] of Object.entries(sums)) expect(result[name]).toBeCloseTo(sum, 6);
      }),
      { numRuns: 150 },
    );
  });

  it("gives the same bits inside the kernel's own loop as step by step", () => {
    fc.assert(
      fc.property(...cases, ([fleet, path], rules, cell) => {
        const programme = { fleet, lookahead: 2, ...rules };
        expect(simulated(programme, path, cell)).toEqual(simulated(programme, path, cell, { onEvent() {} }));
      }),
      { numRuns: 60 },
    );
  });

  it("in a world of factors does what it does on tables with those factors in them", () => {
    const times = (values, factor) => values.map((value) => value * factor);
    const world = { costFactor: 1.3, capacityFactor: 0.7, priceFactor: 2, demandFactor: 0.9 };
    fc.assert(
      fc.property(...cases, ([fleet, path], rules, cell) => {
        const scaled = { ...fleet, cost: times(fleet.cost, 1.3), capacity: times(fleet.capacity, 0.7) };
        const events = { price: times(path.price, 2), demand: times(path.demand, 0.9) };
        expect(simulated({ fleet, ...rules }, path, cell, { world })).toEqual(
          simulated({ fleet: scaled, ...rules }, events, cell),
        );
      }),
      { numRuns: 30 },
    );
  });
});

it("a consumer's own cap replaces the programme's", () => {
  const fleet = columns({
    cost: [1, 2, 3],
    capacity: [1, 1, 1],
    rho: [0.1, 0.1, 0.1],
    seasonCap: [0.5, Number.NaN, 2.5],
  });
  const path = columns({ price: [9, 9, 9, 9], demand: [3, 3, 3, 3] });
  expect([...simulated({ fleet, seasonCap: 1.5 }, path, { policy: "greedy" }).consumerEnergy]).toEqual([0.5, 1.5, 2.5]);
});

it("an operator who is wrong about the world sees true availability, and plans with its own idea of the state", () => {
  const [{ fleet, record }] = otherProgrammes();
  const world = { eta: 3, rhoScale: 0.5, fatigue: 0.3 };
  const inWorld = (policy) => simulated({ fleet }, record, { policy }, { world }).profit;
  const knowing = (policy) => simulated({ fleet, fatigue: 0.3 }, record, { policy, eta: 3, rhoScale: 0.5 }).profit;
  expect(inWorld("slack")).toBe(knowing("slack"));
  expect(inWorld("invest")).not.toBe(knowing("invest"));
  // Believing in no habit, it invests nothing, whatever is so.
  expect(simulated({ fleet }, record, { policy: "invest", rhoScale: 0 }, { world }).profit).toBe(knowing("greedy"));
});

describe.skipIf(lacksReference())("under a programme's rules, on the Norway record", () => {
  it.each(["exact", "highs"])("the %s solver gives the 20 reference rows", async (solver) => {
    const { fleet, market } = await loadNorway();
    const makeSolver = solver === "highs" ? await loadHighsSolver() : undefined;
    const rows = readCsv(reference("expected/rules.csv"));
    expect(rows).toHaveLength(20);
    for (const { policy, alpha, profit, shortfall, payments, gini, ...given } of rows) {
      const rules = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
      const result = withSimulator({ fleet, record: market, makeSolver, ...rules }, ({ run }) =>
        run(market, { policy, alpha, lambda: Infinity, rhoScale: 1, eta: 6 }),
      );
      for (const [measure, expected] of Object.entries({ profit, shortfall, payments, gini })) {
        const error = Math.abs(result[measure] / expected - 1);
        expect(error, `${measure} of ${policy} under ${JSON.stringify(rules)}`).toBeLessThan(
          policy === "rotate" ? 1e-3 : 1e-6,
        );
      }
    }
  });
});
