/** Ends an event, whichever solver decided it: takes its totals and moves every state on. */

import { at, leastOf, mostOf, pairAt, plusProduct, put, putPair, sumOf } from "./columns";
import { available, capacity, cost, count, fillTwin, greedy, rho, served, share, state, weight } from "./fleet";

/** In the order of `EventTotals` in `../kernel.ts`. */
export const totals = memory.data(8 * 8);

export function settle(price: f64): void {
  fillTwin(greedy);
  fillTwin(share);
  const zero = f64x2.splat(0);
  let availability = zero;
  let energy = zero;
  let premium = zero;
  let most = zero;
  let least = f64x2.splat(1);
  let greedyEnergy = zero;
  let greedyPremium = zero;
  let greedyMost = zero;
  let greedyLeast = least;
  let reallocation = zero;
  const availables = available;
  const shares = share;
  const greedyShares = greedy;
  const capacities = capacity;
  const weights = weight;
  const rhos = rho;
  const states = state;
  const sums = served;
  for (let i = 0, end = count; i < end; i += 2) {
    const fair = pairAt(shares, i);
    const before = pairAt(states, i);
    putPair(states, i, plusProduct(before, pairAt(rhos, i), f64x2.sub(fair, before)));
    putPair(sums, i, f64x2.add(pairAt(sums, i), fair));

    const cheapest = pairAt(greedyShares, i);
    const size = pairAt(capacities, i);
    availability = plusProduct(availability, size, pairAt(availables, i));
    energy = plusProduct(energy, size, fair);
    greedyEnergy = plusProduct(greedyEnergy, size, cheapest);
    reallocation = plusProduct(reallocation, size, f64x2.sub(fair, f64x2.pmin(fair, cheapest)));
    const dearness = pairAt(weights, i);
    premium = plusProduct(premium, dearness, fair);
    greedyPremium = plusProduct(greedyPremium, dearness, cheapest);
    least = f64x2.pmin(fair, least);
    most = f64x2.pmax(fair, most);
    greedyLeast = f64x2.pmin(cheapest, greedyLeast);
    greedyMost = f64x2.pmax(cheapest, greedyMost);
  }
  const bestMargin = price - at(cost, 0);
  put(totals, 0, sumOf(availability));
  put(totals, 1, sumOf(energy));
  // Adding 0 turns the −0 of an event with no dispatch into 0.
  put(totals, 2, bestMargin * sumOf(energy) - sumOf(premium) + 0);
  put(totals, 3, mostOf(most) - leastOf(least));
  put(totals, 4, sumOf(greedyEnergy));
  put(totals, 5, bestMargin * sumOf(greedyEnergy) - sumOf(greedyPremium) + 0);
  put(totals, 6, mostOf(greedyMost) - leastOf(greedyLeast));
  put(totals, 7, sumOf(reallocation));
}
