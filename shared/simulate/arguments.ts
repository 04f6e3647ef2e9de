/** Checks what library callers pass, and turns it into the columns that the model works on. */

import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import {
  checked,
  ENERGY,
  FRACTION,
  LAMBDA_RANGE,
  MONEY,
  POSITIVE,
  type Range,
  RHO,
  RULE_RANGES,
  SCENARIO_RANGES,
} from "../model/ranges.ts";
import type { Fleet, Market, Rules, Scenario, Strategy } from "../model/types.ts";
import { DEFAULT_SCENARIO } from "../model/types.ts";
import { POLICY_NAMES, type Policy } from "../policies/list.ts";
import { formatCount } from "../text/numbers.ts";
import { listed } from "../text/words.ts";

export interface Consumer {
  id: string;
  /** Money per kWh. */
  cost: number;
  /** kWh per event. */
  capacity: number;
  /** How fast engagement follows dispatch: above 0, at most 1. */
  rho: number;
  /** Its own cap on the sum of its shares, in place of the programme's. */
  seasonCap?: number;
}

export interface MarketEvent {
  /** Money per kWh. */
  price: number;
  /** The required energy in kWh. */
  demand: number;
}

export interface PolicyOptions<Name extends string = Policy> {
  policy: Name;
  /** The fairness level, from 0 to 1. Required unless the policy is `greedy`. */
  alpha?: number;
  /** What `slack` charges itself per unit of extra spread. Default: `Infinity`. */
  lambda?: number;
}

export interface ScenarioOptions {
  /** Multiplies every consumer's `rho`, up to 1. Default: 1. */
  rhoScale?: number;
  /** The curvature of availability in engagement. Default: 6. */
  eta?: number;
}

export interface ConsumerEnergy {
  id: string;
  /** kWh */
  energy: number;
}

function checkLength(name: string, items: unknown, most: number): void {
  if (!Array.isArray(items) || items.length === 0 || items.length > most) {
    throw new InputError(`${name} must be an array of 1 to ${formatCount(most)} items.`);
  }
}

function column<Item>(name: string, items: readonly Item[], key: keyof Item & string, range: Range): Float64Array {
  return Float64Array.from(items, (item, index) => checked(`${name}[${index}].${key}`, item?.[key], range));
}

export function consumersOf(fleet: readonly Omit<Consumer, "rho">[]): Omit<Fleet, "rho"> {
  checkLength("fleet", fleet, LIMITS.consumers);
  const cost = column("fleet", fleet, "cost", MONEY);
  const capacity = column("fleet", fleet, "capacity", POSITIVE);
  const seen = new Set<string>();
  for (const [index, { id }] of fleet.entries()) {
    if (typeof id !== "string" || seen.has(id)) {
      throw new InputError(`fleet[${index}].id is ${JSON.stringify(id)}. It must be text that no other consumer has.`);
    }
    seen.add(id);
  }
  return { id: [...seen], cost, capacity };
}

export function fleetOf(fleet: readonly Consumer[]): Fleet {
  const numbers = { ...consumersOf(fleet), rho: column("fleet", fleet, "rho", RHO) };
  if (fleet.every(({ seasonCap }) => seasonCap === undefined)) return numbers;
  const capOf = ({ seasonCap }: Consumer, index: number): number =>
    seasonCap === undefined ? Number.NaN : checked(`fleet[${index}].seasonCap`, seasonCap, ENERGY);
  return { ...numbers, seasonCap: Float64Array.from(fleet, capOf) };
}

export function marketOf(events: readonly MarketEvent[], name = "events"): Market {
  checkLength(name, events, LIMITS.periods);
  return {
    price: column(name, events, "price", MONEY),
    demand: column(name, events, "demand", ENERGY),
  };
}

export function eventOf({ price, demand }: MarketEvent): MarketEvent {
  return { price: checked("price", price, MONEY), demand: checked("demand", demand, ENERGY) };
}

/** `others` names the policies of the user's own. */
export function strategyOf(
  { policy, alpha, lambda = Number.POSITIVE_INFINITY }: PolicyOptions<string>,
  others: string[] = [],
): Strategy {
  const names = [...POLICY_NAMES, ...others];
  if (!names.includes(policy)) {
    throw new InputError(
      `policy is ${JSON.stringify(policy)}. It must be ${listed(
        names.map((name) => `"${name}"`),
        "or",
      )}.`,
    );
  }
  return {
    policy,
    alpha: checked("alpha", alpha ?? (policy === "greedy" ? 0 : undefined), FRACTION),
    lambda: checked("lambda", lambda, LAMBDA_RANGE),
  };
}

export function scenarioOf({
  rhoScale = DEFAULT_SCENARIO.rhoScale,
  eta = DEFAULT_SCENARIO.eta,
}: ScenarioOptions): Scenario {
  return {
    rhoScale: checked("rhoScale", rhoScale, SCENARIO_RANGES.rhoScale),
    eta: checked("eta", eta, SCENARIO_RANGES.eta),
  };
}

export function checkedRules(given: Rules): Rules {
  const rules: Rules = {};
  for (const name of Object.keys(RULE_RANGES) as (keyof Rules)[]) {
    if (given[name] !== undefined) rules[name] = checked(name, given[name], RULE_RANGES[name]);
  }
  return rules;
}
