import { describe, expect, it } from "vitest";
import { loadHighsSolver } from "../../shared/policies/highs/solver.ts";
import { withSimulator } from "../../shared/simulate/simulator.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { loadNorway, readCsv } from "../support/norway.ts";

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
