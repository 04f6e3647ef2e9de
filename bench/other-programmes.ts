/** Synthetic fleets and markets unlike Norway's. None of `invest`'s constants was chosen on them. */

import { inMeritOrder } from "../shared/model/merit-order.ts";
import type { Fleet, Market } from "../shared/model/types.ts";
import { type Random, randomStream } from "../shared/simulate/random.ts";

export interface OtherProgramme {
  name: string;
  eta: number;
  fleet: Fleet;
  record: Market;
}

interface Recipe {
  eta: number;
  consumers: number;
  consumer(random: Random): [cost: number, capacity: number, rho: number];
  /** `strain` is standard normal, and correlated from hour to hour. Demand is a part of the fleet's capacity. */
  event(strain: number, random: Random): [price: number, demand: number];
}

const RECIPES: Record<string, Recipe> = {
  "prices often below cost, η = 4": {
    eta: 4,
    consumers: 90,
    consumer: (random) => [
      0.08 + 0.3 * random.uniform(),
      2 * Math.exp(0.5 * random.normal()),
      0.1 + 0.5 * random.uniform(),
    ],
    event: (strain, random) => [0.25 * Math.exp(0.8 * strain + 0.2 * random.normal()) - 0.08, 0.6 + 0.18 * strain],
  },
  "little scarcity, η = 9": {
    eta: 9,
    consumers: 150,
    consumer: (random) => [
      12 * Math.exp(0.4 * random.normal()),
      1 + 5 * random.uniform(),
      0.2 + 0.7 * random.uniform(),
    ],
    event: (strain) => [70 * Math.exp(0.45 * strain), 0.35 + 0.11 * strain],
  },
  "four tariffs and rare spikes, η = 2.5": {
    eta: 2.5,
    consumers: 120,
    consumer: (random) => [[3, 6, 11, 18][random.below(4)], 3, 0.05 + 0.6 * random.uniform()],
    event: (strain, random) => [28 + 5 * strain + (strain > 1.6 ? 300 * random.uniform() : 0), 0.45 + 0.17 * strain],
  },
};

export function otherProgrammes(): OtherProgramme[] {
  return Object.entries(RECIPES).map(([name, { eta, consumers, consumer, event }]) => {
    const random = randomStream("other programme", name);
    const column = (rows: number[][], index: number): Float64Array => Float64Array.from(rows, (row) => row[index]);
    const homes = Array.from({ length: consumers }, () => consumer(random));
    const [cost, capacity, rho] = [0, 1, 2].map((index) => column(homes, index));
    const total = capacity.reduce((sum, kwh) => sum + kwh);
    let strain = 0;
    const hours = Array.from({ length: 300 }, () => {
      strain = 0.6 * strain + 0.8 * random.normal();
      return event(strain, random);
    });
    return {
      name,
      eta,
      fleet: inMeritOrder({ id: homes.map((_, index) => `h${index}`), cost, capacity, rho }),
      record: { price: column(hours, 0), demand: column(hours, 1).map((part) => total * Math.max(0, part)) },
    };
  });
}
