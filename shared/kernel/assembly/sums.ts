/** Sums over consumers held under a ceiling, kept block by block. */

import { at, Column, greater, leastOf, lesser, mostOf, pairAt, plusProduct, STRIDE, sumOf, tail } from "./columns";
import { event } from "./event";
import { available, BLOCK, BLOCK_BYTES, blocks, capacity, count, fillTwin, weight } from "./fleet";

/**
 * Under a ceiling, a consumer is *capped* if it has more to give, and otherwise *spent*. The sums hold for every
 * ceiling from `since` up to, but not including, `until`.
 */
@unmanaged
export class Sums {
  since: f64;
  until: f64;
  cappedCapacity: f64;
  cappedWeight: f64;
  spentEnergy: f64;
  /** The spent consumers' energy times their premium. */
  spentPremium: f64;
}

/** A block's sums under two ceilings: the latest one asked for, which after the survey is none, and any that caps the whole block. */
export function latestSums(block: i32): Sums {
  return changetype<Sums>(blocks + (block as usize) * BLOCK_BYTES);
}

function allCappedSums(block: i32): Sums {
  return changetype<Sums>(blocks + (block as usize) * BLOCK_BYTES + offsetof<Sums>());
}

export let leastAvailable: f64 = 0;

export function prepareBlocks(): void {
  for (let block = 0, start = 0; start + BLOCK <= count; block++, start += BLOCK) {
    sumUnder(-1, start, start + BLOCK, allCappedSums(block));
  }
}

function plusProducts(sum: v128, a: v128, b: v128, c: v128, d: v128, factors: Column): v128 {
  const half = plusProduct(plusProduct(sum, a, pairAt(factors, 0)), b, pairAt(factors, 2));
  return plusProduct(plusProduct(half, c, pairAt(factors, 4)), d, pairAt(factors, 6));
}

/** Starts an event: every block's sums under no ceiling at all, and its least availability. */
export function survey(): void {
  fillTwin(available);
  const shares = available;
  const capacities = capacity;
  const weights = weight;
  let fleetLeast = f64x2.splat(1);
  let fleetEnergy = f64x2.splat(0);
  for (let block = 0, i = 0; i < count; block++) {
    let least = f64x2.splat(1);
    let most = f64x2.splat(0);
    let energy = most;
    let premium = most;
    const end = min(i + BLOCK, count);
    for (; i + STRIDE <= end; i += STRIDE) {
      const own = tail(shares, i);
      const a = pairAt(own, 0);
      const b = pairAt(own, 2);
      const c = pairAt(own, 4);
      const d = pairAt(own, 6);
      least = f64x2.pmin(f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d)), least);
      most = f64x2.pmax(f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d)), most);
      energy = inline.always(plusProducts(energy, a, b, c, d, tail(capacities, i)));
      premium = inline.always(plusProducts(premium, a, b, c, d, tail(weights, i)));
    }
    for (; i < end; i += 2) {
      const share = pairAt(shares, i);
      least = f64x2.pmin(share, least);
      most = f64x2.pmax(share, most);
      energy = plusProduct(energy, share, pairAt(capacities, i));
      premium = plusProduct(premium, share, pairAt(weights, i));
    }
    const sums = latestSums(block);
    sums.since = mostOf(most);
    sums.until = Infinity;
    sums.cappedCapacity = 0;
    sums.cappedWeight = 0;
    sums.spentEnergy = sumOf(energy);
    sums.spentPremium = sumOf(premium);
    allCappedSums(block).until = leastOf(least);
    fleetLeast = f64x2.pmin(least, fleetLeast);
    fleetEnergy = f64x2.add(fleetEnergy, energy);
  }
  event.availability = sumOf(fleetEnergy);
  leastAvailable = leastOf(fleetLeast);
}

/** One pass over the consumers from `start` up to `end`. */
export function sumUnder(ceiling: f64, start: i32, end: i32, sums: Sums): void {
  const shares = available;
  const capacities = capacity;
  const weights = weight;
  const ceilings = f64x2.splat(ceiling);
  const above = f64x2.splat(2);
  let until = above;
  let since = f64x2.splat(0);
  let cappedCapacity = since;
  let cappedWeight = since;
  let spentEnergy = since;
  let spentPremium = since;
  let i = start;
  if (i + 1 < end) {
    do {
      const share = pairAt(shares, i);
      const capped = f64x2.gt(share, ceilings);
      const spent = v128.andnot(share, capped);
      since = f64x2.pmax(spent, since);
      until = f64x2.pmin(f64x2.add(share, v128.andnot(above, capped)), until);
      cappedCapacity = f64x2.add(cappedCapacity, v128.and(pairAt(capacities, i), capped));
      cappedWeight = f64x2.add(cappedWeight, v128.and(pairAt(weights, i), capped));
      spentEnergy = plusProduct(spentEnergy, spent, pairAt(capacities, i));
      spentPremium = plusProduct(spentPremium, spent, pairAt(weights, i));
      i += 2;
    } while (i + 1 < end);
  }
  sums.since = mostOf(since);
  sums.until = leastOf(until);
  sums.cappedCapacity = sumOf(cappedCapacity);
  sums.cappedWeight = sumOf(cappedWeight);
  sums.spentEnergy = sumOf(spentEnergy);
  sums.spentPremium = sumOf(spentPremium);
  if (i === end) return;

  const last = at(shares, i);
  if (last > ceiling) {
    sums.until = lesser(sums.until, last);
    sums.cappedCapacity += at(capacities, i);
    sums.cappedWeight += at(weights, i);
  } else {
    sums.since = greater(sums.since, last);
    sums.spentEnergy += last * at(capacities, i);
    sums.spentPremium += last * at(weights, i);
  }
}

/** A whole block's sums under a ceiling. As a search narrows, ever fewer blocks need a new pass. */
export function blockUnder(ceiling: f64, block: i32): Sums {
  const allCapped = allCappedSums(block);
  if (ceiling < allCapped.until) return allCapped;
  const sums = latestSums(block);
  if (ceiling < sums.since || ceiling >= sums.until) sumUnder(ceiling, block * BLOCK, (block + 1) * BLOCK, sums);
  return sums;
}
