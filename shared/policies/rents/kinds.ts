import { MOST_KINDS } from "../../kernel/outlook.ts";
import { reordered } from "../../model/merit-order.ts";
import type { Market } from "../../model/types.ts";

/** Events that stand for a record, by rising demand, so that nothing of the record's order is left. */
export interface Kinds extends Market {
  /** How much of the record each stands for, allowing for higher and lower prices. They add up to about 1. */
  weight: Float64Array;
  /** For each event, the kind that is most like it, and what its rents are to that kind's. */
  match(events: Market): { kinds: Float64Array; scales: Float64Array };
}

/** A difference in price matters less than one in demand, since rents can be scaled to it. */
const PRICE_WEIGHT = 0.2;

function meanDeviation(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + Math.abs(value - mean), 0) / values.length || 1;
}

/** `cheapest` is the fleet's lowest cost. */
export function kindsOf(record: Market, cheapest: number): Kinds {
  const order = Array.from(record.price.keys()).sort(
    (a, b) => record.demand[a] - record.demand[b] || record.price[a] - record.price[b],
  );
  const count = Math.min(MOST_KINDS, order.length);
  const chosen = Array.from({ length: count }, (_, kind) => order[Math.floor(((kind + 0.5) * order.length) / count)]);
  const [price, demand] = [reordered(record.price, chosen), reordered(record.demand, chosen)];
  const demandPerPrice = (PRICE_WEIGHT * meanDeviation(demand)) / meanDeviation(price);

  function nearest(eventPrice: number, eventDemand: number): number {
    let above = 0;
    for (let step = MOST_KINDS / 2; step >= 1; step /= 2)
      if (above + step < count && demand[above + step - 1] < eventDemand) above += step;
    let [best, least] = [above, Number.POSITIVE_INFINITY];
    for (let step = 1; step >= -1; step -= 2) {
      for (
        let kind = step > 0 ? above : above - 1;
        kind >= 0 && kind < count && Math.abs(demand[kind] - eventDemand) < least;
        kind += step
      ) {
        const distance = Math.abs(demand[kind] - eventDemand) + demandPerPrice * Math.abs(price[kind] - eventPrice);
        if (distance >= least) continue;
        best = kind;
        least = distance;
      }
    }
    return best;
  }

  const match: Kinds["match"] = (events) => {
    const [kinds, scales] = [new Float64Array(events.price.length), new Float64Array(events.price.length)];
    for (let event = 0; event < kinds.length; event++) {
      const kind = nearest(events.price[event], events.demand[event]);
      kinds[event] = kind;
      scales[event] =
        price[kind] > cheapest ? Math.max(0, events.price[event] - cheapest) / (price[kind] - cheapest) : 1;
    }
    return { kinds, scales };
  };

  const weight = new Float64Array(count);
  const all = match({ price: reordered(record.price, order), demand: reordered(record.demand, order) });
  for (const [event, kind] of all.kinds.entries()) weight[kind] += all.scales[event] / order.length;
  return { price, demand, weight, match };
}
