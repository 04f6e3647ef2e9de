/** Differences this small, relative to their terms, come from adding in another order. */
export const ROUNDING = 1e-12;

/** A difference of profits. What only rounding made is 0, so that it never counts as a win or a loss. */
export function gainOver(benchmark: number, profit: number): number {
  return Math.abs(profit - benchmark) > ROUNDING * Math.abs(benchmark) ? profit - benchmark : 0;
}
