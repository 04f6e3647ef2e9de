/** The fleet in merit order, and where everything about it lies in memory. */

import { at, Column, clamp, greater, put, putPair, STRIDE } from "./columns";

/** Consumers to a block. Sums are kept by block so that a pass can skip most of the fleet. */
export const BLOCK = 16;
export const BLOCK_BYTES: usize = 96;

export let count = 0;

// Written by the caller.
export let cost: Column = 0;
export let capacity: Column = 0;
export let rho: Column = 0;

// Changed event by event. The last four are shares of capacity.
export let state: Column = 0;
export let available: Column = 0;
export let greedy: Column = 0;
export let share: Column = 0;
export let served: Column = 0;

// Only rules, a mistaken operator or some methods use these, and until then they take up no memory.
export let tiredness: Column = 0;
export let cap: Column = 0;
export let assumedRho: Column = 0;
export let assumedState: Column = 0;
export let assumedTiredness: Column = 0;
export let scratchA: Column = 0;
export let scratchB: Column = 0;
export let scratchC: Column = 0;
export let scratchD: Column = 0;
export let scratchE: Column = 0;
/** Each consumer's class in the outlook, as 32-bit integers. */
export let classOf: Column = 0;

/** Capacity times premium. A premium is a cost less the cheapest, which makes a flat tariff's sums exactly 0. */
export let weight: Column = 0;
/** The summed capacity and weight of a consumer and all dearer ones. */
export let capacityFrom: Column = 0;
export let weightFrom: Column = 0;
export let blocks: usize = 0;

/** The range of costs is cut into equal bands, and for each the first consumer in it or above it is noted. */
const BANDS = 4096;
const bandStarts = memory.data(4 * (BANDS + 1));
let bandsPerMoney: f64 = 0;

let free: usize = 0;

export function reserve(bytes: usize): usize {
  const start = (free + 63) & ~63;
  free = start + bytes;
  const missingPages = ((free >> 16) as i32) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  return start;
}

/** With room after it for a loop to finish its stride. The first two places there are 0. */
function reserveColumn(): Column {
  const column = reserve(((count + STRIDE + 2) as usize) << 3);
  putPair(column, count, f64x2.splat(0));
  return column;
}

/** Makes room for a fleet, whose `cost` and `capacity` the caller then writes before calling `prepare`. */
export function resizeFleet(consumers: i32): void {
  count = consumers;
  free = __heap_base;
  cost = reserveColumn();
  capacity = reserveColumn();
  rho = reserveColumn();
  state = reserveColumn();
  available = reserveColumn();
  greedy = reserveColumn();
  share = reserveColumn();
  served = reserveColumn();
  weight = reserveColumn();
  capacityFrom = reserveColumn();
  weightFrom = reserveColumn();
  blocks = reserve(((count / BLOCK + 1) as usize) * BLOCK_BYTES);
  memory.fill(cost, 0, free - cost);
  tiredness = reserveColumn();
  cap = reserveColumn();
  assumedRho = reserveColumn();
  assumedState = reserveColumn();
  assumedTiredness = reserveColumn();
  scratchA = reserveColumn();
  scratchB = reserveColumn();
  scratchC = reserveColumn();
  scratchD = reserveColumn();
  scratchE = reserveColumn();
  classOf = reserveColumn();
}

export function premiumOf(i: i32): f64 {
  return at(cost, i) - at(cost, 0);
}

export function prepare(): void {
  for (let i = count - 1; i >= 0; i--) {
    put(weight, i, at(capacity, i) * premiumOf(i));
    put(capacityFrom, i, at(capacityFrom, i + 1) + at(capacity, i));
    put(weightFrom, i, at(weightFrom, i + 1) + at(weight, i));
  }
  prepareBands();
}

/** An odd fleet's last pair ends in a twin of the last consumer. It has no capacity, so it alters no sum, least or most. */
export function fillTwin(column: Column): void {
  put(column, count, at(column, count - 1));
}

/** Rises with the cost, so a search for one need only look within its band. */
function bandOf(money: f64): i32 {
  return clamp((money - at(cost, 0)) * bandsPerMoney, 0, BANDS - 1) as i32;
}

function prepareBands(): void {
  bandsPerMoney = BANDS / greater(premiumOf(count - 1), 1e-200);
  let band = 0;
  for (let i = 0; i <= count; i++) {
    for (const own = i < count ? bandOf(at(cost, i)) : BANDS; band <= own; band++) store<i32>(bandStarts + 4 * band, i);
  }
}

/** How many consumers cost less than `limit`, or no more than it if `inclusive`. */
export function cheaperThan(limit: f64, inclusive: bool = false): i32 {
  const starts = bandStarts + 4 * bandOf(limit);
  let first = load<i32>(starts);
  for (let end = load<i32>(starts, 4); first < end; ) {
    const middle = (first + end) >> 1;
    if (inclusive ? at(cost, middle) <= limit : at(cost, middle) < limit) first = middle + 1;
    else end = middle;
  }
  return first;
}
