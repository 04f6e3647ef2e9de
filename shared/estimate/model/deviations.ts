import { type Home, readingAt } from "./homes.ts";
import type { Schedule, Trial } from "./trial.ts";

/** "Earlier in the day" runs from 8 to 2 hours before the event, since households may prepare for it. */
const EARLIER = [8, 2];
/** Load may rebound for this many hours after a call. */
const REBOUND = 3;
/** No household moves a mean of deviations by more than this many times its usual use. */
const LARGEST = 2;
export const FEWEST_UNCALLED = 3;

/** A household's load in parts of its usual use, with a row for each day and a column for each of `Schedule.hours`. */
export interface Deviations {
  load: Float64Array;
  /** From its own mean for the hour, with one more column for earlier in the day. */
  deviation: Float64Array;
}

/** The summed deviations of the households that were not called, in the layout of `Deviations.deviation`. */
export interface Uncalled {
  sum: Float64Array;
  count: Float64Array;
}

export function deviationsOf(home: Home, { days }: Trial, { hours, start }: Schedule): Deviations {
  const profile = profileOf(home);
  const isMoved = new Uint8Array(24 * days.length + REBOUND);
  for (const at of home.household.calls.at) for (let later = 0; later <= REBOUND; later++) isMoved[at + later] = 1;
  // Load that a cheap hour drew forward would raise the baseline of the event after it.
  for (const [day, isDisturbed] of home.household.isDisturbed.entries())
    if (isDisturbed) isMoved.fill(1, 24 * (home.household.firstDay + day), 24 * (home.household.firstDay + day + 1));
  const width = hours.length + 1;
  const load = new Float64Array(days.length * hours.length);
  const deviation = new Float64Array(days.length * width);
  const clipped = (kwh: number): number => Math.max(-LARGEST, Math.min(LARGEST, kwh / home.usual));
  for (let day = 0; day < days.length; day++) {
    for (let column = 0; column < hours.length; column++) {
      const kwh = readingAt(home, 24 * day + hours[column]);
      load[day * hours.length + column] = kwh / home.usual;
      deviation[day * width + column] = clipped(kwh - profile[hours[column]]);
    }
    let sum = 0;
    let count = 0;
    const first = day > 0 && days[day - 1] === days[day] - 1 ? 0 : 24 * day;
    const event = 24 * day + start[day];
    for (let at = Math.max(first, event - EARLIER[0]); at < event - EARLIER[1]; at++) {
      const kwh = readingAt(home, at) - profile[at % 24];
      if (isMoved[at] || Number.isNaN(kwh)) continue;
      sum += clipped(kwh);
      count++;
    }
    deviation[day * width + hours.length] = sum / count;
  }
  return { load, deviation };
}

function profileOf(home: Home): Float64Array {
  const [sum, count] = [new Float64Array(24), new Float64Array(24)];
  for (let day = 0; day < home.isClean.length; day++) {
    for (let hour = 0; home.isClean[day] && hour < 24; hour++) {
      const kwh = readingAt(home, 24 * day + hour);
      if (Number.isNaN(kwh)) continue;
      sum[hour] += kwh;
      count[hour]++;
    }
  }
  return sum.map((kwh, hour) => kwh / count[hour]);
}

/** On a quiet day only those count who were left out of its template, so that the placebo has no help that an event lacks. */
export const isUncalled = ({ isClean }: Home, { template }: Schedule, day: number): boolean =>
  isClean[day] === 1 && isClean[template[day]] === 1;

export function uncalledOf(homes: Home[], trial: Trial, schedule: Schedule): Uncalled {
  const width = schedule.hours.length + 1;
  const [sum, count] = [0, 1].map(() => new Float64Array(trial.days.length * width));
  for (const home of homes) {
    if (!schedule.eventDays.some((day) => home.isClean[day])) continue;
    const { deviation } = deviationsOf(home, trial, schedule);
    for (let day = 0; day < trial.days.length; day++) {
      if (!isUncalled(home, schedule, day)) continue;
      for (let cell = day * width; cell < (day + 1) * width; cell++) {
        if (Number.isNaN(deviation[cell])) continue;
        sum[cell] += deviation[cell];
        count[cell]++;
      }
    }
  }
  return { sum, count };
}

/** The mean deviation of the uncalled households other than this one; NaN where there are too few. */
export function othersOf(home: Home, own: Float64Array, { sum, count }: Uncalled, schedule: Schedule): Float64Array {
  const width = schedule.hours.length + 1;
  const others = new Float64Array(sum.length);
  for (let cell = 0; cell < sum.length; cell++) {
    const isAmong = isUncalled(home, schedule, Math.floor(cell / width)) && !Number.isNaN(own[cell]);
    const households = count[cell] - (isAmong ? 1 : 0);
    others[cell] = households < FEWEST_UNCALLED ? Number.NaN : (sum[cell] - (isAmong ? own[cell] : 0)) / households;
  }
  return others;
}
