import type { HouseholdHours } from "../../meter/panel.ts";

const BASELINE_DAYS = 10;

/** A household's event hours that have a response, in order. */
export interface Responses {
  /** Hours since 1970. */
  hour: number[];
  price: number[];
  /** Baseline minus consumption, in kWh. */
  response: number[];
  /** NaN where not given. */
  temperature: number[];
  /** The largest baseline of any hour; NaN if there is none. */
  capacity: number;
  /** Hours with a price, with or without a response. */
  pricedHours: number;
}

/** An hour's baseline is its mean over the last ten earlier days that are neither days off nor event days. */
export function responsesOf(hours: HouseholdHours, isDayOff: (day: number) => boolean): Responses {
  const result: Responses = {
    hour: [],
    price: [],
    response: [],
    temperature: [],
    capacity: Number.NaN,
    pricedHours: 0,
  };
  const ordinary: number[] = [];
  let baseline = meanDay(hours.consumption, []);
  for (const [index, day] of hours.days.entries()) {
    for (let hour = 0; hour < 24; hour++) {
      const at = 24 * index + hour;
      if (baseline[hour] > result.capacity || Number.isNaN(result.capacity)) result.capacity = baseline[hour];
      if (Number.isNaN(hours.price[at])) continue;
      result.pricedHours++;
      const response = baseline[hour] - hours.consumption[at];
      if (Number.isNaN(response)) continue;
      result.hour.push(24 * day + hour);
      result.price.push(hours.price[at]);
      // Consumption equal to the baseline is no response, whichever way the mean was rounded.
      result.response.push(Math.abs(response) < 1e-12 * Math.abs(baseline[hour]) ? 0 : response);
      result.temperature.push(hours.temperature[at]);
    }
    if (hours.isEventDay[index] || isDayOff(day)) continue;
    ordinary.push(index);
    baseline = meanDay(hours.consumption, ordinary.slice(-BASELINE_DAYS));
  }
  return result;
}

function meanDay(consumption: Float64Array, dayIndices: number[]): Float64Array {
  return new Float64Array(24).map((_, hour) => {
    let sum = 0;
    let count = 0;
    for (const index of dayIndices) {
      const value = consumption[24 * index + hour];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  });
}
