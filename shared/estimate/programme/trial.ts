import { InputError } from "../../model/errors.ts";
import { formatCount } from "../../text/numbers.ts";
import { type Calls, dayOf, type Participant, type Trial } from "../model/trial.ts";
import type { Enrolled } from "./households.ts";

/** The test of a response compares every day with every other. */
const MOST_DAYS = 3700;

/** All that the model needs of a household, with its days and its calls' hours still counted from 1970. */
export interface Compact {
  id: string;
  days: Int32Array;
  load: Float32Array;
  bookedDays: Int32Array;
  disturbedDays: Int32Array;
  calls: Calls;
}

export function compacted({ id, hours, asked }: Enrolled): Compact {
  const at = Int32Array.from(asked.calls.keys()).sort();
  const calls = [...at].map((hour) => asked.calls.get(hour) as { price: number; requested: number });
  const calledDays = new Set(at.map(dayOf));
  return {
    id,
    days: Int32Array.from(hours.days),
    load: new Float32Array(hours.consumption),
    bookedDays: Int32Array.from(asked.days),
    disturbedDays: Int32Array.from(asked.days).filter((day) => asked.cheapDays?.has(day) || !calledDays.has(day)),
    calls: {
      at,
      price: new Float64Array(calls.map(({ price }) => price)),
      requested: new Float32Array(calls.map(({ requested }) => requested)),
    },
  };
}

export interface Surroundings {
  isDayOff(day: number): boolean;
  /** In an hour since 1970. */
  temperatureAt(hour: number): number;
  /** Whether calls are known only from the readings' rows, so that a gap in those hides them. */
  gapsHideCalls: boolean;
}

export function trialOf(all: Compact[], { isDayOff, temperatureAt, gapsHideCalls }: Surroundings): Trial {
  const known = new Set<number>();
  for (const { days, bookedDays } of all) for (const some of [days, bookedDays]) for (const day of some) known.add(day);
  if (known.size > MOST_DAYS) {
    throw new InputError(
      `The readings cover ${formatCount(known.size)} days, and the limit is ${formatCount(MOST_DAYS)}. Use fewer years.`,
    );
  }
  const days = [...known].sort((a, b) => a - b);
  const indexOf = new Map(days.map((day, index) => [day, index]));
  const placed = all.map((household) => participantOf(household, (day) => indexOf.get(day) ?? 0));
  return {
    days,
    isDayOff: days.map(isDayOff),
    temperature: new Float32Array(24 * days.length).map((_, at) => temperatureAt(24 * days[dayOf(at)] + (at % 24))),
    households: gapsHideCalls ? withHiddenCalls(placed, 24 * days.length) : placed,
  };
}

function participantOf(
  { id, days, load: own, disturbedDays, calls }: Compact,
  indexOf: (day: number) => number,
): Participant {
  const firstDay = indexOf(days[0]);
  const length = days.length === 0 ? 0 : indexOf(days[days.length - 1]) - firstDay + 1;
  const load = length === days.length ? own : new Float32Array(24 * length).fill(Number.NaN);
  if (load !== own)
    for (const [at, day] of days.entries())
      load.set(own.subarray(24 * at, 24 * at + 24), 24 * (indexOf(day) - firstDay));
  const isDisturbed = new Uint8Array(length);
  for (const day of disturbedDays) isDisturbed[indexOf(day) - firstDay] = 1;
  const at = calls.at.map((hour) => 24 * indexOf(dayOf(hour)) + hour - 24 * dayOf(hour));
  return { id, firstDay, load, isDisturbed, calls: { ...calls, at } };
}

/** A household without a reading is taken to have been called if most others were, or a gap would look like a pause. */
function withHiddenCalls(households: Participant[], hours: number): Participant[] {
  const [called, prices, present] = [0, 1, 2].map(() => new Float64Array(hours));
  const enrolled = households.filter(({ calls }) => calls.at.length > 0);
  for (const { calls } of enrolled) {
    for (const [t, at] of calls.at.entries()) {
      called[at]++;
      prices[at] += calls.price[t];
    }
  }
  const eventHours = [...called.keys()].filter((at) => called[at] > 0);
  for (const { load, firstDay } of enrolled)
    for (const at of eventHours) if (!Number.isNaN(load[at - 24 * firstDay] ?? Number.NaN)) present[at]++;
  const general = eventHours.filter((at) => called[at] > present[at] / 2);
  return households.map((household) => {
    const { calls, load, firstDay } = household;
    const gaps = general.filter((at) => Number.isNaN(load[at - 24 * firstDay]));
    if (gaps.length === 0 || calls.at.length === 0) return household;
    const price = new Map(gaps.map((at) => [at, prices[at] / called[at]]));
    const isFlat = calls.price.every((value) => value === calls.price[0]);
    for (const [t, at] of calls.at.entries()) price.set(at, calls.price[t]);
    const at = Int32Array.from(price.keys()).sort();
    const requested = new Float32Array(at.length).fill(Number.POSITIVE_INFINITY);
    const priceAt = (hour: number): number => (isFlat ? calls.price[0] : (price.get(hour) as number));
    return { ...household, calls: { at, price: Float64Array.from(at, priceAt), requested } };
  });
}
