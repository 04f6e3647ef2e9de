import { range } from "d3-array";

/** The hours in which a household was called, in order. */
export interface Calls {
  /** Hours of the trial: 24 times the day's index in `Trial.days`, plus the hour of the day. */
  at: Int32Array;
  /** Money per kWh; NaN if not known. */
  price: Float64Array;
  /** kWh; infinite if it was asked for all it has. */
  requested: Float32Array;
}

export interface Participant {
  id: string;
  /** The index of its first day in `Trial.days`. */
  firstDay: number;
  /** kWh in each hour from its first day to its last; NaN is missing. */
  load: Float32Array;
  /** By day from its first: whether something other than the programme's calls, such as a cheap tariff, moved its load. */
  isDisturbed: Uint8Array;
  calls: Calls;
}

/** Readings and calls on one clock. */
export interface Trial {
  /** Days since 1970, in order. */
  days: number[];
  isDayOff: boolean[];
  /** The households' mean in each hour of the trial; NaN is missing. */
  temperature: Float32Array;
  households: Participant[];
}

/** What the programme did as a whole. */
export interface Schedule {
  /** The indices of the days on which somebody was called. */
  eventDays: number[];
  /** By day: itself if it is an event day, or else the event day whose calls the placebo repeats on it. */
  template: number[];
  /** By hour of the trial: its number among the event hours, or −1 if nobody was called. */
  step: Int32Array;
  /** By day: how many event hours came before it. The last entry counts all. */
  stepsBefore: number[];
  /** The hours of the day in which somebody was ever called. */
  hours: number[];
  /** By day: the first event hour of its template. */
  start: number[];
}

export const dayOf = (at: number): number => Math.floor(at / 24);

export function scheduleOf({ days, households }: Trial): Schedule {
  const step = new Int32Array(24 * days.length).fill(-1);
  for (const { calls } of households) for (const at of calls.at) step[at] = 0;
  const stepsBefore = [0];
  const hours = new Set<number>();
  let steps = 0;
  for (let at = 0; at < step.length; at++) {
    if (step[at] === 0) {
      step[at] = steps++;
      hours.add(at % 24);
    }
    if (at % 24 === 23) stepsBefore.push(steps);
  }
  const isEventDay = (day: number): boolean => stepsBefore[day + 1] > stepsBefore[day];
  const eventDays = range(days.length).filter(isEventDay);
  let turn = 0;
  const template = days.map((_, day) => (isEventDay(day) ? day : (eventDays[turn++ % eventDays.length] ?? day)));
  const start = template.map((day) => step.subarray(24 * day, 24 * day + 24).findIndex((value) => value >= 0));
  return { eventDays, template, step, stepsBefore, hours: [...hours].sort((a, b) => a - b), start };
}

/** At most about `budget` of the items' total size, spread evenly over the list. */
export function thinned<Item>(items: Item[], budget: number, sizeOf: (item: Item) => number = () => 1): Item[] {
  const part = Math.min(1, budget / items.reduce((total, item) => total + sizeOf(item), 0));
  // Multiples of the golden ratio fall in step with no pattern in the order of the ids.
  return items.filter((_, index) => (index * 0.6180339887) % 1 < part);
}
