import type { Order } from "../kernel/solver.ts";
import type { Strategy } from "../model/types.ts";
import { greedy } from "./greedy.ts";
import { invest } from "./invest.ts";
import type { PolicyDefinition } from "./policy.ts";
import { rotate } from "./rotate.ts";
import { slack } from "./slack.ts";
import { strict } from "./strict.ts";

/** The built-in policies, in the order of tables and legends. */
export const POLICIES = [greedy, strict, slack, rotate, invest] as const;

export type Policy = (typeof POLICIES)[number]["name"];

export const POLICY_NAMES: Policy[] = POLICIES.map(({ name }) => name);

/** What gains are measured against. */
export const BENCHMARK = greedy.name;

export const FAIR_POLICIES = POLICY_NAMES.filter((name) => name !== BENCHMARK);

/** Those of a study that names none. Stored studies rely on these, so a new policy does not join them. */
export const DEFAULT_POLICIES: Policy[] = [strict.name, slack.name];

/** Those of a live dispatch that names none. */
export const DEFAULT_POLICY = slack.name;
export const DEFAULT_ALPHA = 0.8;

/** All that is known of a user's own policy. The kernel gives it greedy's dispatch to be measured against. */
export const USERS_OWN: Omit<PolicyDefinition, "name"> = {
  summary: "is a policy of your own",
  method: greedy.method,
  curtails: false,
  boundsSpread: false,
  effort: 5,
  line: { colour: "sky", dash: "3 2" },
};

/** Any name that is not built in is taken for a user's own. */
export function policyNamed(name: string): PolicyDefinition {
  return POLICIES.find((policy) => policy.name === name) ?? { ...USERS_OWN, name };
}

export function orderOf({ policy, alpha, lambda }: Strategy): Order {
  return { policy, alpha, lambda, method: policyNamed(policy).method };
}

/** At α = 0 every built-in policy is the benchmark. A user's own need not be. */
export function repeatsBenchmark({ policy, alpha }: Pick<Strategy, "policy" | "alpha">): boolean {
  return policy === BENCHMARK || (alpha === 0 && POLICIES.some(({ name }) => name === policy));
}
