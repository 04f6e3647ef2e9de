import { METHODS } from "../kernel/solver.ts";
import type { PolicyDefinition } from "./policy.ts";

/** Greedy's total energy, within the allowed spread of shares or as near to it as λ makes worthwhile. */
export const slack: PolicyDefinition<"slack"> = {
  name: "slack",
  summary: "misses α rather than sell less",
  method: METHODS.elasticSpread,
  curtails: false,
  boundsSpread: true,
  effort: 1,
  line: { colour: "blue" },
};
