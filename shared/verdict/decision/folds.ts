/** Cross-validation: choose on some replications, and judge the choice on the others. */

import { range, shuffler, sum } from "d3-array";
import { randomStream } from "../../simulate/random.ts";
import { type Field, leastRegret } from "../field.ts";

export const MOST_FOLDS = 10;

/** Each draw's fold. Shuffled, so that no order in a table of worlds lines up with the folds. */
export function foldsOf(draws: number): number[] {
  const shuffle = shuffler(randomStream("folds", draws).uniform);
  return shuffle(range(draws).map((draw) => draw % MOST_FOLDS));
}

/** Every way to hold out `count` of the folds from `first` on. */
function heldOutSets(folds: number, count: number, first = 0): number[][] {
  if (count === 0) return [[]];
  return range(first, folds).flatMap((fold) => heldOutSets(folds, count - 1, fold + 1).map((rest) => [fold, ...rest]));
}

/**
 * How much picking `chosen` flatters its mean gain: what it leads by, on one half of the replications, over the
 * candidate that the other half would have picked. It is exactly 0 if every half picks the same.
 */
export function flattery(field: Field, chosen: number): number {
  const replications = field[0][0].samples.gain.length;
  const folds = Math.min(MOST_FOLDS, replications);
  if (folds < 2) return 0;
  const foldOf = foldsOf(replications);
  const byFold = (values: Float64Array): Float64Array => {
    const sums = new Float64Array(folds);
    for (let place = 0; place < replications; place++) sums[foldOf[place]] += values[place];
    return sums;
  };
  const sums = field.map((cells) => cells.map(({ samples }) => byFold(samples.gain)));
  const sizes = byFold(new Float64Array(replications).fill(1));
  const within = (set: number[], values: Float64Array): number => set.reduce((total, fold) => total + values[fold], 0);

  let [lead, judged] = [0, 0];
  for (const heldOut of heldOutSets(folds, Math.floor(folds / 2))) {
    const kept = range(folds).filter((fold) => !heldOut.includes(fold));
    const size = within(kept, sizes);
    const means = sums.map((scenarios) => scenarios.map((own) => within(kept, own) / size));
    const judge = (candidate: number): number => sum(sums[candidate], (own) => within(heldOut, own));
    lead += judge(chosen) - judge(leastRegret(field, means));
    judged += (replications - size) * field[0].length;
  }
  return Math.max(0, lead / judged);
}
