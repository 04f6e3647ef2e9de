/** Raising consumers in merit order, where each has bounds of its own. */

import { at, Column, clamp, copy, greater, lesser, pairAt, plusProduct, put, sumOf } from "./columns";
import { capacity, cost, count, share } from "./fleet";

/** The level at which some consumers deliver `extra` more kWh, each kept between its share and its `upper`. */
function commonLevel(upper: Column, start: i32, end: i32, extra: f64): f64 {
  let low: f64 = 0;
  let high: f64 = 1;
  let level: f64 = 0;
  while (true) {
    // The energy is linear in the level from `since` to `until`.
    let since: f64 = 0;
    let until: f64 = 1;
    let energy: f64 = 0;
    let slope: f64 = 0;
    for (let i = start; i < end; i++) {
      const least = at(share, i);
      const most = at(upper, i);
      if (least >= most) continue;
      energy += at(capacity, i) * (clamp(level, least, most) - least);
      if (level < least) {
        until = lesser(until, least);
      } else if (level >= most) {
        since = greater(since, most);
      } else {
        slope += at(capacity, i);
        since = greater(since, least);
        until = lesser(until, most);
      }
    }
    if (energy === extra) return level;
    const next = level + (extra - energy) / slope;
    if (next >= since && next <= until) return next;
    if (energy < extra) low = until;
    else high = since;
    if (low >= high) return low;
    level = next > low && next < high ? next : (low + high) / 2;
    if (level >= high) level = low;
  }
}

/** Raises shares towards `upper`, cheapest first, until `extra` more kWh are placed. Equal costs are levelled. */
export function fill(upper: Column, extra: f64): void {
  const shares = share;
  const capacities = capacity;
  let placed: f64 = 0;
  let marginal = 0;
  for (; marginal + 8 <= count; marginal += 8) {
    let room = f64x2.splat(0);
    for (let i = marginal; i < marginal + 8; i += 2) {
      room = plusProduct(room, pairAt(capacities, i), f64x2.sub(pairAt(upper, i), pairAt(shares, i)));
    }
    if (placed + sumOf(room) > extra) break;
    placed += sumOf(room);
  }
  for (; marginal < count; marginal++) {
    const room = at(capacities, marginal) * (at(upper, marginal) - at(shares, marginal));
    if (placed + room > extra) break;
    placed += room;
  }
  let start = marginal;
  if (marginal < count) {
    const marginalCost = at(cost, marginal);
    let end = marginal + 1;
    while (end < count && at(cost, end) === marginalCost) end++;
    for (; start > 0 && at(cost, start - 1) === marginalCost; start--) {
      placed -= at(capacities, start - 1) * (at(upper, start - 1) - at(shares, start - 1));
    }
    const left = greater(0, extra - placed);
    const level =
      end > start + 1 ? commonLevel(upper, start, end, left) : at(shares, start) + left / at(capacities, start);
    for (let i = start; i < end; i++) put(shares, i, clamp(level, at(shares, i), at(upper, i)));
  }
  copy(shares, upper, start);
}
