/** What the coming events make availability worth, by class of consumer. `../outlook.ts` fills the tables. */

import { at, Column, greater, lesser, mostOf, pairAt, plusProduct, putPair, STRIDE, tail, towards } from "./columns";
import { terms } from "./event";
import { reserve } from "./fleet";
import { logarithm } from "./logarithm";
import { decayPair } from "./participation";

const MOST_CLASSES = 48;
const MOST_KINDS = 256;
const MOST_EVENTS = 100000;
const QUANTILES = 33;

/** Laid out as `OUTLOOK` in `../outlook.ts`. */
@unmanaged
class Outlook {
  classes: f64;
  /** How many coming events may be looked at. */
  lookahead: f64;
  /** From the first event of the path: how many are in `kinds`, and how many the season has. */
  listed: f64;
  periods: f64;
  /** How much of their worth counts: engagement's, and that of rest and of room under a cap. */
  habitWeight: f64;
  rulesWeight: f64;
  /** What having used the whole of a cap adds to a cost, against having used none, in ranges of the costs. */
  hedge: f64;
  /** Found in the latest event: the cost up to which consumers gave all they had. */
  clearing: f64;
}

export const outlook = changetype<Outlook>(memory.data(offsetof<Outlook>()));

/** A row of classes for each kind of event, and after them the mean row. */
export let rents: Column = 0;
// By class.
export let classRho: Column = 0;
export let usualShare: Column = 0;
/** How much less each later event counts towards the worth of engagement. */
export let fade: Column = 0;
/** The logarithm of what the last unit of share is worth to engagement, at a state of 0. */
export let logWorth: Column = 0;
/** What a unit of share costs in later rent, through tiredness. */
export let restWorth: Column = 0;
// By event of the path. Kinds are 32-bit integers.
export let kinds: Column = 0;
export let scales: Column = 0;
/** The rents of events with about its demand, over the mean, and how much of that lasts from one event to the next. */
export let levels: Column = 0;
export let persistences: Column = 0;
/** Evenly spaced quantiles of the clearing cost. */
export let clearings: Column = 0;

export function resizeOutlook(): void {
  rents = reserve(8 * MOST_CLASSES * (MOST_KINDS + 1));
  classRho = reserve(8 * MOST_CLASSES);
  usualShare = reserve(8 * MOST_CLASSES);
  logWorth = reserve(8 * MOST_CLASSES);
  restWorth = reserve(8 * MOST_CLASSES);
  restRates = reserve(8 * MOST_CLASSES);
  kinds = reserve(4 * MOST_EVENTS);
  scales = reserve(8 * MOST_EVENTS);
  levels = reserve(8 * MOST_EVENTS);
  persistences = reserve(8 * MOST_EVENTS);
  fade = reserve(8 * MOST_CLASSES);
  clearings = reserve(8 * (QUANTILES + 1));
}

let restRates: Column = 0;

/** Counting the one in hand. */
export function eventsLeft(): f64 {
  return greater(1, outlook.periods - terms.elapsed);
}

function rowOf(kind: i32): Column {
  return rents + ((kind * MOST_CLASSES) << 3);
}

/** The rent to expect past the known events: the mean, and a spell that fades by its persistence. */
function beyond(i: i32, rate: v128, spell: v128, persistence: v128): v128 {
  const one = f64x2.splat(1);
  const fading = f64x2.pmax(f64x2.splat(1e-9), f64x2.sub(one, f64x2.mul(persistence, f64x2.sub(one, rate))));
  return f64x2.mul(pairAt(rowOf(MOST_KINDS), i), plusProduct(one, spell, f64x2.div(rate, fading)));
}

/** The coming rents, each weighted by 1 − `rates` of the one before. */
function discount(rates: Column, out: Column): void {
  const classes = outlook.classes as i32;
  const now = terms.elapsed as i32;
  const last = now + (lesser(outlook.lookahead, lesser(outlook.listed - terms.elapsed, eventsLeft()) - 1) as i32);
  const persistence = f64x2.splat(at(persistences, last));
  const spell = f64x2.mul(persistence, f64x2.splat(at(levels, last) - 1));
  const kindOf = kinds;
  const scaleOf = scales;
  for (let i = 0; i < classes; i += STRIDE) {
    const rateA = pairAt(rates, i);
    const rateB = pairAt(rates, i + 2);
    const rateC = pairAt(rates, i + 4);
    const rateD = pairAt(rates, i + 6);
    let a = inline.always(beyond(i, rateA, spell, persistence));
    let b = inline.always(beyond(i + 2, rateB, spell, persistence));
    let c = inline.always(beyond(i + 4, rateC, spell, persistence));
    let d = inline.always(beyond(i + 6, rateD, spell, persistence));
    const table = tail(rents, i);
    for (let event = last; event > now; event--) {
      const row = tail(table, MOST_CLASSES * load<i32>(kindOf + 4 * event));
      const scale = f64x2.splat(at(scaleOf, event));
      a = towards(a, f64x2.mul(scale, pairAt(row, 0)), rateA);
      b = towards(b, f64x2.mul(scale, pairAt(row, 2)), rateB);
      c = towards(c, f64x2.mul(scale, pairAt(row, 4)), rateC);
      d = towards(d, f64x2.mul(scale, pairAt(row, 6)), rateD);
    }
    putPair(out, i, a);
    putPair(out, i + 2, b);
    putPair(out, i + 4, c);
    putPair(out, i + 6, d);
  }
}

/** Multiplies by `weight`, and by the part of an effect that fades at `rates` which comes before the season's end. */
function weigh(worths: Column, rates: Column, weight: f64): void {
  const classes = outlook.classes as i32;
  const left = f64x2.splat(eventsLeft() - 1);
  const weights = f64x2.splat(weight);
  let i = 0;
  do {
    const within = f64x2.sub(f64x2.splat(1), inline.always(decayPair(f64x2.mul(pairAt(rates, i), left))));
    putPair(worths, i, f64x2.mul(f64x2.mul(weights, within), pairAt(worths, i)));
    i += 2;
  } while (i < classes);
}

/** Sets `logWorth` and `restWorth` for the event in hand. Returns the largest worth to engagement. */
export function appraise(): f64 {
  if (terms.assumedFatigue > 0) {
    for (let i = 0; i < MOST_CLASSES; i += 2) putPair(restRates, i, f64x2.splat(terms.fatigueRate));
    discount(restRates, restWorth);
    weigh(restWorth, restRates, outlook.rulesWeight * terms.assumedFatigue);
  }
  const worths = logWorth;
  discount(fade, worths);
  weigh(worths, classRho, outlook.habitWeight * terms.assumedEta);
  const classes = outlook.classes as i32;
  let most = f64x2.splat(0);
  let i = 0;
  do {
    most = f64x2.pmax(pairAt(worths, i), most);
    putPair(worths, i, inline.always(logarithm(f64x2.pmax(pairAt(worths, i), f64x2.splat(1e-300)))));
    i += 2;
  } while (i < classes);
  return mostOf(most);
}

/** The clearing cost that the part `part` of all events reach, for `part` from 0 to 1. */
export function clearingReachedBy(part: f64): f64 {
  const place = (1 - part) * (QUANTILES - 1);
  const below = place as i32;
  return at(clearings, below) + (place - below) * (at(clearings, below + 1) - at(clearings, below));
}
