import { METHODS } from "../kernel/solver.ts";
import type { PolicyDefinition } from "./policy.ts";

/** The part α of greedy's energy goes to the least served, and the rest to the cheapest. α = 1 is a plain rota. */
export const rotate: PolicyDefinition<"rotate"> = {
  name: "rotate",
  summary: "gives the part α of the energy to those who have had least, as a rota does",
  method: METHODS.rota,
  needs: "history",
  curtails: false,
  boundsSpread: false,
  effort: 1.5,
  line: { colour: "orange", dash: "8 3 2 3" },
};
