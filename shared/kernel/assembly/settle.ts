/** Ends an event, whichever solver decided it. */

import { Column, leastOf, mostOf, pairAt, plusProduct, putPair, STRIDE, sumOf, tail, towards } from "./columns";
import { event, greedyTotals, shareTotals, Totals, terms } from "./event";
import {
  assumedRho,
  assumedState,
  assumedTiredness,
  capacity,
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
import { spentByGreedy, takeGreedyAsWritten } from "./knapsack";
import { survey } from "./sums";
import { countEvent } from "./tally";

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
  takeGreedyAsWritten();
  addUp(greedy, greedyTotals);
  addUp(share, shareTotals);
}

function movePair(i: i32, shares: Column, states: Column, rhos: Column, sums: Column): void {
  const given = pairAt(shares, i);
  putPair(states, i, towards(pairAt(states, i), given, pairAt(rhos, i)));
  putPair(sums, i, f64x2.add(pairAt(sums, i), given));
}

function plusExtra(sum: v128, i: i32, shares: Column, greedyShares: Column, capacities: Column): v128 {
  const given = pairAt(shares, i);
  return plusProduct(sum, pairAt(capacities, i), f64x2.sub(given, f64x2.pmin(given, pairAt(greedyShares, i))));
}

/** Nobody whom greedy would have spent can be given more. */
function reallocation(): f64 {
  let sum = f64x2.splat(0);
  for (let i = spentByGreedy; i < count; i += STRIDE) {
    const shares = tail(share, i);
    const greedyShares = tail(greedy, i);
    const capacities = tail(capacity, i);
    sum = inline.always(plusExtra(sum, 0, shares, greedyShares, capacities));
    sum = inline.always(plusExtra(sum, 2, shares, greedyShares, capacities));
    sum = inline.always(plusExtra(sum, 4, shares, greedyShares, capacities));
    sum = inline.always(plusExtra(sum, 6, shares, greedyShares, capacities));
  }
  return sumOf(sum);
}

/** Moves every state towards the consumer's share. */
export function advance(): void {
  const end = tail(share, count);
  let shares = share;
  let states = state;
  let rhos = rho;
  let sums = served;
  do {
    inline.always(movePair(0, shares, states, rhos, sums));
    inline.always(movePair(2, shares, states, rhos, sums));
    inline.always(movePair(4, shares, states, rhos, sums));
    inline.always(movePair(6, shares, states, rhos, sums));
    shares = tail(shares, STRIDE);
    states = tail(states, STRIDE);
    rhos = tail(rhos, STRIDE);
    sums = tail(sums, STRIDE);
  } while (shares < end);
  event.reallocation = reallocation();
  countEvent();
  if (terms.fatigue > 0) tire(tiredness);
  if (terms.mistaken > 0) {
    follow(assumedState, assumedRho);
    tire(assumedTiredness);
  }
  terms.elapsed++;
}

function follow(levels: Column, rates: Column): void {
  for (let i = 0; i < count; i += 2) putPair(levels, i, towards(pairAt(levels, i), pairAt(share, i), pairAt(rates, i)));
}

function tire(levels: Column): void {
  const rate = f64x2.splat(terms.fatigueRate);
  for (let i = 0; i < count; i += 2) putPair(levels, i, towards(pairAt(levels, i), pairAt(share, i), rate));
}
