/** One event under one policy: "The three policies" in `docs/model.md`. */

import { at, lesser } from "./columns";
import { event, greedyTotals, shareTotals, Totals } from "./event";
import { capacityFrom, cheaperThan, cost, count, greedy, share } from "./fleet";
import { left, marginal, walk, waterLevel, write } from "./knapsack";
import { bestFloor, bestSpread, poseEvent } from "./search";
import { leastAvailable, survey } from "./sums";

enum Method {
  CheapestFirst,
  NarrowSpread,
  ElasticSpread,
}

/** At the least ceiling itself nobody is marginal, and the slope there says nothing of what more spread would earn. */
const HAIR_ABOVE: f64 = 1 + 1e-13;

/** Fills `greedy` and `share`, and their totals, from `available`. */
export function solve(method: Method): void {
  const curtails = method === Method.NarrowSpread;
  survey();
  const dearest = at(cost, count - 1);
  const profitable = event.price > dearest ? count : cheaperThan(event.price);
  walk(0, 1, event.demand, profitable);
  const topShare = write(greedy, greedyTotals);
  const total = greedyTotals.energy;
  const greedySpread = greedyTotals.spread;
  const everyoneSpent = marginal === count;
  if (
    method === Method.CheapestFirst ||
    event.alpha === 0 ||
    greedySpread <= event.noSpread ||
    (everyoneSpent && !curtails)
  ) {
    memory.copy(share, greedy, (count as usize) << 3);
    memory.copy(changetype<usize>(shareTotals), changetype<usize>(greedyTotals), offsetof<Totals>());
    return;
  }

  const highestFloor = lesser(leastAvailable, total / at(capacityFrom, 0));
  let spread = (1 - event.alpha) * greedySpread;
  poseEvent(total, curtails ? profitable : count, highestFloor, topShare, curtails ? event.price : dearest);
  if (!curtails && event.lambda < Infinity) {
    const narrowest = max(spread, HAIR_ABOVE * waterLevel(0, count, total, highestFloor) - highestFloor);
    spread = bestSpread(narrowest, greedySpread, event.lambda);
  }
  const floor = bestFloor(spread);
  if (!curtails && marginal === count && left > 0) {
    // Not even the highest floor delivers the total, so the ceiling rises no more than it must.
    walk(floor, waterLevel(0, count, total, floor + spread), total, count);
  }
  write(share, shareTotals);
}
