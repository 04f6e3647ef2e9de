/** Demand comes in spells. So far as a season has shown that, the latest known event says what rents to expect. */

import { MOST_CLASSES, type Rents } from "../../kernel/outlook.ts";
import type { Kinds } from "./kinds.ts";

/** A kind's level is that of the kinds within this part of the record on either side. */
const REACH = 0.25;
/** Spells outlast what their lag-1 correlation implies. */
const STICKINESS = 1.3;

/** By kind: the rents of events with about that demand, over the mean rents. */
export function rentLevels({ weight }: Kinds, { table }: Rents, capacity: Float64Array): Float64Array {
  const own = weight.map(
    (part, kind) => part * capacity.reduce((sum, kwh, i) => sum + kwh * table[kind * MOST_CLASSES + i], 0),
  );
  const total = own.reduce((sum, rent) => sum + rent, 0);
  const reach = Math.ceil(REACH * own.length);
  return own.map((_, kind) => {
    const near = own.subarray(Math.max(0, kind - reach), kind + reach + 1);
    return total > 0 ? (near.reduce((sum, rent) => sum + rent, 0) * own.length) / (near.length * total) : 1;
  });
}

/** For each event, its kind's level and how much of that should last to the next event. Neither rests on a later event. */
export function spellsAlong(
  past: Float64Array,
  kinds: Float64Array,
  levels: Float64Array,
): { levels: Float64Array; persistences: Float64Array } {
  const persistences = new Float64Array(kinds.length);
  const own = new Float64Array(kinds.length);
  let [before, products, squares] = [0, 0, 0];
  for (let event = -past.length; event < kinds.length; event++) {
    const rank = ((event < 0 ? past[past.length + event] : kinds[event]) + 0.5) / levels.length - 0.5;
    products += rank * before;
    squares += (rank * rank + before * before) / 2;
    before = rank;
    // The lag-1 correlation of demand's rank, less what chance alone would often give.
    const persistence = squares > 0 ? Math.max(0, products / squares - 1 / Math.sqrt(past.length + event + 1)) : 0;
    if (event < 0) continue;
    own[event] = levels[kinds[event]];
    persistences[event] = Math.min(1, STICKINESS * persistence);
  }
  return { levels: own, persistences };
}
