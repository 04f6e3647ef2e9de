import { mean, minIndex, range, sum } from "d3-array";
import type { Responses } from "./response.ts";

/** Below this range the curve is a straight line, and above it a constant, as far as data can tell. */
export const ETA_RANGE = [0.1, 100] as const;
const GRID_STEPS = 30;
/** Two parameters fit any two points. */
const FEWEST_HOURS = 10;

export interface Curvature {
  eta: number;
  /** k: the share of capacity that the curve levels off at. */
  ceiling: number;
  r2: number;
  /** The best fit is at an end of `ETA_RANGE`, so `eta` is only a bound. */
  isAtBound: boolean;
}

/** Rebuilds the state that each event hour met, and fits the share given in hours whose price exceeds the cost. */
export function curvatureOf(
  { price, response, capacity }: Responses,
  cost: number,
  rho: number,
): Curvature | undefined {
  const shares = response.map((kwh) => Math.min(1, Math.max(0, kwh / capacity)));
  const fitted = { state: [] as number[], share: [] as number[] };
  let state = mean(shares) as number;
  for (const [index, share] of shares.entries()) {
    if (price[index] > cost) {
      fitted.state.push(state);
      fitted.share.push(share);
    }
    state += rho * (share - state);
  }
  return fitCurve(fitted.state, fitted.share);
}

/** Least squares of share ≈ k · (1 − exp(−η · state)). Given η, the best k is a ratio, so only η is searched. */
export function fitCurve(state: number[], share: number[]): Curvature | undefined {
  const meanShare = mean(share) ?? 0;
  const total = sum(share, (value) => (value - meanShare) ** 2);
  if (share.length < FEWEST_HOURS || total < 1e-20) return undefined;

  const fitAt = (logEta: number): { ceiling: number; residual: number } => {
    const eta = Math.exp(logEta);
    const curve = state.map((value) => -Math.expm1(-eta * value));
    const ceiling = sum(curve, (value, i) => value * share[i]) / sum(curve, (value) => value * value) || 0;
    return { ceiling, residual: sum(curve, (value, i) => (share[i] - ceiling * value) ** 2) };
  };
  const [lowest, highest] = ETA_RANGE.map(Math.log);
  let step = (highest - lowest) / GRID_STEPS;
  // The grid finds the deepest valley; halving the step around the best point then finds its floor.
  let best = lowest + step * minIndex(range(GRID_STEPS + 1), (index) => fitAt(lowest + step * index).residual);
  let fit = fitAt(best);
  while (step > 1e-7) {
    step /= 2;
    for (const candidate of [Math.max(lowest, best - step), Math.min(highest, best + step)]) {
      const other = fitAt(candidate);
      if (other.residual < fit.residual) [best, fit] = [candidate, other];
    }
  }
  const bound = ETA_RANGE.find((end) => Math.abs(Math.log(end) - best) < 1e-4);
  return {
    eta: bound ?? Math.exp(best),
    ceiling: fit.ceiling,
    r2: 1 - fit.residual / total,
    isAtBound: bound !== undefined,
  };
}
