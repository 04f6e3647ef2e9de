/** The best dispatch between a given floor and ceiling: everyone gets the floor, then the cheapest are raised first. */

import { at, Column, clamp, greater, lesser, mostOf, pairAt, put, putPair } from "./columns";
import { available, BLOCK, capacity, capacityFrom, cheaperThan, cost, count, weight } from "./fleet";
import { blockUnder, Sums, sumUnder } from "./sums";

/** The first consumer that the latest walk could not raise all the way, and the energy that was left for it. */
export let marginal = 0;
export let left: f64 = 0;
/** The energy placed without what was left. */
export let placed: f64 = 0;
/** The sums over the consumers before the marginal one. */
export const raised = changetype<Sums>(memory.data(offsetof<Sums>()));
const range = changetype<Sums>(memory.data(offsetof<Sums>()));

/** Raises the first `raisable` consumers in turn until `total` is placed: block by block, then one by one. */
export function walk(floor: f64, ceiling: f64, total: f64, raisable: i32): void {
  const capacitiesFrom = capacityFrom;
  let energy: f64 = 0;
  let cappedCapacity: f64 = 0;
  let cappedWeight: f64 = 0;
  let spentPremium: f64 = 0;
  let i = 0;
  for (let block = 0; i + BLOCK <= raisable; block++, i += BLOCK) {
    const sums = blockUnder(ceiling, block);
    const next = energy + (sums.spentEnergy + ceiling * sums.cappedCapacity);
    if (next + floor * at(capacitiesFrom, i + BLOCK) > total) break;
    energy = next;
    cappedCapacity += sums.cappedCapacity;
    cappedWeight += sums.cappedWeight;
    spentPremium += sums.spentPremium;
  }
  for (; i < raisable; i++) {
    const share = at(available, i);
    const next = energy + at(capacity, i) * lesser(share, ceiling);
    if (next + floor * at(capacitiesFrom, i + 1) > total) break;
    energy = next;
    if (share > ceiling) {
      cappedCapacity += at(capacity, i);
      cappedWeight += at(weight, i);
    } else {
      spentPremium += share * at(weight, i);
    }
  }
  marginal = i;
  placed = energy + floor * at(capacitiesFrom, i);
  left = total - placed;
  raised.cappedCapacity = cappedCapacity;
  raised.cappedWeight = cappedWeight;
  raised.spentPremium = spentPremium;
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

/** Sets some consumers' shares to `level`, or their availability if that is less. Returns the highest share. */
export function serve(out: Column, start: i32, end: i32, level: f64): f64 {
  const shares = available;
  const levels = f64x2.splat(level);
  let most = f64x2.splat(0);
  let i = start;
  for (; i + 1 < end; i += 2) {
    const share = f64x2.pmin(pairAt(shares, i), levels);
    putPair(out, i, share);
    most = f64x2.pmax(share, most);
  }
  if (i === end) return mostOf(most);
  put(out, i, lesser(at(shares, i), level));
  return greater(at(out, i), mostOf(most));
}

/** Writes the dispatch that the latest walk, with these same arguments, found. Returns the highest share. */
export function write(out: Column, floor: f64, ceiling: f64, raisable: i32): f64 {
  let start = marginal;
  let end = marginal;
  let level = floor;
  if (marginal < raisable) {
    const marginalCost = at(cost, marginal);
    end++;
    if ((start > 0 && at(cost, start - 1) === marginalCost) || (end < count && at(cost, end) === marginalCost)) {
      // Consumers of the marginal cost share what falls to them.
      start = cheaperThan(marginalCost);
      end = cheaperThan(marginalCost, true);
      sumUnder(ceiling, start, marginal, range);
      const taken = range.spentEnergy + ceiling * range.cappedCapacity;
      const onFloor = floor * (at(capacityFrom, marginal) - at(capacityFrom, end));
      level = waterLevel(start, end, taken + left + onFloor, floor);
    } else {
      level = floor + left / at(capacity, marginal);
    }
  }
  serve(out, end, count, floor);
  return greater(serve(out, 0, start, ceiling), serve(out, start, end, clamp(level, floor, ceiling)));
}
