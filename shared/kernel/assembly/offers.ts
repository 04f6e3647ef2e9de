/**
 * What each consumer offers once the future is priced in. At a clearing cost z it gives all it has if its effective
 * cost e is at most z, and otherwise the share r at which worth · exp(−η S′) = e − z, where S′ = (1 − ρ) S + ρ r.
 */

import { at, Column, greater, pairAt, plusProduct, put, putPair, sumOf } from "./columns";
import { event, terms } from "./event";
import {
  assumedRho,
  assumedState,
  assumedTiredness,
  available,
  BLOCK,
  cap,
  capacity,
  cheaperThan,
  classOf,
  cost,
  count,
  rho,
  scratchA,
  scratchB,
  scratchE,
  served,
  state,
  tiredness,
} from "./fleet";
import { logarithm } from "./logarithm";
import { clearingReachedBy, eventsLeft, logWorth, outlook, restWorth, usualShare } from "./outlook";
import { decayPair } from "./participation";
import { latestSums } from "./sums";

/** e: the cost, with what tiredness and a used-up cap will lose later. */
export let effective: Column = 0;
/** ln(worth) − η (1 − ρ) S: the logarithm of what the first unit of share is worth. */
let logFirst: Column = 0;
let rhos: Column = 0;
/** Consumers from this one on have their `logFirst`. Most cheap ones never need it. */
let appraisedFrom = 0;

/** At the clearing cost last tried: the energy offered, and its slope. */
export let offered: f64 = 0;
export let offeredSlope: f64 = 0;

function ofClass(values: Column, i: i32): v128 {
  const classes = classOf + ((i as usize) << 2);
  const first = v128.load64_zero(values + (load<i32>(classes) << 3));
  return v128.load64_lane(values + (load<i32>(classes, 4) << 3), first, 1);
}

function priceCaps(): void {
  const left = eventsLeft();
  const weight = outlook.rulesWeight;
  const hedge = left > 1 ? outlook.hedge * (at(cost, count - 1) - at(cost, 0)) : 0;
  for (let i = 0; i < count; i++) {
    // What is left of a cap is kept for the events with the highest clearing costs.
    const part =
      greater(0, at(cap, i) - at(served, i)) / (left * at(usualShare, load<i32>(classOf + ((i as usize) << 2))));
    let own = at(effective, i);
    if (part < 1 && left > 1) own += weight * greater(0, clearingReachedBy(part) - own);
    // Demand may fall before the dear have used their caps. This changes who goes first, and holds nothing back.
    const used = at(served, i) / greater(at(cap, i), 1e-9);
    const added = hedge * used;
    const room = greater(0, event.price - own);
    put(effective, i, added > 0 ? own + (room * added) / (room + added) : own);
  }
}

/** Starts an event, after `appraise`. Returns whether any effective cost may differ from the cost. */
export function priceRules(): bool {
  rhos = terms.mistaken > 0 ? assumedRho : rho;
  logFirst = scratchB;
  appraisedFrom = count + (count & 1);
  effective = cost;
  if (terms.assumedFatigue === 0 && terms.capped === 0) return false;
  effective = scratchA;
  const states = terms.mistaken > 0 ? assumedState : state;
  for (let i = 0; i < count; i += 2) {
    let sum = pairAt(cost, i);
    if (terms.assumedFatigue > 0) {
      const engaged = f64x2.sub(
        f64x2.splat(1),
        decayPair(f64x2.mul(f64x2.splat(terms.assumedEta), f64x2.pmax(f64x2.splat(0), pairAt(states, i)))),
      );
      sum = plusProduct(sum, engaged, ofClass(restWorth, i));
    }
    putPair(effective, i, sum);
  }
  if (terms.capped > 0) priceCaps();
  return true;
}

function appraiseFrom(start: i32): void {
  const states = terms.mistaken > 0 ? assumedState : state;
  const tired = terms.mistaken > 0 ? assumedTiredness : tiredness;
  const eta = f64x2.splat(terms.assumedEta);
  const fatigue = terms.assumedFatigue;
  for (let i = start; i < appraisedFrom; i += 2) {
    const kept = f64x2.mul(f64x2.sub(f64x2.splat(1), pairAt(rhos, i)), pairAt(states, i));
    let first = f64x2.sub(ofClass(logWorth, i), f64x2.mul(eta, kept));
    if (fatigue > 0) {
      const rested = f64x2.sub(f64x2.splat(1), f64x2.mul(f64x2.splat(fatigue), pairAt(tired, i)));
      first = f64x2.add(first, logarithm(f64x2.pmax(rested, f64x2.splat(1e-300))));
    }
    putPair(logFirst, i, first);
    putPair(scratchE, i, f64x2.div(f64x2.splat(1), f64x2.pmax(f64x2.mul(eta, pairAt(rhos, i)), f64x2.splat(1e-100))));
  }
  appraisedFrom = min(start, appraisedFrom);
}

/** How many consumers, in whole blocks from the cheapest, surely give all they have at a clearing cost. */
export function surelySpent(clearing: f64): i32 {
  return effective === cost ? cheaperThan(clearing, true) & -BLOCK : 0;
}

/** Sets `offered` and `offeredSlope`, and writes the shares of all but the surely spent to `out`. */
export function offerAt(clearing: f64, out: Column): void {
  const start = surelySpent(clearing);
  appraiseFrom(start);
  let spent: f64 = 0;
  for (let block = 0; block * BLOCK < start; block++) spent += latestSums(block).spentEnergy;
  const costs = effective;
  const firsts = logFirst;
  const perLog = scratchE;
  const shares = available;
  const capacities = capacity;
  const clearings = f64x2.splat(clearing);
  const end = count;
  let energy = f64x2.splat(0);
  let slope = energy;
  let i = start;
  if (i < end) {
    do {
      const gap = f64x2.pmax(f64x2.splat(1e-200), f64x2.sub(pairAt(costs, i), clearings));
      const most = pairAt(shares, i);
      const wanted = f64x2.mul(f64x2.sub(pairAt(firsts, i), inline.always(logarithm(gap))), pairAt(perLog, i));
      const whole = v128.or(f64x2.le(most, wanted), f64x2.le(pairAt(costs, i), clearings));
      const some = f64x2.pmax(f64x2.splat(0), wanted);
      const share = v128.bitselect(most, some, whole);
      putPair(out, i, share);
      energy = plusProduct(energy, share, pairAt(capacities, i));
      const between = v128.andnot(f64x2.gt(wanted, f64x2.splat(0)), whole);
      slope = f64x2.add(slope, v128.and(between, f64x2.div(f64x2.mul(pairAt(capacities, i), pairAt(perLog, i)), gap)));
      i += 2;
    } while (i < end);
  }
  offered = spent + sumOf(energy);
  offeredSlope = sumOf(slope);
}

/** Overwrites `out` with what one more unit of each consumer's availability would have earned, had it given `shares`. */
export function rentsAt(clearing: f64, shares: Column, out: Column): void {
  appraiseFrom(0);
  for (let i = 0; i < count; i++) {
    const last = at(logFirst, i) - at(shares, i) / at(scratchE, i);
    // Once a cap holds a consumer back, its engagement earns nothing more.
    const isUsedUp = terms.capped > 0 && at(cap, i) - at(served, i) <= at(available, i);
    put(out, i, isUsedUp ? 0 : greater(0, clearing - at(effective, i) + Math.exp(last)));
  }
}
