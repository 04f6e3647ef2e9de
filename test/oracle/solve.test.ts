import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withKernel } from "../../shared/kernel/kernel.ts";
import { InputError } from "../../shared/model/errors.ts";
import { solveOracle } from "../../shared/oracle/solve.ts";
import { calmPath } from "../../shared/simulate/paths.ts";
import { runTrajectory } from "../../shared/simulate/trajectory.ts";
import { loadStudy } from "../../shared/study/load.ts";
import { readStudyFile } from "../../shared/study/study-file.ts";
import { anyPrice, real, rules, total } from "../support/cases.ts";
import { lacksReference, reference, root } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";
import { tangentLpProfit } from "./tangent-lp.ts";

const GREEDY = { policy: "greedy", alpha: 0, lambda: Infinity };
const column = (rows, name) => Float64Array.from(rows, (row) => row[name]);
const fleetOf = (rows) => ({
  cost: column(rows, "cost"),
  capacity: column(rows, "capacity"),
  rho: column(rows, "rho"),
});
const pathOf = (rows) => ({ price: column(rows, "price"), demand: column(rows, "demand") });

const consumers = fc.record({
  cost: fc.oneof(real(-3, 20), fc.constantFrom(5, 10)),
  capacity: fc.oneof(real(1, 8), fc.constantFrom(0.05, 50)),
  rho: fc.oneof(real(0.02, 1), real(0.02, 1), fc.constant(1)),
});
const events = fc.record({ price: anyPrice, demand: fc.oneof(real(0, 1.2), real(0, 1.2), fc.constantFrom(0, 0.1, 2)) });
const problems = fc
  .tuple(
    fc.array(consumers, { minLength: 1, maxLength: 6 }),
    fc.array(events, { minLength: 1, maxLength: 8 }),
    fc.record({ rhoScale: fc.constantFrom(0.1, 0.7, 1, 2), eta: fc.constantFrom(0.5, 1, 3, 6, 12) }),
  )
  .map(([consumerRows, eventRows, scenario]) => {
    const fleet = fleetOf(consumerRows.toSorted((a, b) => a.cost - b.cost));
    const path = pathOf(eventRows.map(({ price, demand }) => ({ price, demand: demand * total(fleet.capacity) })));
    return [fleet, path, scenario];
  });
const anyStop = fc.constantFrom({}, { gap: 1e-6 }, ...[0, 1, 3, 25].map((maxIterations) => ({ maxIterations })));
const RUNS = { numRuns: 300 };

/** What margins of 1 would earn at full capacity: the scale of absolute errors. */
const sizeOf = ([fleet, path]) => total(fleet.capacity) * path.price.length;

const simulate = ([fleet, path, scenario], rule, options) =>
  withKernel(fleet, (kernel) => runTrajectory(kernel, path, { ...scenario, ...rule }, options));

const example = await loadStudy(await readStudyFile(join(root, "data/study.yaml"), {}));

describe("the Oracle on small random cases", () => {
  it("gives a plan that the simulator finds feasible and that earns what is claimed", () => {
    fc.assert(
      fc.property(problems, anyStop, (problem, stop) => {
        const { plan, profit } = solveOracle(...problem, stop);
        let at = 0;
        const makeSolver = ({ capacity, available, share }) => ({
          solve(_price, demand) {
            for (const i of share.keys()) {
              share[i] = plan[at++] / capacity[i];
              expect(share[i]).toBeGreaterThanOrEqual(0);
              expect(share[i]).toBeLessThanOrEqual(available[i] + 1e-12);
            }
            expect(total(share.map((value, i) => value * capacity[i]))).toBeLessThanOrEqual(demand * (1 + 1e-12));
          },
          dispose() {},
        });
        expect(simulate(problem, GREEDY, { makeSolver }).profit).toBeCloseTo(profit, 8);
        expect(at).toBe(plan.length);
      }),
      RUNS,
    );
  });

  it("earns at least what greedy does, and no policy beats its bound, wherever it stops", () => {
    fc.assert(
      fc.property(problems, anyStop, fc.array(rules, { minLength: 5 }), (problem, stop, someRules) => {
        const { profit, upperBound, greedyProfit, gap } = solveOracle(...problem, stop);
        expect(greedyProfit).toBe(simulate(problem, GREEDY).profit);
        expect(profit).toBeGreaterThanOrEqual(greedyProfit);
        expect(upperBound).toBeGreaterThanOrEqual(profit);
        expect(Number.isFinite(gap)).toBe(true);
        for (const rule of someRules) expect(simulate(problem, rule).profit).toBeLessThanOrEqual(upperBound + 1e-8);
      }),
      RUNS,
    );
  });

  it("brackets the optimum of an independent LP with tangent cuts, wherever it stops", () => {
    fc.assert(
      fc.property(problems, anyStop, (problem, stop) => {
        const { profit, upperBound } = solveOracle(...problem, stop);
        const optimum = tangentLpProfit(...problem);
        expect(profit).toBeLessThanOrEqual(optimum + 1e-6 * sizeOf(problem));
        expect(upperBound).toBeGreaterThanOrEqual(optimum - 1e-6 * sizeOf(problem));
      }),
      RUNS,
    );
  });

  it("reaches the default gap in every one of 1,500 cases", () => {
    const stuck = fc.sample(problems, 1500).filter((problem) => !solveOracle(...problem).converged);
    expect(stuck.length).toBe(0);
  });
});

describe("the Oracle on cases with a closed form", () => {
  const one = fleetOf([{ cost: 10, capacity: 2, rho: 1 }]);
  const scenario = { rhoScale: 1, eta: 6 };
  const full = 1 - Math.exp(-6);

  it("is greedy on one event, without iterating", () => {
    const solution = solveOracle(one, pathOf([{ price: 13, demand: 1 }]), scenario);
    expect(solution).toMatchObject({ profit: 3, upperBound: 3, gap: 0, iterations: 0, converged: true });
    expect([...solution.plan]).toEqual([1]);
  });

  it("reports a gap of 0 where nothing can be earned", () => {
    const path = pathOf([
      { price: 4, demand: 1 },
      { price: 40, demand: 0 },
    ]);
    expect(solveOracle(one, path, scenario)).toMatchObject({ profit: 0, upperBound: 0, gap: 0, converged: true });
  });

  it("dispatches at a loss to keep a consumer engaged, and has a gap though greedy earns nothing", () => {
    const path = pathOf([
      { price: 9, demand: 2 },
      { price: 20, demand: 2 },
    ]);
    const { plan, profit, upperBound, greedyProfit, gap } = solveOracle(one, path, scenario, { gap: 1e-7 });
    // The first share costs 1 a unit and earns 10 · 6 · exp(−6 · share) at the margin.
    const share = Math.log(60) / 6;
    expect(greedyProfit).toBe(0);
    expect(plan[0]).toBeCloseTo(2 * share, 2);
    expect(profit).toBeCloseTo(2 * (10 * (1 - 1 / 60) - share), 5);
    expect(gap / ((upperBound - profit) / (20 * full))).toBeCloseTo(1, 9);
  });

  it("knows that a consumer with ρ = 1 is lost for good after an event that requires nothing", () => {
    const path = pathOf([2, 0, 2, 2, 2, 2, 2, 2].map((demand) => ({ price: 20, demand })));
    const { upperBound, converged } = solveOracle(one, path, scenario);
    expect(converged).toBe(true);
    expect(upperBound).toBeLessThan(20 * full * 1.001);
  });

  it.each([{ gap: -1 }, { gap: NaN }, { maxIterations: 2.5 }, { maxIterations: -1 }])("refuses %o", (stop) => {
    expect(() => solveOracle(one, pathOf([{ price: 13, demand: 1 }]), scenario, stop)).toThrow(InputError);
  });
});

describe("the Oracle on the synthetic example", () => {
  // Every fifth consumer keeps these tests quick.
  const fifth = (values) => values.filter((_, index) => index % 5 === 2);
  const { settings, fleet: whole } = example;
  const fleet = { cost: fifth(whole.cost), capacity: fifth(whole.capacity), rho: fifth(whole.rho) };
  const market = { ...example.market, demand: example.market.demand.map((kwh) => kwh / 5) };
  const scenario = { rhoScale: 1, eta: 6 };
  const bootstrapped = calmPath(market, { ...settings, resample: "bootstrap" }, 1);
  const changed = (name, change) => ({ ...market, [name]: market[name].map(change) });

  it.each([
    ...[0.1, 0.4, 0.7, 1].map((rhoScale) => [`at scale ${rhoScale}`, market, { rhoScale }]),
    ...[3, 12].map((eta) => [`at η = ${eta}`, market, { eta }]),
    ["on a bootstrapped path", bootstrapped, {}],
    ["with many prices below cost", changed("price", (price) => price - 25), {}],
    ["with rare scarce events", changed("demand", (kwh, event) => kwh * (event % 30 === 20 ? 1.5 : 0.2)), {}],
    ["with nights that require nothing", changed("demand", (kwh, event) => (event % 24 < 8 ? 0 : kwh)), {}],
  ])("converges within 600 iterations %s", (_, path, change) => {
    const solution = solveOracle(fleet, path, { ...scenario, ...change }, { maxIterations: 600 });
    expect(solution.converged).toBe(true);
    expect(solution.upperBound - solution.profit).toBeLessThan(0.001 * solution.greedyProfit);
  });

  it("converges at η = 1, where no consumer can hold its state and the method is slowest", () => {
    expect(solveOracle(fleet, market, { rhoScale: 1, eta: 1 }).converged).toBe(true);
  });

  it("converges with a consumer whose cost is far above every price, and never dispatches it", () => {
    const count = fleet.cost.length;
    const { plan, converged } = solveOracle({ ...fleet, cost: fleet.cost.with(-1, 1e12) }, market, scenario, {
      maxIterations: 100,
    });
    expect(converged).toBe(true);
    expect(total(plan.filter((_, at) => at % count === count - 1))).toBe(0);
  });

  it("stops at the iteration limit and reports the gap reached", () => {
    const solution = solveOracle(fleet, market, scenario, { maxIterations: 13 });
    expect(solution).toMatchObject({ iterations: 13, converged: false });
    expect(solution.gap).toBe((solution.upperBound - solution.profit) / solution.greedyProfit);
  });

  it.each([
    [0.087, 1],
    [1, 0.001],
    [1e6, 3.6e6],
  ])("is unchanged by multiplying money by %d and energy by %d", (money, energy) => {
    const times = (values, factor) => values.map((value) => value * factor);
    const plain = solveOracle(fleet, market, scenario);
    const converted = solveOracle(
      { ...fleet, cost: times(fleet.cost, money / energy), capacity: times(fleet.capacity, energy) },
      { price: times(market.price, money / energy), demand: times(market.demand, energy) },
      scenario,
    );
    expect(converted.iterations).toBe(plain.iterations);
    expect(converted.profit / money / plain.profit).toBeCloseTo(1, 9);
    expect(converted.upperBound / money / plain.upperBound).toBeCloseTo(1, 9);
    expect(converted.plan.every((kwh, at) => Math.abs(kwh / energy - plain.plan[at]) < 1e-6)).toBe(true);
  });
});

describe.skipIf(lacksReference())("the Oracle on the Norway study", () => {
  it("overlaps each reference bracket, within 0.1% of the greedy profit", async () => {
    const { fleet, market } = await loadNorway();
    const rows = readCsv(reference("expected/oracle.csv"));
    expect(rows).toHaveLength(2);
    for (const row of rows) {
      const { profit, upperBound, greedyProfit } = solveOracle(fleet, market, { rhoScale: row.rho_scale, eta: 6 });
      expect(Math.round(greedyProfit)).toBe(row.greedy_profit);
      expect(profit).toBeLessThanOrEqual(row.upper_bound);
      expect(upperBound).toBeGreaterThanOrEqual(row.feasible_profit);
      expect(upperBound - profit).toBeLessThan(0.001 * greedyProfit);
    }
  });
});
