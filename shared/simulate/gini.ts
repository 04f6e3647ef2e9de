/** The mean absolute difference over twice the mean; 0 when everything is 0. */
export function gini(values: Float64Array): number {
  const sorted = values.toSorted();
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
