import { reordered } from "../model/merit-order.ts";
import type { Sampling } from "../model/settings.ts";
import type { Market } from "../model/types.ts";
import { type Random, randomStream } from "./random.ts";
import type { Path } from "./trajectory.ts";

/** Which of the record's `count` events comes in each period. Longer paths go round the record, or shuffle it, again. */
function drawEvents(count: number, { resample, blockLength, periods }: Sampling, random: Random): Int32Array {
  const events = new Int32Array(periods);
  const deck = Int32Array.from({ length: resample === "permutation" ? count : 0 }, (_, event) => event);
  for (let period = 0; period < periods; period++) {
    const place = period % count;
    if (resample === "chronological") {
      events[period] = place;
    } else if (resample === "permutation") {
      const other = place + random.below(count - place);
      [deck[place], deck[other]] = [deck[other], deck[place]];
      events[period] = deck[place];
    } else {
      const continues = resample === "block" && period % blockLength > 0;
      events[period] = continues ? (events[period - 1] + 1) % count : random.below(count);
    }
  }
  return events;
}

/** A replication's events without its shocks. */
export function calmPath(market: Market, sampling: Sampling, replication: number): Market {
  const events = drawEvents(market.price.length, sampling, randomStream("events", sampling.seed, replication));
  return { price: reordered(market.price, events), demand: reordered(market.demand, events) };
}

/** The record in its own order, as long as the study's other paths, without shocks. */
export function recordPath(market: Market, sampling: Sampling): Market {
  return calmPath(market, { ...sampling, resample: "chronological" }, 0);
}

export function replicationPath(market: Market, sampling: Sampling, replication: number): Path {
  const random = randomStream("shocks", sampling.seed, replication);
  const shock = new Float64Array(sampling.periods);
  for (let period = 1; period < shock.length; period++) shock[period] = sampling.shockSd * random.normal();
  return { ...calmPath(market, sampling, replication), shock };
}
