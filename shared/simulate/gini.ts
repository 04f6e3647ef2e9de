/** The mean absolute difference of values from 0 up, over twice their mean; 0 when everything is 0. */
export function gini(values: Float64Array): number {
  const sorted = values.slice();
  // Numbers from 0 up are in the same order as their bits, and whole numbers sort faster.
  new BigInt64Array(sorted.buffer).sort();
  const count = sorted.length;
  let total = 0;
  let differences = 0;
  for (let rank = 0; rank < count; rank++) {
    total += sorted[rank];
    // Summing the gaps between neighbours keeps equal values at exactly 0.
    if (rank > 0) differences += rank * (count - rank) * (sorted[rank] - sorted[rank - 1]);
  }
  return total > 0 ? differences / (count * total) : 0;
}
