/** What a number may be, whether it comes from a flag, a study, a setting of the stack or a library call. */

import { formatCount } from "../text/numbers.ts";
import { InputError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

export interface Range {
  /** Finishes the sentence "It must be …". */
  expected: string;
  accepts(value: number): boolean;
}

export function between(least: number, most: number): Range {
  const [from, to] = [least, most].map((end) => (Math.abs(end) === LIMITS.magnitude ? end.toExponential() : end));
  return { expected: `a number from ${from} to ${to}`, accepts: (value) => value >= least && value <= most };
}

export function wholeBetween(least: number, most: number): Range {
  return {
    expected: `a whole number from ${least} to ${formatCount(most)}`,
    accepts: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

export const MONEY = between(-LIMITS.magnitude, LIMITS.magnitude);
export const ENERGY = between(0, LIMITS.magnitude);
export const FRACTION = between(0, 1);
export const WORKERS = wholeBetween(1, LIMITS.workers);
export const POSITIVE: Range = {
  expected: `a number above 0 and at most ${LIMITS.magnitude.toExponential()}`,
  accepts: (value) => value > 0 && value <= LIMITS.magnitude,
};
export const NOT_NEGATIVE: Range = { expected: "0 or more", accepts: (value) => value >= 0 };

export const RHO: Range = { expected: "above 0 and at most 1", accepts: (value) => value > 0 && value <= 1 };
export const LAMBDA_RANGE: Range = { expected: "a number from 0 up, or infinite", accepts: (value) => value >= 0 };

/** The ways in which people write ∞. */
export const INFINITE = /^inf(inite|inity)?$/i;

export function checked(name: string, value: unknown, { expected, accepts }: Range): number {
  if (typeof value === "number" && accepts(value)) return value;
  throw new InputError(
    `${name} is ${typeof value === "string" ? `"${value}"` : String(value)}. It must be ${expected}.`,
  );
}

export const SCENARIO_RANGES = { eta: POSITIVE, rhoScale: between(0, LIMITS.magnitude) };

export const RULE_RANGES = { seasonCap: POSITIVE, shortfallPenalty: ENERGY, fatigue: FRACTION, fatigueRate: RHO };
export const LOOKAHEAD = wholeBetween(0, LIMITS.periods);
