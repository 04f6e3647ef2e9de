import type { Baseline } from "./baseline.ts";
import type { Home } from "./homes.ts";
import { addRow, type Moments, noMoments, solved } from "./least-squares.ts";
import { INFORMATION, pull, type Surprises } from "./noise.ts";
import { dayOf, type Schedule } from "./trial.ts";

/** A household's called hours, in order, which is all that the fit needs of it. Energies are in parts of its usual use. */
export interface Series {
  /** The number of each among the programme's event hours. */
  step: Int32Array;
  day: Int32Array;
  /** The event hours that it was left out of since its last call, or since it joined. */
  skipped: Int32Array;
  price: Float64Array;
  requested: Float32Array;
  /** Baseline less reading; NaN without a reading. */
  response: Float32Array;
  /** These three are as in `Surprises`. */
  surprise: Float32Array;
  carry: Float32Array;
  scale: Float32Array;
}

/** By event hour. */
export interface HourSums {
  /** The regression of the uncalled households' bounded surprises on a constant and on their scale of noise. */
  shared: Moments[];
  uncalled: Float64Array;
  /** Of all households. */
  expectedUse: Float64Array;
  households: Float64Array;
}

export function noHourSums({ stepsBefore }: Schedule): HourSums {
  const steps = stepsBefore[stepsBefore.length - 1];
  const [uncalled, expectedUse, households] = [0, 1, 2].map(() => new Float64Array(steps));
  return { shared: Array.from(uncalled, () => noMoments(2)), uncalled, expectedUse, households };
}

export function seriesOf(home: Home, { residual }: Baseline, surprises: Surprises, schedule: Schedule): Series {
  const { calls, firstDay } = home.household;
  const { hours, stepsBefore } = schedule;
  const cells = calls.at.map((at) => dayOf(at) * hours.length + hours.indexOf(at % 24));
  const pick = (values: Float64Array): Float32Array => new Float32Array(cells.length).map((_, t) => values[cells[t]]);
  const step = calls.at.map((at) => schedule.step[at]);
  const [surprise, carry] = [pick(surprises.value), pick(surprises.carry)];
  const skipped = step.map((value, t) => value - (t > 0 ? step[t - 1] + 1 : stepsBefore[firstDay]));
  return {
    step,
    day: calls.at.map(dayOf),
    skipped,
    price: calls.price,
    requested: calls.requested.map((kwh) => kwh / home.usual),
    response: pick(residual),
    surprise,
    carry,
    scale: pick(surprises.scale),
  };
}

export function addHours(sums: HourSums, home: Home, baseline: Baseline, noise: Surprises, schedule: Schedule): void {
  const row = Float64Array.of(0, 1, 0);
  for (const day of schedule.eventDays) {
    for (const [column, hour] of schedule.hours.entries()) {
      const [step, cell] = [schedule.step[24 * day + hour], day * schedule.hours.length + column];
      if (step < 0 || Number.isNaN(noise.value[cell])) continue;
      sums.expectedUse[step] += Math.max(-3, Math.min(3, baseline.expected[cell]));
      sums.households[step]++;
      if (!home.isClean[day]) continue;
      const scale = noise.scale[cell];
      row[0] = 1 / scale;
      row[2] = pull(noise.value[cell] / scale) / INFORMATION;
      addRow(sums.shared[step], row, 0, row.length);
      sums.uncalled[step]++;
    }
  }
}

/** A few uncalled households say little, so their surprises are drawn to 0 as by this many more. */
const PRIOR_HOUSEHOLDS = 4;

/** Takes from each surprise what the uncalled households with as much noise showed in that hour. */
export function removeShared(all: Series[], { shared, uncalled }: HourSums): void {
  const lines = shared.map((moments, step) => {
    const drawn = moments.slice();
    for (const cell of [0, 4]) drawn[cell] *= 1 + PRIOR_HOUSEHOLDS / Math.max(1, uncalled[step]);
    return solved(drawn);
  });
  for (const { step, surprise, scale } of all)
    for (let t = 0; t < step.length; t++) surprise[t] -= lines[step[t]][0] + lines[step[t]][1] * scale[t];
}

export const observedHours = ({ surprise }: Series): number =>
  surprise.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0);
