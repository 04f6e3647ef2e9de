import type { SolverFactory } from "../shared/kernel/solver.ts";

/** A model of its own for each event, so that none starts from another's basis. */
export function cold(makeSolver: SolverFactory): SolverFactory {
  return (columns) => ({
    solve(price, demand, rule): void {
      const solver = makeSolver(columns);
      solver.solve(price, demand, rule);
      solver.dispose();
    },
    dispose(): void {},
  });
}
