/** One event under one policy: `docs/policies.md`. */

import { clear } from "./auction";
import { at, copy, lesser } from "./columns";
import { event, greedyTotals, shareTotals, terms } from "./event";
import { available, capacityFrom, cheaperThan, cost, count, greedy, share } from "./fleet";
import { left, marginal, spentByGreedy, walk, walkGreedily, waterLevel, write } from "./knapsack";
import { takeTurns } from "./rota";
import { bestFloor, bestSpread, poseEvent } from "./search";
import { addUp } from "./settle";
import { leastAvailable, survey } from "./sums";

enum Method {
  CheapestFirst,
  NarrowSpread,
  ElasticSpread,
  Rota,
  Auction,
}

/** At the least ceiling itself nobody is marginal, and the slope there says nothing of what more spread would earn. */
const HAIR_ABOVE: f64 = 1 + 1e-13;

function dispatchGreedily(): void {
  copy(greedy, available, spentByGreedy);
  copy(share, greedy, count);
  shareTotals.energy = greedyTotals.energy;
  shareTotals.premium = greedyTotals.premium;
  shareTotals.spread = greedyTotals.spread;
}

function boundSpread(curtails: bool, profitable: i32, topShare: f64): void {
  const total = greedyTotals.energy;
  const greedySpread = greedyTotals.spread;
  const highestFloor = lesser(leastAvailable, total / at(capacityFrom, 0));
  let spread = (1 - terms.alpha) * greedySpread;
  poseEvent(total, curtails ? profitable : count, highestFloor, topShare, curtails ? event.price : at(cost, count - 1));
  if (!curtails && terms.lambda < Infinity) {
    const narrowest = max(spread, HAIR_ABOVE * waterLevel(0, count, total, highestFloor) - highestFloor);
    spread = bestSpread(narrowest, greedySpread, terms.lambda);
  }
  const floor = bestFloor(spread);
  if (!curtails && marginal === count && left > 0) {
    // Not even the highest floor delivers the total, so the ceiling rises no more than it must.
    walk(floor, waterLevel(0, count, total, floor + spread), total, count);
  }
  write(share, shareTotals);
}

/** Fills `greedy` and `share`, and their totals, from `available`. */
export function solve(method: Method): void {
  survey();
  const profitable = event.price > at(cost, count - 1) ? count : cheaperThan(event.price);
  walkGreedily(event.demand, profitable);
  const topShare = write(greedy, greedyTotals);
  const curtails = method === Method.NarrowSpread;
  if (method === Method.CheapestFirst || terms.alpha === 0) {
    dispatchGreedily();
  } else if (method === Method.Rota) {
    if (marginal === profitable) {
      dispatchGreedily();
    } else {
      takeTurns(greedyTotals.energy, profitable);
      addUp(share, shareTotals);
    }
  } else if (method === Method.Auction) {
    if (clear(marginal < profitable ? at(cost, marginal) : event.price)) addUp(share, shareTotals);
    else dispatchGreedily();
  } else if (greedyTotals.spread <= terms.noSpread || (marginal === count && !curtails)) {
    dispatchGreedily();
  } else {
    boundSpread(curtails, profitable, topShare);
  }
}
