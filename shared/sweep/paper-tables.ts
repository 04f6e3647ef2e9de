/** The tables that only a study within the paper's model fills. */

import type { ResultTable } from "./tables.ts";

export const thresholds: ResultTable = {
  schema: {
    reading: "text",
    rho_scale: "number",
    eta: "number",
    event: "integer",
    case: "integer",
    price: "number",
    threshold: "number",
    pair_gain: "number",
    all_profitable: "integer",
  },
  *rows({ stories }) {
    for (const { rhoScale, eta, thresholds } of stories) {
      for (const { pairGain, allProfitable, ...columns } of thresholds) {
        yield { ...columns, rho_scale: rhoScale, eta, pair_gain: pairGain, all_profitable: Number(allProfitable) };
      }
    }
  },
};

export const oracle: ResultTable = {
  schema: {
    path: "text",
    rho_scale: "number",
    eta: "number",
    greedy_profit: "number",
    feasible_profit: "number",
    upper_bound: "number",
    gap: "number",
    iterations: "integer",
    converged: "integer",
    gini: "number",
    best_policy: "text",
    best_alpha: "optional number",
    best_gain: "optional number",
    share_low: "optional number",
    share_high: "optional number",
  },
  rows: (results) =>
    results.oracle.map(({ path, best, captured, ...solve }) => ({
      path: String(path),
      rho_scale: solve.rhoScale,
      eta: solve.eta,
      greedy_profit: solve.greedyProfit,
      feasible_profit: solve.feasibleProfit,
      upper_bound: solve.upperBound,
      gap: solve.gap,
      iterations: solve.iterations,
      converged: Number(solve.converged),
      gini: solve.gini,
      best_policy: best?.policy ?? null,
      best_alpha: best?.alpha ?? null,
      best_gain: best?.gain ?? null,
      share_low: captured?.low ?? null,
      share_high: captured?.high ?? null,
    })),
};
