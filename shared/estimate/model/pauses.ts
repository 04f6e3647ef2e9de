import { bisectRight, groups, range, sum } from "d3-array";
import type { HouseholdFit } from "./jobs.ts";
import type { Measured } from "./measure.ts";

/** Where the classes of event days missed begin. */
const MISSED = [0, 1, 2, 3];
/** A pause shows most at the start of the next call. */
export const HOURS_AFTER_PAUSE = 2;

/** The response after a pause, in parts of usual use. */
export interface Pause {
  /** Event days that the household was left out of since its last call. The last class has all longer pauses too. */
  missed: number;
  response: number;
  /** Between days. */
  error: number;
  fitted: number;
}

export function pausesOf({ called, series, schedule, weightOf }: Measured, fits: HouseholdFit[]): Pause[] {
  const eventNumber = new Map(schedule.eventDays.map((day, at) => [day, at]));
  const sums = new Map<number, { day: number; missed: number; weight: number; response: number; fitted: number }>();
  for (const [index, { day, response, price }] of series.entries()) {
    for (let first = 1; first < day.length; first++) {
      if (day[first] === day[first - 1]) continue;
      const gap = (eventNumber.get(day[first]) as number) - (eventNumber.get(day[first - 1]) as number) - 1;
      const missed = MISSED[bisectRight(MISSED, gap) - 1];
      const key = day[first] * MISSED.length + missed;
      const cell = sums.get(key) ?? { day: day[first], missed, weight: 0, response: 0, fitted: 0 };
      sums.set(key, cell);
      for (const t of range(first, first + HOURS_AFTER_PAUSE)) {
        if (day[t] !== day[first] || Number.isNaN(response[t])) continue;
        const weight = weightOf(called[index], price[t]);
        cell.weight += weight;
        cell.response += weight * Math.max(-5, Math.min(5, response[t]));
        cell.fitted += weight * fits[index].capacity.mean * fits[index].shares[t];
      }
    }
  }
  return groups(sums.values(), ({ missed }) => missed)
    .map(([missed, days]) => {
      const weight = sum(days, (day) => day.weight);
      const response = sum(days, (day) => day.response) / weight;
      const squares = sum(days, (day) => (day.response - day.weight * response) ** 2);
      const error = Math.sqrt((squares * days.length) / (days.length - 1)) / weight;
      return { missed, response, error, fitted: sum(days, (day) => day.fitted) / weight };
    })
    .filter(({ error }) => Number.isFinite(error))
    .sort((a, b) => a.missed - b.missed);
}
