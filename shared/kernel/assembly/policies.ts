/** One event under one policy: "The three policies" in `docs/model.md`. */

import { at, lesser } from "./columns";
import { capacityFrom, cheaperThan, cost, count, greedy, share } from "./fleet";
import { left, marginal, placed, serve, walk, waterLevel, write } from "./knapsack";
import { bestFloor, bestSpread, poseEvent } from "./search";
import { leastAvailable, survey } from "./sums";

/** Fills `greedy` and `share` from `available`. At α = 0, or up to a greedy spread of `noSpread`, they are equal. */
export function solve(price: f64, demand: f64, strict: bool, alpha: f64, lambda: f64, noSpread: f64): void {
  survey();
  const dearest = at(cost, count - 1);
  const profitable = price > dearest ? count : cheaperThan(price);
  walk(0, 1, demand, profitable);
  const total = marginal < profitable ? demand : placed;
  const everyoneSpent = marginal === count;
  const greedySpread = write(greedy, 0, 1, profitable) - lesser(leastAvailable, at(greedy, count - 1));
  if (alpha === 0 || greedySpread <= noSpread || (everyoneSpent && !strict)) {
    memory.copy(share, greedy, (count as usize) << 3);
    return;
  }

  const raisable = strict ? profitable : count;
  const highestFloor = lesser(leastAvailable, total / at(capacityFrom, 0));
  let spread = (1 - alpha) * greedySpread;
  poseEvent(total, raisable, highestFloor, strict ? price : dearest);
  if (!strict && lambda < Infinity) {
    const narrowest = max(spread, waterLevel(0, count, total, highestFloor) - highestFloor);
    spread = bestSpread(narrowest, greedySpread, lambda);
  }
  const floor = bestFloor(spread);
  if (!strict && marginal === count && left > 0) {
    // Not even the highest floor delivers the total, so the spread widens no more than it must.
    serve(share, 0, count, waterLevel(0, count, total, floor + spread));
  } else {
    write(share, floor, floor + spread, raisable);
  }
}
