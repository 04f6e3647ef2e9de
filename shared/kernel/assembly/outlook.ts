/** What the coming events make availability worth, by class of consumer. `../outlook.ts` fills the tables. */

import { at, Column, greater, lesser, mostOf, pairAt, plusProduct, putPair, towards } from "./columns";
import { terms } from "./event";
import { reserve } from "./fleet";
import { logarithm } from "./logarithm";
import { decayPair } from "./participation";

export const MOST_CLASSES = 48;
export const MOST_KINDS = 256;
export const MOST_EVENTS = 100000;
export const QUANTILES = 33;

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
  /** Found in the latest event: the cost up to which consumers gave all they had. */
  clearing: f64;
}

export const outlook = changetype<Outlook>(memory.data(offsetof<Outlook>()));

/** A row of classes for each kind of event, and after them the mean row. */
export let rents: Column = 0;
// By class.
export let classRho: Column = 0;
export let usualShare: Column = 0;
/** The part of a rise in engagement that brings more dispatch, and so renews itself. Below 1. */
export let echo: Column = 0;
/** The logarithm of what the last unit of share is worth to engagement, at a state of 0. */
export let logWorth: Column = 0;
/** What a unit of share costs in later rent, through tiredness. */
export let restWorth: Column = 0;
// By event of the path.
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
  rates = reserve(8 * MOST_CLASSES);
  kinds = reserve(8 * MOST_EVENTS);
  scales = reserve(8 * MOST_EVENTS);
  levels = reserve(8 * MOST_EVENTS);
  persistences = reserve(8 * MOST_EVENTS);
  echo = reserve(8 * MOST_CLASSES);
  clearings = reserve(8 * (QUANTILES + 1));
}

let rates: Column = 0;

/** Counting the one in hand. */
export function eventsLeft(): f64 {
  return greater(1, outlook.periods - terms.elapsed);
}

function rowOf(kind: i32): Column {
  return rents + ((kind * MOST_CLASSES) << 3);
}

/** The coming rents, each weighted by 1 − `rates` of the one before. */
function discount(out: Column): void {
  const classes = outlook.classes as i32;
  const now = terms.elapsed as i32;
  const known = lesser(outlook.lookahead, lesser(outlook.listed - terms.elapsed, eventsLeft()) - 1) as i32;
  const steps = rates;
  const means = rowOf(MOST_KINDS);
  const one = f64x2.splat(1);
  // Past the known events, the spell of the last one fades by its persistence from event to event.
  const persistence = f64x2.splat(at(persistences, now + known));
  const spell = f64x2.mul(persistence, f64x2.splat(at(levels, now + known) - 1));
  for (let i = 0; i < classes; i += 2) {
    const rate = pairAt(steps, i);
    const carried = f64x2.sub(one, rate);
    putPair(
      out,
      i,
      f64x2.mul(
        pairAt(means, i),
        plusProduct(
          one,
          spell,
          f64x2.div(rate, f64x2.pmax(f64x2.splat(1e-9), f64x2.sub(one, f64x2.mul(persistence, carried)))),
        ),
      ),
    );
  }
  for (let event = now + known; event > now; event--) {
    const row = rowOf(at(kinds, event) as i32);
    const scale = f64x2.splat(at(scales, event));
    let i = 0;
    do {
      putPair(out, i, towards(pairAt(out, i), f64x2.mul(scale, pairAt(row, i)), pairAt(steps, i)));
      i += 2;
    } while (i < classes);
  }
}

/** The part of an effect that fades at `rate` which comes before the season's end. */
function withinSeason(rate: v128): v128 {
  return f64x2.sub(f64x2.splat(1), decayPair(f64x2.mul(rate, f64x2.splat(eventsLeft() - 1))));
}

/** Sets `logWorth` and `restWorth` for the event in hand. Returns the largest worth to engagement. */
export function appraise(): f64 {
  const classes = outlook.classes as i32;
  if (terms.assumedFatigue > 0) {
    const rate = f64x2.splat(terms.fatigueRate);
    for (let i = 0; i < classes; i += 2) putPair(rates, i, rate);
    discount(restWorth);
    const weight = f64x2.mul(withinSeason(rate), f64x2.splat(outlook.rulesWeight * terms.assumedFatigue));
    for (let i = 0; i < classes; i += 2) putPair(restWorth, i, f64x2.mul(weight, pairAt(restWorth, i)));
  }
  // Engagement fades at ρ. Far events count for less than that, as there is still time to prepare for them, unless
  // engagement is slow to build.
  for (let i = 0; i < classes; i += 2)
    putPair(rates, i, f64x2.mul(f64x2.sub(f64x2.splat(1), pairAt(echo, i)), f64x2.sqrt(pairAt(classRho, i))));
  discount(logWorth);
  const weight = f64x2.splat(outlook.habitWeight * terms.assumedEta);
  let most = f64x2.splat(0);
  for (let i = 0; i < classes; i += 2) {
    const worth = f64x2.mul(f64x2.mul(weight, withinSeason(pairAt(classRho, i))), pairAt(logWorth, i));
    most = f64x2.pmax(worth, most);
    putPair(logWorth, i, logarithm(f64x2.pmax(worth, f64x2.splat(1e-300))));
  }
  return mostOf(most);
}

/** The clearing cost that the part `part` of all events reach, for `part` from 0 to 1. */
export function clearingReachedBy(part: f64): f64 {
  const place = (1 - part) * (QUANTILES - 1);
  const below = place as i32;
  return at(clearings, below) + (place - below) * (at(clearings, below + 1) - at(clearings, below));
}
