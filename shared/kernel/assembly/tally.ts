/** The measures of `docs/model.md`, summed over the events since the caller cleared them. */

import { at } from "./columns";
import { event, greedyTotals, shareTotals, terms } from "./event";
import { cost, count, share } from "./fleet";

/** In the order in which `../kernel.ts` reads them. */
@unmanaged
class Tally {
  profit: f64;
  energy: f64;
  curtailment: f64;
  reallocation: f64;
  fairnessCost: f64;
  shortfall: f64;
  payments: f64;
  scarceEvents: f64;
  lossEvents: f64;
  /** Realised α, over the events in which greedy had a spread. */
  realisedSum: f64;
  realisedEvents: f64;
}

export const tally = changetype<Tally>(memory.data(offsetof<Tally>()));

/** An event is scarce if greedy delivers less than this part of what is required: a margin wider than any solver's. */
const NEARLY_ALL: f64 = 1 - 1e-9;

function lacking(wanted: f64, got: f64): f64 {
  return select<f64>(wanted - got, 0, wanted - got > terms.rounding * abs(wanted));
}

function dispatchedAtALoss(): bool {
  for (let i = count - 1; i >= 0 && at(cost, i) > event.price; i--) if (at(share, i) > terms.rounding) return true;
  return false;
}

export function countEvent(): void {
  // A premium is a cost less the cheapest. Adding 0 turns the −0 of an event without dispatch into 0.
  const cheapest = at(cost, 0);
  const bestMargin = event.price - cheapest;
  const energy = shareTotals.energy;
  const profit = bestMargin * energy - shareTotals.premium + 0;
  const greedyProfit = bestMargin * greedyTotals.energy - greedyTotals.premium + 0;
  event.profit = profit - terms.penalty * event.demand;
  event.greedyProfit = greedyProfit - terms.penalty * event.demand;

  tally.profit += event.profit;
  tally.energy += energy;
  tally.curtailment += lacking(greedyTotals.energy, energy);
  tally.reallocation += event.reallocation;
  tally.fairnessCost += lacking(greedyProfit, profit);
  tally.shortfall += lacking(event.demand, energy);
  tally.payments += cheapest * energy + shareTotals.premium;
  tally.scarceEvents += f64(i32(bestMargin > 0) & i32(greedyTotals.energy < event.demand * NEARLY_ALL));
  if (dispatchedAtALoss()) tally.lossEvents++;
  if (greedyTotals.spread > terms.noSpread) {
    tally.realisedSum += 1 - shareTotals.spread / greedyTotals.spread;
    tally.realisedEvents++;
  }
}
