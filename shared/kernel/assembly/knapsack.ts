/** The best dispatch between a given floor and ceiling: everyone gets the floor, then the cheapest are raised first. */

import { at, Column, clamp, greater, lesser, mostOf, pairAt, put, putPair, STRIDE, tail } from "./columns";
import { Totals } from "./event";
import {
  available,
  BLOCK,
  capacity,
  capacityFrom,
  cheaperThan,
  cost,
  count,
  greedy,
  premiumOf,
  weight,
  weightFrom,
} from "./fleet";
import { blockUnder, latestSums, leastAvailable, Sums, sumUnder } from "./sums";

// What the latest walk found.
/** The first consumer that could not be raised all the way, and the energy that was left for it. */
export let marginal = 0;
export let left: f64 = 0;
/** Of the consumers before it, those held down by the ceiling. */
export let cappedCapacity: f64 = 0;
export let cappedWeight: f64 = 0;
/** The energy placed, and the same times each consumer's premium, without what was left. */
let placed: f64 = 0;
export let placedPremium: f64 = 0;

// What it was asked.
let walkFloor: f64 = 0;
let walkCeiling: f64 = 0;
let walkTotal: f64 = 0;
let walkRaisable = 0;

const range = changetype<Sums>(memory.data(offsetof<Sums>()));

/** Raises the first `raisable` consumers in turn until `total` is placed: block by block, then one by one. */
export function walk(floor: f64, ceiling: f64, total: f64, raisable: i32): void {
  const capacitiesFrom = capacityFrom;
  const shares = available;
  const capacities = capacity;
  const premiums = weight;
  let energy: f64 = 0;
  let capped: f64 = 0;
  let weights: f64 = 0;
  let spentPremium: f64 = 0;
  let i = 0;
  for (let block = 0; i + BLOCK <= raisable; block++, i += BLOCK) {
    const sums = blockUnder(ceiling, block);
    const next = energy + (sums.spentEnergy + ceiling * sums.cappedCapacity);
    if (next + floor * at(capacitiesFrom, i + BLOCK) > total) break;
    energy = next;
    capped += sums.cappedCapacity;
    weights += sums.cappedWeight;
    spentPremium += sums.spentPremium;
  }
  for (; i < raisable; i++) {
    const share = at(shares, i);
    const next = energy + at(capacities, i) * lesser(share, ceiling);
    if (next + floor * at(capacitiesFrom, i + 1) > total) break;
    energy = next;
    // Masks, because a branch here is as likely as not.
    const isCapped = f64x2.gt(f64x2.splat(share), f64x2.splat(ceiling));
    capped += f64x2.extract_lane(v128.and(pairAt(capacities, i), isCapped), 0);
    weights += f64x2.extract_lane(v128.and(pairAt(premiums, i), isCapped), 0);
    spentPremium += share * f64x2.extract_lane(v128.andnot(pairAt(premiums, i), isCapped), 0);
  }
  cappedCapacity = capped;
  cappedWeight = weights;
  endWalk(floor, ceiling, total, raisable, i, energy, spentPremium + ceiling * weights);
}

/** The same without floor or ceiling, which leaves a third of the work. It must come straight after the survey. */
export function walkGreedily(total: f64, raisable: i32): void {
  const shares = available;
  const capacities = capacity;
  const premiums = weight;
  let energy: f64 = 0;
  let premium: f64 = 0;
  let i = 0;
  for (let block = 0; i + BLOCK <= raisable; block++, i += BLOCK) {
    const sums = latestSums(block);
    if (energy + sums.spentEnergy > total) break;
    energy += sums.spentEnergy;
    premium += sums.spentPremium;
  }
  for (; i < raisable; i++) {
    const next = energy + at(capacities, i) * at(shares, i);
    if (next > total) break;
    energy = next;
    premium += at(shares, i) * at(premiums, i);
  }
  endWalk(0, 1, total, raisable, i, energy, premium);
}

function endWalk(floor: f64, ceiling: f64, total: f64, raisable: i32, last: i32, energy: f64, premium: f64): void {
  marginal = last;
  placed = energy + floor * at(capacityFrom, last);
  placedPremium = premium + floor * at(weightFrom, last);
  left = total - placed;
  walkFloor = floor;
  walkCeiling = ceiling;
  walkTotal = total;
  walkRaisable = raisable;
}

/** The equal share, as far as availability allows, at which some consumers deliver `energy`. It is at least `level`. */
export function waterLevel(start: i32, end: i32, energy: f64, level: f64): f64 {
  // Newton's method from below: it never overshoots, and lands exactly once no more consumers run out.
  while (true) {
    sumUnder(level, start, end, range);
    if (range.cappedCapacity === 0) return range.since;
    level = greater(level, (energy - range.spentEnergy) / range.cappedCapacity);
    if (level < range.until) return level;
  }
}

function servePair(out: Column, shares: Column, i: i32, levels: v128): v128 {
  const share = f64x2.pmin(pairAt(shares, i), levels);
  putPair(out, i, share);
  return share;
}

/** The floor is within everyone's availability. */
function serveFloor(out: Column, start: i32, floor: f64): void {
  const floors = f64x2.splat(floor);
  const end = tail(out, count);
  for (let to = tail(out, start); to < end; to = tail(to, STRIDE)) {
    putPair(to, 0, floors);
    putPair(to, 2, floors);
    putPair(to, 4, floors);
    putPair(to, 6, floors);
  }
}

/** Below this consumer, greedy gives everyone all they have, and its column is left unwritten. */
export let spentByGreedy = 0;

export function takeGreedyAsWritten(): void {
  spentByGreedy = 0;
}

/** Sets some consumers' shares to `level`, or their availability if that is less. Returns the highest share. */
function serve(out: Column, start: i32, end: i32, level: f64): f64 {
  const shares = available;
  const levels = f64x2.splat(level);
  let most = f64x2.splat(0);
  let i = start;
  for (; i + STRIDE <= end; i += STRIDE) {
    const source = tail(shares, i);
    const to = tail(out, i);
    const first = f64x2.pmax(servePair(to, source, 0, levels), servePair(to, source, 2, levels));
    most = f64x2.pmax(
      f64x2.pmax(first, f64x2.pmax(servePair(to, source, 4, levels), servePair(to, source, 6, levels))),
      most,
    );
  }
  for (; i + 1 < end; i += 2) most = f64x2.pmax(servePair(out, shares, i, levels), most);
  if (i === end) return mostOf(most);
  put(out, i, lesser(at(shares, i), level));
  return greater(at(out, i), mostOf(most));
}

/** Writes out the dispatch that the latest walk found. Returns its highest share. */
export function write(out: Column, totals: Totals): f64 {
  let start = marginal;
  let end = marginal;
  let level = walkFloor;
  totals.energy = placed;
  totals.premium = placedPremium;
  if (marginal < walkRaisable) {
    totals.energy = walkTotal;
    totals.premium += left * premiumOf(marginal);
    const marginalCost = at(cost, marginal);
    end++;
    if ((start > 0 && at(cost, start - 1) === marginalCost) || (end < count && at(cost, end) === marginalCost)) {
      // Consumers of the marginal cost share what falls to them.
      start = cheaperThan(marginalCost);
      end = cheaperThan(marginalCost, true);
      sumUnder(walkCeiling, start, marginal, range);
      const taken = range.spentEnergy + walkCeiling * range.cappedCapacity;
      const onFloor = walkFloor * (at(capacityFrom, marginal) - at(capacityFrom, end));
      level = waterLevel(start, end, taken + left + onFloor, walkFloor);
    } else {
      level += left / at(capacity, marginal);
    }
  }
  let most: f64 = 0;
  let first = 0;
  if (out === greedy) {
    for (; first + BLOCK < start; first += BLOCK) most = greater(latestSums(first / BLOCK).since, most);
    spentByGreedy = first;
  }
  most = greater(serve(out, first, start, walkCeiling), most);
  most = greater(serve(out, start, end, clamp(level, walkFloor, walkCeiling)), most);
  serveFloor(out, end, walkFloor);
  // Shares fall with cost except where availability holds them down.
  totals.spread = greater(most, walkFloor) - lesser(leastAvailable, at(out, count - 1));
  return most;
}
