/** Moves allowed for each value before a general sort takes over. */
const MOST_MOVES = 12;

let scratch = { sorted: new Float64Array(), ends: new Int32Array(1) };

/**
 * Values from 0 up in order, until the next call. They are dealt into as many equal bins, which leaves little for an
 * insertion sort to do: several times quicker than the built-in sort, which was a tenth of a trajectory's time.
 */
function ascending(values: Float64Array): Float64Array {
  const count = values.length;
  if (scratch.sorted.length !== count) scratch = { sorted: new Float64Array(count), ends: new Int32Array(count + 1) };
  const { sorted, ends } = scratch;
  let most = 1e-200;
  for (let i = 0; i < count; i++) if (values[i] > most) most = values[i];
  const scale = (count - 1) / most;
  ends.fill(0);
  for (let i = 0; i < count; i++) ends[((values[i] * scale) | 0) + 1]++;
  for (let bin = 1; bin < count; bin++) ends[bin] += ends[bin - 1];
  for (let i = 0; i < count; i++) sorted[ends[(values[i] * scale) | 0]++] = values[i];
  for (let i = 1, moves = MOST_MOVES * count; i < count; i++) {
    const value = sorted[i];
    let place = i;
    for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
    sorted[place] = value;
    moves -= i - place;
    if (moves < 0) return sorted.sort();
  }
  return sorted;
}

/** Of values from 0 up. `lowestTenth` is the mean of the lowest tenth, rounded up to whole values. */
export function inequalityOf(values: Float64Array): { gini: number; lowestTenth: number } {
  const sorted = ascending(values);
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
