import { groups } from "d3-array";
import type { Interval } from "../../model/types.ts";
import { amount, formatCount, setting, share, span } from "../../text/numbers.ts";
import { listed, printable } from "../../text/words.ts";
import type { LevelName, Verdict } from "../format.ts";

export const levelName = ({ policy, alpha }: LevelName): string => `${policy} at α = ${setting(alpha)}`;

export const sameLevel = (a: LevelName, b: LevelName): boolean => a.policy === b.policy && a.alpha === b.alpha;

/** "slack at α = 0.2 and 0.3". Long lists are cut to their ends. */
export function levelNames(levels: LevelName[]): string {
  const byPolicy = groups(levels, ({ policy }) => policy).map(([policy, own]) => {
    const alphas = own.map(({ alpha }) => setting(alpha));
    return alphas.length > 3
      ? `${policy} at ${formatCount(alphas.length)} levels from α = ${alphas[0]} to ${alphas.at(-1)}`
      : `${policy} at α = ${listed(alphas)}`;
  });
  return byPolicy.join(", and ");
}

export function money(value: number, { currency }: Verdict): string {
  return currency ? `${amount(value)} ${printable(currency)}` : amount(value);
}

/** "gains 1,200 NOK", "loses 30 NOK" or "breaks even". */
export function gains(gain: number, verdict: Verdict): string {
  return gain === 0 ? "breaks even" : `${gain > 0 ? "gains" : "loses"} ${money(Math.abs(gain), verdict)}`;
}

export const shareSpan = ({ low, high }: Interval): string => span(low, high, share);

/** How the replications' paths were drawn, to follow a verb. */
export const WHEN_RESAMPLED: Record<Verdict["resample"], string> = {
  bootstrap: "when bootstrapped",
  permutation: "when shuffled",
  block: "when resampled in blocks",
  chronological: "with shocks",
};

/** "Synthetic fleet and market", or nothing if both are real. */
export function syntheticLabel({ synthetic }: Verdict): string | undefined {
  const inputs = (["fleet", "market"] as const).filter((input) => synthetic[input]);
  return inputs.length > 0 ? `Synthetic ${listed(inputs)}` : undefined;
}
