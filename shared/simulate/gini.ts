/** Of values from 0 up. `lowestTenth` is the mean of the lowest tenth, rounded up to whole values. */
export function inequalityOf(values: Float64Array): { gini: number; lowestTenth: number } {
  const sorted = values.slice();
  // Numbers from 0 up are in the same order as their bits, and whole numbers sort faster.
  new BigInt64Array(sorted.buffer).sort();
  const count = sorted.length;
  const tenth = Math.ceil(count / 10);
  let total = 0;
  let lowestTenth = 0;
  let differences = 0;
  for (let rank = 0; rank < count; rank++) {
    total += sorted[rank];
    if (rank + 1 === tenth) lowestTenth = total / tenth;
    // Summing the gaps between neighbours keeps equal values at exactly 0.
    if (rank > 0) differences += rank * (count - rank) * (sorted[rank] - sorted[rank - 1]);
  }
  return { gini: total > 0 ? differences / (count * total) : 0, lowestTenth };
}

/** The mean absolute difference of values from 0 up, over twice their mean; 0 when everything is 0. */
export function gini(values: Float64Array): number {
  return inequalityOf(values).gini;
}
