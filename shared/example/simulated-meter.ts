import { range } from "d3-array";
import { isWeekend } from "../series/times.ts";
import { randomStream } from "../simulate/random.ts";

/** Monday 2020-11-16, in days since 1970. */
const FIRST_DAY = 18_582;
const EVENT_HOURS = [7, 8, 9, 10, 17, 18, 19, 20];
const PRICES = [2, 5, 10, 15, 30];
/** The scale of the logistic noise in a household's threshold from one hour to the next, in money per kWh. */
const HESITATION = 2;

export interface Experiment {
  days: number;
  eta: number;
  /** The standard deviation of an hour's consumption, relative to its usual level. */
  noise: number;
  /** How often the incentive is drawn anew. */
  priceEvery: "hour" | "day";
  /** If given, all share one calendar, and this is the chance of being called to an event. Otherwise each has its own. */
  called?: number;
}

export interface TrueHousehold {
  id: string;
  cost: number;
  capacity: number;
  rho: number;
}

export interface SimulatedHour {
  /** Hours since 1970. */
  hour: number;
  consumption: number;
  /** NaN outside events. */
  price: number;
  temperature: number;
}

export const TRUE_RHOS = [0.1, 0.3, 0.5, 0.7, 0.9];

export function trueHousehold(index: number): TrueHousehold {
  const random = randomStream("household", index);
  return {
    id: `Simulated_${index + 1}`,
    cost: 4 + 10 * random.uniform(),
    capacity: 3 * Math.exp(0.4 * random.normal()),
    rho: TRUE_RHOS[index % TRUE_RHOS.length],
  };
}

/**
 * A household that obeys the model: in an event hour it gives all that it has available if the price exceeds its
 * cost, and its state follows what it gave. After two quiet weeks, two weekdays in five are event days.
 */
export function simulateHours({ id, cost, capacity, rho }: TrueHousehold, experiment: Experiment): SimulatedHour[] {
  const random = randomStream("hours", id);
  const calendar = experiment.called === undefined ? random : randomStream("calendar");
  const drawPrice = (): number => PRICES[calendar.below(PRICES.length)];
  let state = 1;
  return range(FIRST_DAY, FIRST_DAY + experiment.days).flatMap((day) => {
    const isEventDay = day >= FIRST_DAY + 14 && !isWeekend(day) && calendar.uniform() < 0.4;
    const isCalled = experiment.called === undefined || random.uniform() < experiment.called;
    const dayPrice = drawPrice();
    const temperature = -4 + 6 * Math.sin(day / 5);
    return range(24).map((hour) => {
      const isPeak = EVENT_HOURS.includes(hour);
      const usual = capacity * (isPeak ? 1 : 0.6) * (1 + experiment.noise * random.normal());
      if (!isEventDay || !isPeak) return { hour: 24 * day + hour, temperature, consumption: usual, price: Number.NaN };
      const price = experiment.priceEvery === "day" ? dayPrice : drawPrice();
      const responds = isCalled && random.uniform() < 1 / (1 + Math.exp((cost - price) / HESITATION));
      const share = responds ? -Math.expm1(-experiment.eta * state) : 0;
      state += rho * (share - state);
      return {
        hour: 24 * day + hour,
        temperature,
        consumption: usual - capacity * share,
        price: isCalled ? price : Number.NaN,
      };
    });
  });
}

export const IFLEX_HEADER =
  "ID,From,Date,Hour,Participation_Phase,Demand_kWh,Price_signal,Experiment_price_NOK_kWh,Temperature,synthetic";

/** An hour as a row in the layout of the iFlex experiment, without the id in front. */
export function iflexCells({ hour, consumption, price, temperature }: SimulatedHour): string {
  const from = `${new Date(hour * 3_600_000).toISOString().slice(0, 19)}Z`;
  const event = Number.isNaN(price) ? ",NA" : `P_${price},${price}`;
  return `${from},${from.slice(0, 10)},${(hour % 24) + 1},Phase_2,${consumption.toFixed(3)},${event},${temperature.toFixed(1)},1`;
}

export function simulatedMeterCsv(households: number, experiment: Experiment): string {
  const rows = range(households).flatMap((index) => {
    const household = trueHousehold(index);
    return simulateHours(household, experiment).map((hour) => `${household.id},${iflexCells(hour)}\n`);
  });
  return `${IFLEX_HEADER}\n${rows.join("")}`;
}
