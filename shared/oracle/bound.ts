import { decay } from "../kernel/kernel.ts";
import type { Admm } from "./admm.ts";
import { type Problem, stateWeight } from "./problem.ts";

/**
 * ln(x) for x ≥ 1, short by under 1e-11 and never over, so that the bound errs upwards. `Math.log` does not promise
 * the same bits on every machine.
 */
export function logFromBelow(x: number): number {
  let reduced = Math.min(x, Number.MAX_VALUE);
  let halvings = 0;
  for (; reduced > 2; halvings++) reduced /= 2;
  const ratio = (reduced - 1) / (reduced + 1);
  const square = ratio * ratio;
  const tail = 1 / 11 + square * (1 / 13 + square * (1 / 15 + square * (1 / 17 + square * (1 / 19 + square / 21))));
  const series = 1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square * (1 / 9 + square * tail))));
  return halvings * Math.LN2 + 2 * ratio * series;
}

/**
 * What no plan can beat: the Lagrangian's maximum at the iterate's prices on required energy (y) and on the dynamics
 * (ν). It holds for any ν and any y of 0 or more, however far from converged.
 */
export function upperBound(problem: Problem, { step, point, projected, excess }: Admm): number {
  const { consumers, events, cost, capacity, rho, price, demand, eta, ceiling } = problem;
  const leastMissing = decay(eta);
  // ν: what a unit of the next event's state is worth, per kWh of capacity.
  const stateValue = new Float64Array(consumers);
  let bound = 0;
  for (let event = events - 1; event >= 0; event--) {
    const energyPrice = step * excess[event];
    let total = energyPrice * demand[event];
    for (let i = 0, at = event * consumers; i < consumers; i++, at++) {
      // μ: what a unit of availability earns, now and through the state.
      const margin = price[event] - cost[i] - energyPrice + rho[i] * stateValue[i];
      const worth = margin > 0 && demand[event] > 0 ? margin : 0;
      stateValue[i] *= 1 - rho[i];
      if (event === 0) {
        total += capacity[i] * (worth * (1 - leastMissing) + stateValue[i]);
        continue;
      }
      const rent = step * stateWeight(problem, at) * (projected.state[at] - point.state[at]);
      stateValue[i] += rent;
      // The most of worth · (1 − exp(−η S)) − rent · S: at S = 0, at the ceiling, or where the slopes meet.
      const steepest = worth * eta;
      if (rent >= steepest) continue;
      const missing = ceiling[at] === 1 ? leastMissing : decay(eta * ceiling[at]);
      if (rent <= steepest * missing) total += capacity[i] * (worth * (1 - missing) - rent * ceiling[at]);
      else total += capacity[i] * (worth - (rent / eta) * (1 + logFromBelow(steepest / rent)));
    }
    bound += total;
  }
  return bound;
}
