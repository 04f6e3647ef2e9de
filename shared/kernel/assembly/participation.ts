/** Availability from the state: 1 − exp(−η · clip(S + σ, 0, 1)). */

import { lesser, pairAt, plusProduct, putPair, STRIDE, tail } from "./columns";
import { event, terms } from "./event";
import { available, cap, count, served, state, tiredness } from "./fleet";

const STEPS_PER_UNIT = 256;
/** Beyond this exponent, 1 − exp(−x) is 1 to the last bit. */
const LARGEST_EXPONENT = 40;
/** exp(−k / 256) for every k up to the largest exponent. */
const table = memory.data(8 * (STEPS_PER_UNIT * LARGEST_EXPONENT + 1));
for (let step = 0; step <= STEPS_PER_UNIT * LARGEST_EXPONENT; step++) {
  store<f64>(table + 8 * step, Math.exp(-(step as f64) / STEPS_PER_UNIT));
}

/** Adding 2⁵² rounds a small number to a whole one, and leaves that in the low bits. */
const ROUNDER: f64 = 4503599627370496;
const STEP: f64 = 1.0 / STEPS_PER_UNIT;

/**
 * exp(−x) for a pair of exponents given in the table's steps: the nearest entry, times a series for the rest.
 * The rest is at most 1/512, so the first term left out is below 3e-16.
 */
function decayInSteps(steps: v128): v128 {
  const rounder = f64x2.splat(ROUNDER);
  const shifted = f64x2.add(steps, rounder);
  const rest = f64x2.sub(f64x2.sub(shifted, rounder), steps);
  const first = v128.load64_zero((i32x4.extract_lane(shifted, 0) as usize) << 3, table);
  const nearest = v128.load64_lane((i32x4.extract_lane(shifted, 2) as usize) << 3, first, 1, table);

  let series = plusProduct(f64x2.splat((STEP * STEP * STEP) / 6), rest, f64x2.splat((STEP * STEP * STEP * STEP) / 24));
  series = plusProduct(f64x2.splat((STEP * STEP) / 2), rest, series);
  series = plusProduct(f64x2.splat(STEP), rest, series);
  return plusProduct(nearest, f64x2.mul(nearest, rest), series);
}

/** exp(−x) for x ≥ 0; it stays at exp(−40) from there on. */
export function decayPair(x: v128): v128 {
  return inline.always(
    decayInSteps(f64x2.mul(f64x2.pmin(x, f64x2.splat(LARGEST_EXPONENT)), f64x2.splat(STEPS_PER_UNIT))),
  );
}

export function decay(x: f64): f64 {
  return f64x2.extract_lane(decayPair(f64x2.splat(x)), 0);
}

function availableAt(states: v128, shocks: v128, stepsPerState: v128, mostSteps: v128): v128 {
  const steps = f64x2.mul(f64x2.add(states, shocks), stepsPerState);
  return f64x2.sub(
    f64x2.splat(1),
    inline.always(decayInSteps(f64x2.pmin(mostSteps, f64x2.pmax(f64x2.splat(0), steps)))),
  );
}

export function observe(): void {
  const perState = f64x2.splat(terms.eta * STEPS_PER_UNIT);
  const most = f64x2.splat(lesser(terms.eta, LARGEST_EXPONENT) * STEPS_PER_UNIT);
  const shocks = f64x2.splat(event.shock);
  const end = tail(state, count);
  let states = state;
  let out = available;
  // V8 keeps constants out of a loop only if its test comes last, so the hot loops are all `do … while`.
  do {
    putPair(out, 0, inline.always(availableAt(pairAt(states, 0), shocks, perState, most)));
    putPair(out, 2, inline.always(availableAt(pairAt(states, 2), shocks, perState, most)));
    putPair(out, 4, inline.always(availableAt(pairAt(states, 4), shocks, perState, most)));
    putPair(out, 6, inline.always(availableAt(pairAt(states, 6), shocks, perState, most)));
    states = tail(states, STRIDE);
    out = tail(out, STRIDE);
  } while (states < end);
  if (terms.capped > 0) refineFaint();
  if (terms.fatigue > 0 || terms.capped > 0) restrict();
}

/**
 * Once a cap has used up the cheap consumers, long idle ones grow back by a factor per event from states as low as
 * 1e-20. There 1 − exp(−x) has lost all its digits, and x − x² / 2 has not.
 */
function refineFaint(): void {
  const shares = available;
  const states = state;
  const eta = f64x2.splat(terms.eta);
  const shocks = f64x2.splat(event.shock);
  const end = count;
  let i = 0;
  do {
    const x = f64x2.mul(
      eta,
      f64x2.pmin(f64x2.splat(1), f64x2.pmax(f64x2.splat(0), f64x2.add(pairAt(states, i), shocks))),
    );
    const faint = plusProduct(x, f64x2.mul(x, x), f64x2.splat(-0.5));
    putPair(shares, i, v128.bitselect(faint, pairAt(shares, i), f64x2.lt(x, f64x2.splat(1e-5))));
    i += 2;
  } while (i < end);
}

/** Takes away what tiredness costs, and what would pass a cap. */
function restrict(): void {
  const shares = available;
  const tired = tiredness;
  const caps = cap;
  const sums = served;
  const fatigue = f64x2.splat(terms.fatigue);
  const end = count;
  let i = 0;
  do {
    const rested = f64x2.sub(f64x2.splat(1), f64x2.mul(fatigue, pairAt(tired, i)));
    const room = f64x2.pmax(f64x2.splat(0), f64x2.sub(pairAt(caps, i), pairAt(sums, i)));
    putPair(shares, i, f64x2.pmin(f64x2.mul(pairAt(shares, i), rested), room));
    i += 2;
  } while (i < end);
}
