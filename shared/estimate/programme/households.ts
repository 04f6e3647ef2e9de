import type { HouseholdHours, Panel } from "../../meter/panel.ts";
import { type Asked, askedOf, departures } from "./bookings.ts";
import type { Calendar } from "./calendar.ts";

/** What says who was called, besides the prices among the readings. */
export interface Programme {
  /** It takes the place of those prices. */
  calendar?: Calendar;
  controls?: Set<string>;
}

/** A household's readings, with its calls as their prices. */
export interface Enrolled {
  id: string;
  hours: HouseholdHours;
  asked: Asked;
}

/** In the natural order of their ids, one at a time, since all their hours at once would not fit in memory. */
export function* enrolled(panel: Panel, { calendar, controls }: Programme = {}): Generator<Enrolled> {
  const { compare } = new Intl.Collator("en", { numeric: true });
  for (const [id, household] of [...panel.households].sort(([a], [b]) => compare(a, b) || (a < b ? -1 : 1))) {
    const hours = panel.hoursOf(household);
    if (!calendar && !controls?.has(id)) {
      yield { id, hours, asked: askedByPrices(hours) };
      continue;
    }
    const bookings = [...(controls?.has(id) ? [] : (calendar?.everyone ?? [])), ...(calendar?.byId.get(id) ?? [])];
    const { days } = hours;
    const asked = askedOf(bookings, days[0] ?? 0, days.at(-1) ?? -1);
    const price = new Float64Array(24 * days.length).fill(Number.NaN);
    const isEventDay = days.map((day, index) => {
      for (let hour = 0; asked.days.has(day) && hour < 24; hour++)
        price[24 * index + hour] = asked.calls.get(24 * day + hour)?.price ?? Number.NaN;
      return asked.days.has(day);
    });
    yield { id, hours: { ...hours, price, isEventDay }, asked };
  }
}

/** Each hour with a price is a call, unless nearly all have one: then the prices are a tariff. */
function askedByPrices({ days, isEventDay, price, consumption }: HouseholdHours): Asked {
  const calls: Asked["calls"] = new Map();
  let readings = 0;
  for (let at = 0; at < price.length; at++) {
    if (!Number.isNaN(consumption[at])) readings++;
    if (Number.isNaN(price[at])) continue;
    calls.set(24 * days[Math.floor(at / 24)] + (at % 24), { price: price[at], requested: Number.POSITIVE_INFINITY });
  }
  if (calls.size <= 0.95 * readings)
    return { calls, days: new Set(days.filter((_, at) => isEventDay[at])), clashes: 0 };
  const spans = [...calls].map(([hour, { price }]) => ({ start: 60 * hour, end: 60 * hour + 60, price }));
  return askedOf(departures(spans), days[0], days[days.length - 1]);
}
