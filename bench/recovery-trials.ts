/** Trials with a known truth, for the benchmark of the `model` method and its quick versions among the tests. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { mean, range, shuffler } from "d3-array";
import type { Participant, Trial } from "../shared/estimate/model/trial.ts";
import { isWeekend } from "../shared/series/times.ts";
import { type Random, randomStream } from "../shared/simulate/random.ts";

/** Hourly kWh of households on the same consecutive days. */
export interface Readings {
  firstDay: number;
  loads: Float32Array[];
}

export interface Design {
  events: number;
  /** The hours of the day. */
  hours: number[];
  /** The chance of being called to an event. */
  called: number;
  /** A flat incentive unless given. */
  priceEvery?: "hour" | "day";
  hesitation?: number;
  /** Whether a household makes up its mind once for a whole event, which the model does not allow for. */
  decidesOnce?: boolean;
  /** Whether the events take the last working days, rather than any. */
  isLate?: boolean;
  /** Whether each call asks for a random part of the capacity. */
  hasRequests?: boolean;
  /** Mean capacity, as a part of use. */
  response: number;
  /** Whether the response is that part of each hour's load, rather than a fixed amount. */
  followsLoad?: boolean;
  /** No habit unless given. */
  eta?: number;
  /** Dealt out in turn. */
  rhos?: number[];
  fatigue?: number;
}

export interface Truth {
  cost: number;
  capacity: number;
  rho: number;
}

const PRICES = [2, 5, 10, 15, 30];
const RHOS = [0.1, 0.3, 0.5, 0.7, 0.9];

/** A table of id, time and kWh whose times are those of whole days, hourly or finer. */
export function realReadings(path: string): Readings {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split("\n");
  const rows = lines.slice(1).map((line) => line.split(","));
  const known = new Map<string, number>();
  const hours = rows.map(([, time]) => {
    if (!known.has(time)) known.set(time, Date.parse(`${time.replace(" ", "T").slice(0, 13)}:00Z`) / 3.6e6);
    return known.get(time) as number;
  });
  const [first, last] = [hours.reduce((a, b) => Math.min(a, b)), hours.reduce((a, b) => Math.max(a, b))];
  const firstDay = Math.floor(first / 24);
  const loads = new Map<string, Float32Array>();
  for (const [index, [id, , kwh]] of rows.entries()) {
    const load = loads.get(id) ?? new Float32Array(24 * (Math.floor(last / 24) - firstDay + 1)).fill(Number.NaN);
    const at = hours[index] - 24 * firstDay;
    load[at] = (load[at] || 0) + Number(kwh);
    loads.set(id, load);
  }
  return { firstDay, loads: [...loads.values()] };
}

/** Households with a morning and an evening peak, and independent normal noise of this part of their use. */
export function simulatedReadings(households: number, days: number, noise: number, seed: string): Readings {
  const random = randomStream("readings", seed);
  const loads = range(households).map(() => {
    const size = 3 * Math.exp(0.4 * random.normal());
    const isPeak = (hour: number): boolean => (hour >= 7 && hour <= 10) || (hour >= 17 && hour <= 20);
    return new Float32Array(24 * days).map(
      (_, at) => size * (isPeak(at % 24) ? 1 : 0.6) * (1 + noise * random.normal()),
    );
  });
  return { firstDay: 18_582, loads };
}

/** Invents events, and takes from the readings what households that obey the simulator would have given. */
export function withEvents(readings: Readings, design: Design, seed: string): { trial: Trial; truths: Truth[] } {
  const random = randomStream("events", seed);
  const days = range(readings.loads[0].length / 24).map((day) => readings.firstDay + day);
  const working = range(days.length).filter((day) => day >= 7 && !isWeekend(days[day]));
  const chosen = (design.isLate ? working : shuffler(random.uniform)(working)).slice(-design.events);
  const events = chosen
    .sort((a, b) => a - b)
    .map((day) => {
      const price = (): number => (design.priceEvery ? PRICES[random.below(PRICES.length)] : 10);
      const dayPrice = price();
      return design.hours.map((hour) => ({
        at: 24 * day + hour,
        price: design.priceEvery === "hour" ? price() : dayPrice,
      }));
    });
  const rhos = design.rhos ?? RHOS;
  const truths = readings.loads.map((load, index) => {
    const use = mean(load, (kwh, at) => (design.hours.includes(at % 24) ? kwh : undefined)) ?? 0;
    const part = design.response * (design.followsLoad ? 1 : 0.6 + 0.8 * random.uniform());
    return { cost: 4 + 10 * random.uniform(), capacity: part * use, rho: rhos[index % rhos.length] };
  });
  const households = readings.loads.map((load, index) =>
    responding(`H${index}`, load, truths[index], events, design, random),
  );
  const temperature = new Float32Array(24 * days.length).fill(Number.NaN);
  return { trial: { days, isDayOff: days.map(isWeekend), temperature, households }, truths };
}

function responding(
  id: string,
  before: Float32Array,
  { cost, capacity, rho }: Truth,
  events: { at: number; price: number }[][],
  { called, priceEvery, hesitation = 2, eta, fatigue = 0, followsLoad, response, hasRequests, decidesOnce }: Design,
  random: Random,
): Participant {
  const load = before.slice();
  const calls: { at: number; price: number; requested: number }[] = [];
  let [state, tiredness] = [1, 0];
  for (const event of events) {
    const isCalled = random.uniform() < called;
    const part = hasRequests ? 0.2 + 1.3 * random.uniform() : Number.POSITIVE_INFINITY;
    const mood = random.uniform();
    for (const { at, price } of event) {
      const luck = decidesOnce ? mood : random.uniform();
      const responds = isCalled && (!priceEvery || luck < 1 / (1 + Math.exp((cost - price) / hesitation)));
      const available = (eta === undefined ? 1 : -Math.expm1(-eta * state)) * (1 - fatigue * tiredness);
      const share = responds ? Math.min(part, available) : 0;
      load[at] -= share * (followsLoad ? response * load[at] : capacity);
      state += rho * (share - state);
      tiredness += 0.1 * (share - tiredness);
      if (isCalled) calls.push({ at, price, requested: hasRequests ? part * capacity : part });
    }
  }
  return {
    id,
    firstDay: 0,
    load,
    isDisturbed: new Uint8Array(load.length / 24),
    calls: {
      at: Int32Array.from(calls, ({ at }) => at),
      price: Float64Array.from(calls, ({ price }) => price),
      requested: Float32Array.from(calls, ({ requested }) => requested),
    },
  };
}

/** The trial that the Swiss readings are given: a flat incentive, with some left out of each event. */
export const EVENING: Design = { events: 16, hours: [17, 18, 19, 20], called: 0.6, response: 0.3 };

/** The trial that simulated households are given, over 120 days. It needs `priceEvery`. */
export const PEAKS: Design = { events: 30, hours: [7, 8, 9, 10, 17, 18, 19, 20], called: 1, response: 0.7 };

export const PANELS = { swiss: "swiss-7weeks-hourly.csv.gz", london: "lcl-2013-halfhourly.csv.gz" };
