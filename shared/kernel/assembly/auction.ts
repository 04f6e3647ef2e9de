/** Finds the clearing cost at which the offers meet the required energy. It is never above the price. */

import { at, Column, copy, greater, lesser, pairAt, putPair, tail, towards } from "./columns";
import { event } from "./event";
import { available, cost, count, scratchC, scratchD, share } from "./fleet";
import { offerAt, offered, offeredSlope, priceRules, rentsAt, surelySpent } from "./offers";
import { appraise, outlook } from "./outlook";

/**
 * Mixing the dispatches at a bracket's ends loses at most its width times the energy by which either end misses. The
 * search ends when that is this part of the required energy times the range of costs.
 */
const LOSS: f64 = 2e-8;
/** Or when the bracket is this part of the range of costs and worths. */
const CLOSE: f64 = 1e-9;

/** Writes the mix of two dispatches, of which `part` comes from the one at the higher clearing cost. */
function mix(low: f64, lowShares: Column, high: f64, highShares: Column, part: f64): void {
  const start = surelySpent(low);
  const end = surelySpent(high);
  const shares = available;
  const out = share;
  copy(tail(highShares, start), tail(shares, start), end - start);
  const parts = f64x2.splat(part);
  for (let i = start; i < count; i += 2) {
    putPair(out, i, f64x2.pmin(pairAt(shares, i), towards(pairAt(lowShares, i), pairAt(highShares, i), parts)));
  }
  copy(out, shares, start);
}

/** Fills `share`, starting from greedy's marginal cost. Returns false if the future is worth nothing, and greedy right. */
export function clear(guess: f64): bool {
  const worth = appraise();
  const hasRules = priceRules();
  const demand = event.demand;
  outlook.clearing = guess;
  if (demand === 0 || (worth === 0 && !hasRules)) return false;

  // The bracket. Nothing is offered at its low end; its high end is not known to be enough until it has been tried.
  const costs = at(cost, count - 1) - at(cost, 0);
  const range = costs + worth + 1e-6 * abs(event.price) + 1e-100;
  let low = lesser(at(cost, 0), event.price) - worth - CLOSE * range;
  let high = event.price;
  let lacking = demand;
  let excess: f64 = Infinity;
  let lowShares = scratchC;
  let highShares = scratchD;
  let trial = share;
  let lowTried = false;
  let clearing = guess;
  let lastMiss: f64 = Infinity;
  let stride = (costs + 0.3 * worth) / 8 + CLOSE * range;
  while (true) {
    offerAt(clearing, trial);
    const miss = offered - demand;
    outlook.clearing = clearing;
    if (miss === 0 || (miss < 0 && clearing === event.price)) {
      mix(clearing, trial, clearing, trial, 0);
      return true;
    }
    const written = trial;
    if (miss < 0) {
      low = clearing;
      lacking = -miss;
      lowTried = true;
      trial = lowShares;
      lowShares = written;
    } else {
      high = clearing;
      excess = miss;
      trial = highShares;
      highShares = written;
    }
    const middle = (low + high) / 2;
    const isNarrow = high - low <= CLOSE * range || middle === low || middle === high;
    if (excess < Infinity && (abs(miss) * (high - low) <= LOSS * demand * greater(costs, high - low) || isNarrow))
      break;

    const newton = clearing - miss / offeredSlope;
    const converging = abs(miss) < 0.9 * lastMiss;
    lastMiss = abs(miss);
    if (lowTried && excess < Infinity) {
      const secant = low + ((high - low) * lacking) / (lacking + excess);
      clearing = !converging ? middle : newton > low && newton < high ? newton : secant;
    } else {
      const step = converging ? lesser(abs(newton - clearing), stride) : stride;
      if (step === stride) stride *= 2;
      clearing = miss < 0 ? lesser(high, clearing + step) : greater(middle, clearing - step);
    }
  }
  if (!lowTried) for (let i = 0; i < count; i += 2) putPair(lowShares, i, f64x2.splat(0));
  mix(low, lowShares, high, highShares, lacking / (lacking + excess));
  return true;
}

/** After `solve`: each consumer's rent in the event, in `scratchC`. */
export function noteRents(): void {
  rentsAt(outlook.clearing, share, scratchC);
}
