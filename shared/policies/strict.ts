import { METHODS } from "../kernel/solver.ts";
import type { PolicyDefinition } from "./policy.ts";

/** The most profit within the allowed spread of shares. */
export const strict: PolicyDefinition<"strict"> = {
  name: "strict",
  summary: "sells less energy rather than miss α",
  method: METHODS.narrowSpread,
  curtails: true,
  boundsSpread: true,
  effort: 1,
  line: { colour: "vermilion", dash: "6 3" },
};
