/** Ends an event, whichever solver decided it. */

import { at, Column, leastOf, mostOf, pairAt, plusProduct, putPair, sumOf, towards } from "./columns";
import { event, greedyTotals, shareTotals, Totals, terms } from "./event";
import {
  assumedRho,
  assumedState,
  assumedTiredness,
  capacity,
  cost,
  count,
  fillTwin,
  greedy,
  rho,
  served,
  share,
  state,
  tiredness,
  weight,
} from "./fleet";
import { survey } from "./sums";

export function addUp(shares: Column, totals: Totals): void {
  fillTwin(shares);
  let energy = f64x2.splat(0);
  let premium = energy;
  let most = energy;
  let least = f64x2.splat(1);
  for (let i = 0; i < count; i += 2) {
    const pair = pairAt(shares, i);
    energy = plusProduct(energy, pair, pairAt(capacity, i));
    premium = plusProduct(premium, pair, pairAt(weight, i));
    least = f64x2.pmin(pair, least);
    most = f64x2.pmax(pair, most);
  }
  totals.energy = sumOf(energy);
  totals.premium = sumOf(premium);
  totals.spread = mostOf(most) - leastOf(least);
}

/** Takes the totals of a dispatch that another solver wrote. `solve` gets its own from its search. */
export function measure(): void {
  survey();
  addUp(greedy, greedyTotals);
  addUp(share, shareTotals);
}

/** Moves every state towards the consumer's share. */
export function advance(): void {
  const shares = share;
  const greedyShares = greedy;
  const capacities = capacity;
  const rhos = rho;
  const states = state;
  const sums = served;
  const end = count;
  let reallocation = f64x2.splat(0);
  let i = 0;
  do {
    const fair = pairAt(shares, i);
    const before = pairAt(states, i);
    const extra = f64x2.sub(fair, f64x2.pmin(fair, pairAt(greedyShares, i)));
    reallocation = plusProduct(reallocation, pairAt(capacities, i), extra);
    putPair(states, i, towards(before, fair, pairAt(rhos, i)));
    putPair(sums, i, f64x2.add(pairAt(sums, i), fair));
    i += 2;
  } while (i < end);
  event.reallocation = sumOf(reallocation);
  event.atALoss = dispatchedAtALoss() ? 1 : 0;
  if (terms.fatigue > 0) tire(tiredness);
  if (terms.mistaken > 0) {
    follow(assumedState, assumedRho);
    tire(assumedTiredness);
  }
  terms.elapsed++;
}

function dispatchedAtALoss(): bool {
  for (let i = count - 1; i >= 0 && at(cost, i) > event.price; i--) if (at(share, i) > terms.noShare) return true;
  return false;
}

function follow(levels: Column, rates: Column): void {
  for (let i = 0; i < count; i += 2) putPair(levels, i, towards(pairAt(levels, i), pairAt(share, i), pairAt(rates, i)));
}

function tire(levels: Column): void {
  const rate = f64x2.splat(terms.fatigueRate);
  for (let i = 0; i < count; i += 2) putPair(levels, i, towards(pairAt(levels, i), pairAt(share, i), rate));
}
