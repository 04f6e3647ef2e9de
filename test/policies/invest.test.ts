import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { otherProgrammes } from "../../bench/other-programmes.ts";
import { bestGain, bootstrapped, RULES } from "../../bench/policies.ts";
import { solveOracle } from "../../shared/oracle/solve.ts";
import { alphas, programmeRules, real, seasons } from "../support/cases.ts";
import { lacksReference } from "../support/needs.ts";
import { loadNorway } from "../support/norway.ts";
import { dispatches, simulated } from "../support/programmes.ts";

const INVEST = { policy: "invest" };
const [{ fleet, record }] = otherProgrammes();
const mapped = (market, change) => ({ price: change(market.price), demand: change(market.demand) });

describe("invest", () => {
  it("decides alike, to the bit, whatever comes after the events that it knows", () => {
    fc.assert(
      fc.property(
        seasons,
        programmeRules,
        fc.nat(4),
        fc.nat(6),
        real(0, 3),
        ([fleet, path], rules, lookahead, last, factor) => {
          const other = mapped(path, (values) =>
            values.map((value, event) => (event > last + lookahead ? factor * value : value)),
          );
          other.shock = path.price.map((_, event) => (event > last ? -0.3 : 0));
          const [given, changed] = [path, other].map((events) =>
            dispatches({ fleet, record: path, lookahead, ...rules }, events, INVEST).slice(0, last + 1),
          );
          expect(changed).toEqual(given);
        },
      ),
      { numRuns: 25 },
    );
  });

  it("does change its mind for an event that it knows of", () => {
    const path = mapped(record, (values) => values.slice(0, 20));
    const spiked = mapped(path, (values) => values.map((value, event) => (event === 12 ? 9 * value : value)));
    const [calm, warned] = [path, spiked].map((events) => dispatches({ fleet, record, lookahead: 2 }, events, INVEST));
    expect(warned.slice(0, 10)).toEqual(calm.slice(0, 10));
    expect(warned[10].share).not.toEqual(calm[10].share);
  });

  it("learns nothing from the order of the record", () => {
    const reversed = mapped(record, (values) => values.toReversed());
    expect(simulated({ fleet, record: reversed, lookahead: 3 }, record, INVEST)).toEqual(
      simulated({ fleet, lookahead: 3 }, record, INVEST),
    );
  });

  it("is greedy where there is no habit to build", () => {
    const [invest, greedy] = ["invest", "greedy"].map((policy) =>
      simulated({ fleet }, record, { policy, rhoScale: 0 }),
    );
    expect(invest).toEqual(greedy);
  });

  it("gives the same shares in any currency and any unit of energy", () => {
    const converted = {
      ...fleet,
      cost: fleet.cost.map((cost) => cost * 1024),
      capacity: fleet.capacity.map((kwh) => kwh / 64),
    };
    const path = { price: record.price.map((price) => price * 1024), demand: record.demand.map((kwh) => kwh / 64) };
    const { profit } = simulated({ fleet, lookahead: 5 }, record, INVEST);
    expect(simulated({ fleet: converted, lookahead: 5 }, path, INVEST).profit / (16 * profit)).toBeCloseTo(1, 6);
  });

  it("never beats the Oracle's bound", () => {
    fc.assert(
      fc.property(seasons, alphas, ([fleet, path], alpha) => {
        const { upperBound } = solveOracle(fleet, path, { rhoScale: 1, eta: 6 }, { maxIterations: 50 });
        expect(simulated({ fleet, lookahead: 12 }, path, { ...INVEST, alpha }).profit).toBeLessThanOrEqual(
          upperBound + 1e-7,
        );
      }),
      { numRuns: 20 },
    );
  });

  it.each(otherProgrammes())("clearly beats slack with $name", ({ name, eta, ...programme }) => {
    const paths = bootstrapped(programme.record, 12);
    const [invest, slack] = ["invest", "slack"].map((policy) =>
      bestGain(programme, paths, policy, { rhoScale: 1, eta }),
    );
    expect(invest).toBeGreaterThan(1.05 * Math.max(0, slack));
  });
});

describe.skipIf(lacksReference())("invest on the Norway study", () => {
  it.each([0.1, 0.4, 0.7, 1])(
    "at scale %s captures 0.92 of the Oracle's gain with notice, and 1.08 times slack's without",
    async (rhoScale) => {
      const { fleet, market: record } = await loadNorway();
      const scenario = { rhoScale, eta: 6 };
      const { upperBound, greedyProfit } = solveOracle(fleet, record, scenario, { gap: 2e-4 });
      expect(bestGain({ fleet, record, lookahead: 15 }, [record], "invest", scenario)).toBeGreaterThan(
        0.92 * (upperBound - greedyProfit),
      );
      const paths = bootstrapped(record, 10);
      const [invest, slack] = ["invest", "slack"].map((policy) => bestGain({ fleet, record }, paths, policy, scenario));
      expect(invest).toBeGreaterThan(1.08 * slack);
    },
  );

  it("keeps up with slack where a cap has to be used to the full", async () => {
    const { fleet, market: record } = await loadNorway();
    const programme = { fleet, record, seasonCap: 150, lookahead: 15 };
    const [invest, slack] = ["invest", "slack"].map((policy) =>
      bestGain(programme, bootstrapped(record, 30), policy, { rhoScale: 0, eta: 6 }),
    );
    expect(invest).toBeGreaterThan(0.98 * slack);
  });

  it.each(Object.entries(RULES))("is no worse than slack with %s, even without notice", async (_, rules) => {
    const { fleet, market: record } = await loadNorway();
    const [invest, slack] = ["invest", "slack"].map((policy) =>
      bestGain({ fleet, record, ...rules }, [record], policy, { rhoScale: 1, eta: 6 }),
    );
    expect(invest).toBeGreaterThanOrEqual(slack);
  });
});
