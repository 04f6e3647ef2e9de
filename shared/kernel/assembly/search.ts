/** The best floor for a spread, and the best spread for a finite λ. Profit is concave and piecewise linear in both. */

import { at, clamp, lesser } from "./columns";
import { capacityFrom, cheaperThan, cost, premiumOf, weightFrom } from "./fleet";
import { cappedCapacity, cappedWeight, left, marginal, placedPremium, walk } from "./knapsack";

/** Sums closer than this part of their size count as equal, so that rounding never decides a tie. */
const TIE: f64 = 1e-12;
/** A step of the floor this small, relative to the ceiling, is rounding. */
const NO_STEP: f64 = 1e-14;
/** Jumps usually land at once. After this many, only tangents are used, which always converge. */
const MOST_JUMPS = 8;
const JUST_UNDER: f64 = 0.999;

let total: f64 = 0;
let raisable = 0;
let highestFloor: f64 = 0;
let highestGreedyShare: f64 = 0;
/** What a kWh that cannot be placed is charged: for `strict` the price that it loses, else the dearest cost. */
let lastPremium: f64 = 0;

/** At the floor last probed: the profit, less a constant, and its slopes as both bounds rise and as the ceiling does. */
let value: f64 = 0;
let slope: f64 = 0;
let ceilingSlope: f64 = 0;
/** How much of those slopes could be rounding. */
let flat: f64 = 0;
/** What one more unit of spread would earn, at the floor that `bestFloor` last found. */
let spreadSlope: f64 = 0;

export function poseEvent(energy: f64, consumers: i32, floorLimit: f64, topShare: f64, lastCost: f64): void {
  total = energy;
  raisable = consumers;
  highestFloor = floorLimit;
  highestGreedyShare = topShare;
  lastPremium = lastCost - at(cost, 0);
}

function probe(floor: f64, spread: f64): void {
  walk(floor, floor + spread, total, raisable);
  const premium = marginal < raisable ? premiumOf(marginal) : lastPremium;
  ceilingSlope = premium * cappedCapacity - cappedWeight;
  slope = ceilingSlope + premium * at(capacityFrom, marginal) - at(weightFrom, marginal);
  flat = TIE * premium * (cappedCapacity + at(capacityFrom, marginal));
  value = -(placedPremium + premium * left);
}

/** Where the tangents at the two ends of a bracket cross. */
function crossing(low: f64, lowValue: f64, lowSlope: f64, high: f64, highValue: f64, highSlope: f64): f64 {
  return clamp(low + (highValue - lowValue - highSlope * (high - low)) / (lowSlope - highSlope), low, high);
}

/**
 * Raising the floor moves energy from the marginal consumer to all who sit on a bound, so it pays until the marginal
 * cost is their mean cost. Returns the step to that point if no other consumer runs out on the way, or ∞ if there is none.
 */
function jump(spread: f64, first: i32, unplaced: f64, heldCapacity: f64, heldWeight: f64): f64 {
  const moving = heldCapacity + at(capacityFrom, first);
  const meanPremium = (heldWeight + at(weightFrom, first)) / moving;
  if (!(meanPremium < lastPremium * (1 - TIE))) return Infinity;
  const balanced = cheaperThan(at(cost, 0) + meanPremium * (1 - TIE));
  spreadSlope = at(weightFrom, balanced) - meanPremium * at(capacityFrom, balanced);
  return (unplaced - spread * (at(capacityFrom, first) - at(capacityFrom, balanced))) / moving;
}

/** The highest of the most profitable floors. The latest walk is left at it. */
export function bestFloor(spread: f64): f64 {
  // The bracket. An end's slope is infinite until that end has been probed.
  let low: f64 = 0;
  let lowValue: f64 = 0;
  let lowSlope: f64 = Infinity;
  let lowCeilingSlope: f64 = 0;
  let high = highestFloor;
  let highValue: f64 = 0;
  let highSlope: f64 = -Infinity;
  let highCeilingSlope: f64 = 0;

  // A ceiling above every greedy share holds nobody back, so the best one nearly always lies just under the highest.
  const guess = lesser(jump(spread, 0, total, 0, 0), JUST_UNDER * highestGreedyShare - spread);
  let floor = clamp(guess, low, high);
  let onTangents = false;
  let jumps = 0;
  while (true) {
    probe(floor, spread);
    if (onTangents && (slope >= lowSlope || slope <= highSlope || floor === low || floor === high)) {
      // No new line lies between the two tangents, so their crossing is the peak.
      spreadSlope = (lowSlope * highCeilingSlope - highSlope * lowCeilingSlope) / (lowSlope - highSlope);
      return floor;
    }
    const rising = slope >= -flat;
    if (floor === (rising ? highestFloor : 0)) {
      spreadSlope = ceilingSlope;
      return floor;
    }
    const step = jump(spread, marginal, left, cappedCapacity, cappedWeight);
    if (abs(step) <= NO_STEP * (floor + spread)) return floor;

    if (rising) {
      low = floor;
      lowValue = value;
      lowSlope = slope;
      lowCeilingSlope = ceilingSlope;
    } else {
      high = floor;
      highValue = value;
      highSlope = slope;
      highCeilingSlope = ceilingSlope;
    }
    floor += step;
    const bracketed = lowSlope - highSlope < Infinity;
    // Within a bracket, a jump past the middle has usually overlooked consumers who run out on the way.
    const promising = floor > low && floor < high && (!bracketed || 2 * abs(step) < high - low);
    onTangents = false;
    if (promising && jumps++ < MOST_JUMPS) continue;
    onTangents = bracketed;
    if (onTangents) floor = crossing(low, lowValue, lowSlope, high, highValue, highSlope);
    else floor = rising ? high : low;
  }
}

/** The narrowest of the best spreads when each unit costs `lambda`. At `widest`, more spread earns nothing. */
export function bestSpread(narrowest: f64, widest: f64, lambda: f64): f64 {
  let low = narrowest;
  bestFloor(low);
  if (spreadSlope <= lambda + flat || widest <= low) return low;
  let lowValue = value;
  let lowSlope = spreadSlope;
  let high = widest;
  bestFloor(high);
  let highValue = value;
  let highSlope: f64 = 0;
  while (true) {
    const spread = crossing(low, lowValue, lowSlope, high, highValue, highSlope);
    bestFloor(spread);
    if (spreadSlope >= lowSlope || spreadSlope <= highSlope || spread === low || spread === high) return spread;
    if (spreadSlope > lambda + flat) {
      low = spread;
      lowValue = value;
      lowSlope = spreadSlope;
    } else {
      high = spread;
      highValue = value;
      highSlope = spreadSlope;
    }
  }
}
