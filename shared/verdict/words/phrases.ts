import { groups } from "d3-array";
import type { Interval, WorldParameter } from "../../model/types.ts";
import { BENCHMARK } from "../../policies/list.ts";
import { amount, formatCount, percent, setting, share, span } from "../../text/numbers.ts";
import { listed, printable } from "../../text/words.ts";
import type { Floor, LevelName, RunFacts } from "../format.ts";

export const levelName = ({ policy, alpha }: LevelName): string =>
  policy === BENCHMARK ? policy : `${printable(policy)} at α = ${setting(alpha)}`;

export const sameLevel = (a: LevelName, b: LevelName): boolean => a.policy === b.policy && a.alpha === b.alpha;

/** "slack at α = 0.2 and 0.3". Long lists are cut to their ends. */
export function levelNames(levels: LevelName[]): string {
  const byPolicy = groups(levels, ({ policy }) => policy).map(([policy, own]) => {
    const alphas = own.map(({ alpha }) => setting(alpha));
    return alphas.length > 3
      ? `${printable(policy)} at ${formatCount(alphas.length)} levels from α = ${alphas[0]} to ${alphas.at(-1)}`
      : `${printable(policy)} at α = ${listed(alphas)}`;
  });
  return byPolicy.join(", and ");
}

/** More digits would claim more than any study knows. */
export const roughly = (value: number): number => Number(value.toPrecision(3));

export function money(value: number, { currency }: RunFacts): string {
  return currency ? `${amount(value)} ${printable(currency)}` : amount(value);
}

/** "gains 1,200 NOK", "loses 30 NOK" or "breaks even". */
export function gains(gain: number, run: RunFacts): string {
  return gain === 0 ? "breaks even" : `${gain > 0 ? "gains" : "loses"} ${money(Math.abs(gain), run)}`;
}

export const shareSpan = ({ low, high }: Interval): string => span(low, high, share);

export const PARAMETER_NAMES: Record<WorldParameter, string> = {
  eta: "the curvature η",
  rhoScale: "the engagement scale",
  fatigue: "fatigue",
  costFactor: "the cost factor",
  capacityFactor: "the capacity factor",
  priceFactor: "the price factor",
  demandFactor: "the demand factor",
};

/** The answer to `groupFloor`. */
export function floorSentence({ wanted, met, level, cost }: Floor, run: RunFacts): string {
  const parts = (shares: Record<string, number>): string =>
    listed(Object.entries(shares).map(([group, part]) => `${printable(group)} ${percent(part)}`));
  const floor = `${parts(wanted)} of the payments`;
  const gives = `${levelName(level)}, with ${listed(Object.values(level.shares).map(percent))}`;
  if (!met) return `Nothing that was tried gives ${floor}. The nearest is ${gives}.`;
  const price = cost > 0 ? `The floor costs ${money(roughly(cost), run)}.` : "The floor costs nothing.";
  return `The best way to give ${floor} is ${gives}. ${price}`;
}

/** How the replications' paths were drawn, to follow a verb. */
export const WHEN_RESAMPLED: Record<RunFacts["resample"], string> = {
  bootstrap: "when bootstrapped",
  permutation: "when shuffled",
  block: "when resampled in blocks",
  chronological: "with shocks",
};

/** "Synthetic fleet and market", or nothing if both are real. */
export function syntheticLabel({ synthetic }: Pick<RunFacts, "synthetic">): string | undefined {
  const inputs = (["fleet", "market"] as const).filter((input) => synthetic[input]);
  return inputs.length > 0 ? `Synthetic ${listed(inputs)}` : undefined;
}
