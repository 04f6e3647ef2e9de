/** A part of greedy's energy goes to the least served, and the rest to the cheapest. */

import { at, Column, greater, lesser, pairAt, plusProduct, put, putPair, sumOf } from "./columns";
import { terms } from "./event";
import { fill } from "./fill";
import { available, capacity, count, scratchA, scratchB, scratchC, served, share } from "./fleet";

/** Served totals that agree to nine decimals are equal. */
function turnOf(total: v128): v128 {
  return f64x2.nearest(f64x2.mul(total, f64x2.splat(1e9)));
}

/** The turn at which the offers, taken turn by turn, reach `wanted` kWh. A selection: it shuffles both columns. */
function lastTurn(turns: Column, offers: Column, length: i32, wanted: f64): f64 {
  let draw: u32 = 1;
  while (true) {
    // Pivots from scattered places, so that no order of the fleet is slow.
    draw = draw * 1664525 + 1013904223;
    const a = at(turns, (((draw as u64) * (length as u64)) >> 32) as i32);
    const b = at(turns, length >> 1);
    const pivot = greater(lesser(a, b), lesser(greater(a, b), at(turns, length - 1)));
    const pivots = f64x2.splat(pivot);
    put(offers, length, 0);
    let before = f64x2.splat(0);
    let upTo = before;
    for (let i = 0; i < length; i += 2) {
      before = f64x2.add(before, v128.and(pairAt(offers, i), f64x2.lt(pairAt(turns, i), pivots)));
      upTo = f64x2.add(upTo, v128.and(pairAt(offers, i), f64x2.le(pairAt(turns, i), pivots)));
    }
    const isEarlier = sumOf(before) > wanted;
    if (!isEarlier && sumOf(upTo) >= wanted) return pivot;
    if (!isEarlier) wanted -= sumOf(upTo);
    const side: f64 = isEarlier ? -1 : 1;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const turn = at(turns, i);
      put(turns, kept, turn);
      put(offers, kept, at(offers, i));
      kept += i32((turn - pivot) * side > 0);
    }
    if (kept === 0) return pivot;
    length = kept;
  }
}

/** Fills `share` with `total` kWh from the first `profitable` consumers, who have more than that. */
export function takeTurns(total: f64, profitable: i32): void {
  const offered = scratchA;
  const turns = scratchB;
  const upper = scratchC;
  const shares = share;
  const capacities = capacity;
  const sums = served;
  const end = count;
  for (let i = 0; i < end; i += 2) {
    putPair(offered, i, pairAt(available, i));
    putPair(turns, i, turnOf(pairAt(sums, i)));
    putPair(upper, i, f64x2.mul(pairAt(available, i), pairAt(capacities, i)));
  }
  for (let i = profitable; i <= end; i++) put(offered, i, 0);

  const byTurns = terms.alpha * total;
  const last = f64x2.splat(lastTurn(turns, upper, profitable, byTurns));
  let placed = f64x2.splat(0);
  for (let i = 0; i < end; i += 2) {
    const turn = turnOf(pairAt(sums, i));
    const whole = v128.and(pairAt(offered, i), f64x2.lt(turn, last));
    putPair(shares, i, whole);
    putPair(upper, i, v128.and(pairAt(offered, i), f64x2.le(turn, last)));
    placed = plusProduct(placed, whole, pairAt(capacities, i));
  }
  fill(upper, byTurns - sumOf(placed));
  if (byTurns < total) fill(offered, total - byTurns);
}
