/** What the caller and the kernel exchange through memory, because numbers passed as arguments cost an allocation each. */

/** What holds for a whole trajectory. Laid out as `TERMS` in `../instance.ts`. */
@unmanaged
class Terms {
  eta: f64;
  fatigue: f64;
  fatigueRate: f64;
  /** 1 if anyone has a cap. */
  capped: f64;
  alpha: f64;
  lambda: f64;
  noSpread: f64;
  /** A share up to this is rounding, and so is a difference up to this part of its terms. */
  rounding: f64;
  /** 1 if the operator's view of the fleet is kept apart from the truth. */
  mistaken: f64;
  assumedEta: f64;
  assumedFatigue: f64;
  /** How many events have been settled. */
  elapsed: f64;
  /** For each required kWh that is not delivered. Prices include it. */
  penalty: f64;
}

/** With two `Totals` after it, laid out as `EVENT` in `../instance.ts`. */
@unmanaged
class Event {
  price: f64;
  demand: f64;
  shock: f64;
  availability: f64;
  reallocation: f64;
  profit: f64;
  greedyProfit: f64;
}

/** What a dispatch adds up to. */
@unmanaged
export class Totals {
  energy: f64;
  /** Energy times premium. */
  premium: f64;
  spread: f64;
}

const EVENT_BYTES = 104;
/** How many events one call can run. */
export const BATCH = 256;

export const terms = changetype<Terms>(memory.data(offsetof<Terms>()));
export const batch = memory.data(BATCH * EVENT_BYTES);

export let event = changetype<Event>(batch);
export let greedyTotals = changetype<Totals>(batch + offsetof<Event>());
export let shareTotals = changetype<Totals>(batch + offsetof<Event>() + offsetof<Totals>());

/** Makes one of the batch's events the one in hand. */
export function turnTo(row: i32): void {
  const start = batch + ((row * EVENT_BYTES) as usize);
  event = changetype<Event>(start);
  greedyTotals = changetype<Totals>(start + offsetof<Event>());
  shareTotals = changetype<Totals>(start + offsetof<Event>() + offsetof<Totals>());
}
