import { METHODS } from "../kernel/solver.ts";
import type { PolicyDefinition } from "./policy.ts";

/** The benchmark, and every policy at α = 0. */
export const greedy: PolicyDefinition<"greedy"> = {
  name: "greedy",
  summary: "calls the cheapest first",
  method: METHODS.cheapestFirst,
  curtails: false,
  boundsSpread: false,
  effort: 1,
  line: { colour: "ink", dash: "1.5 3" },
};
