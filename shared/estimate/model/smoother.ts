import type { Trial } from "./trial.ts";

/** The weight of a weekend in a weekday's mean, and the other way round. */
const OTHER_KIND = 0.2;

/**
 * For each day, the mean of the other days that `counts` marks, in which a day's weight falls by e every `reach` days.
 * `values` has a row for each day, and each column is smoothed by itself. NaN is left out, and is the mean of nothing.
 */
export function nearbyMeans(
  values: Float64Array,
  counts: Uint8Array,
  { days, isDayOff }: Pick<Trial, "days" | "isDayOff">,
  reach: number,
): Float64Array {
  const columns = values.length / days.length;
  const [sums, weights] = [new Float64Array(values.length), new Float64Array(values.length)];
  const nextDay = Math.exp(-1 / reach);
  // For each column: the sum and the weight of working days, then of days off.
  const running = new Float64Array(4 * columns);
  for (const direction of [1, -1]) {
    running.fill(0);
    for (let day = direction > 0 ? 0 : days.length - 1; day >= 0 && day < days.length; day += direction) {
      const same = isDayOff[day] ? 2 : 0;
      const next = day + direction;
      const gap = next >= 0 && next < days.length ? Math.abs(days[next] - days[day]) : 1;
      const fade = gap === 1 ? nextDay : Math.exp(-Math.min(50, gap / reach));
      for (let column = 0; column < columns; column++) {
        const cell = day * columns + column;
        const own = 4 * column + same;
        const other = 4 * column + 2 - same;
        sums[cell] += running[own] + OTHER_KIND * running[other];
        weights[cell] += running[own + 1] + OTHER_KIND * running[other + 1];
        const isCounted = counts[day] === 1 && !Number.isNaN(values[cell]);
        running[own] = fade * (running[own] + (isCounted ? values[cell] : 0));
        running[own + 1] = fade * (running[own + 1] + (isCounted ? 1 : 0));
        running[other] *= fade;
        running[other + 1] *= fade;
      }
    }
  }
  for (let cell = 0; cell < sums.length; cell++) sums[cell] /= weights[cell];
  return sums;
}
