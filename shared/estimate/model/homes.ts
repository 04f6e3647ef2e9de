import { median } from "d3-array";
import { dayOf, type Participant, type Schedule, type Trial } from "./trial.ts";

/** A reading beyond this many times a household's 99th percentile is taken for a fault of the meter. */
const SPIKE = 5;
const FEWEST_BASELINE_DAYS = 3;
const SAMPLED_READINGS = 1000;

/** A household, with what its readings say of its size and soundness. */
export interface Home {
  household: Participant;
  /** Its mean use in the programme's hours, in kWh, on days when it was not called. Its residuals are parts of this. */
  usual: number;
  /** By day of the trial: it has readings, and nothing moved them. */
  isClean: Uint8Array;
  isCalled: Uint8Array;
  cleanDays: number;
  /** It reads 0 most of the time, or next to nothing beside the others. */
  isDead: boolean;
  /** Readings are clipped to this size. */
  ceiling: number;
  spikes: number;
}

export const hasBaseline = ({ isDead, cleanDays }: Home): boolean => !isDead && cleanDays >= FEWEST_BASELINE_DAYS;

/** In kWh; NaN if there is none. */
export function readingAt({ household, ceiling }: Home, at: number): number {
  const index = at - 24 * household.firstDay;
  if (index < 0 || index >= household.load.length) return Number.NaN;
  const kwh = household.load[index];
  return Math.max(-ceiling, Math.min(ceiling, kwh));
}

export function homesOf(trial: Trial, schedule: Schedule): Home[] {
  const homes = trial.households.map((household) => homeOf(household, trial, schedule));
  const typical = median(homes, ({ usual, isDead }) => (isDead ? undefined : usual)) ?? 0;
  return homes.map((home) => ({ ...home, isDead: home.isDead || home.usual < typical / 100 }));
}

function homeOf(household: Participant, { days }: Trial, { hours }: Schedule): Home {
  const { load, firstDay, isDisturbed, calls } = household;
  const [isClean, isCalled] = [new Uint8Array(days.length), new Uint8Array(days.length)];
  for (const at of calls.at) isCalled[dayOf(at)] = 1;
  const ceiling = ceilingOf(load);
  const [clean, all] = [0, 1].map(() => ({ kwh: 0, readings: 0, days: 0 }));
  let [spikes, liveDays] = [0, 0];
  for (let day = 0; day < isDisturbed.length; day++) {
    let [kwh, readings, isLive] = [0, 0, false];
    for (let at = 24 * day; at < 24 * day + 24; at++) {
      if (Math.abs(load[at]) > ceiling) spikes++;
      if (Math.abs(load[at]) > 0) isLive = true;
    }
    for (const hour of hours) {
      if (Number.isNaN(load[24 * day + hour])) continue;
      kwh += Math.min(ceiling, Math.abs(load[24 * day + hour]));
      readings++;
    }
    if (readings === 0) continue;
    if (isLive) liveDays++;
    isClean[firstDay + day] = isDisturbed[day] || isCalled[firstDay + day] ? 0 : 1;
    for (const sums of isClean[firstDay + day] ? [clean, all] : [all]) {
      sums.kwh += kwh;
      sums.readings += readings;
      sums.days++;
    }
  }
  const basis = clean.days >= FEWEST_BASELINE_DAYS ? clean : all;
  const usual = basis.kwh / basis.readings || 0;
  const isDead = usual === 0 || liveDays < all.days / 2;
  return { household, usual, isClean, isCalled, cleanDays: clean.days, isDead, ceiling, spikes };
}

function ceilingOf(load: Float32Array): number {
  // A stride with no factor in common with 24 visits every hour of the day.
  const stride = 6 * Math.floor(load.length / SAMPLED_READINGS / 6) + 1;
  const sample = new Float32Array(Math.ceil(load.length / stride));
  let count = 0;
  for (let at = 0; at < load.length; at += stride) if (Math.abs(load[at]) > 0) sample[count++] = Math.abs(load[at]);
  return count === 0 ? 0 : SPIKE * sample.subarray(0, count).sort()[Math.floor(0.99 * (count - 1))];
}
