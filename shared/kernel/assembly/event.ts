/** The event in hand, exchanged through memory because numbers passed as arguments cost the caller an allocation each. */

/** Laid out as `EVENT` in `../instance.ts`. */
@unmanaged
class Event {
  price: f64;
  demand: f64;
  shock: f64;
  eta: f64;
  alpha: f64;
  lambda: f64;
  noSpread: f64;
  availability: f64;
  reallocation: f64;
}

/** What a dispatch adds up to. */
@unmanaged
export class Totals {
  energy: f64;
  /** Energy times premium. */
  premium: f64;
  spread: f64;
}

const start = memory.data(offsetof<Event>() + 2 * offsetof<Totals>());
export const event = changetype<Event>(start);
export const greedyTotals = changetype<Totals>(start + offsetof<Event>());
export const shareTotals = changetype<Totals>(start + offsetof<Event>() + offsetof<Totals>());
