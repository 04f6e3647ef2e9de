import type { Order } from "../kernel/solver.ts";
import type { Strategy } from "../model/types.ts";
import { greedy } from "./greedy.ts";
import type { PolicyDefinition } from "./policy.ts";
import { slack } from "./slack.ts";
import { strict } from "./strict.ts";

/** The built-in policies, in the order of tables and legends. */
export const POLICIES = [greedy, strict, slack] as const;

export type Policy = (typeof POLICIES)[number]["name"];

export const POLICY_NAMES: Policy[] = POLICIES.map(({ name }) => name);

/** What gains are measured against. */
export const BENCHMARK = greedy.name;

export const FAIR_POLICIES = POLICY_NAMES.filter((name) => name !== BENCHMARK);

/** Those of a study that names none. Stored studies rely on these, so a new policy does not join them. */
export const DEFAULT_POLICIES: Policy[] = [strict.name, slack.name];

/** That of a live dispatch that names none. */
export const DEFAULT_POLICY = slack.name;

export function policyNamed(name: string): PolicyDefinition {
  const found = POLICIES.find((policy) => policy.name === name);
  if (!found) throw new Error(`There is no policy "${name}".`);
  return found;
}

export function orderOf({ policy, alpha, lambda }: Strategy): Order {
  return { policy, alpha, lambda, method: policyNamed(policy).method };
}

/** At α = 0 every built-in policy is the benchmark. A user's own need not be. */
export function repeatsBenchmark({ policy, alpha }: Pick<Strategy, "policy" | "alpha">): boolean {
  return policy === BENCHMARK || (alpha === 0 && POLICIES.some(({ name }) => name === policy));
}
