/** An event's dispatch as it goes out to the operator, from a single dispatch or from a season. */

import { ROUNDING } from "../model/rounding.ts";
import type { Fleet } from "../model/types.ts";
import type { EventDispatch } from "../simulate/event.ts";
import { counted, rounded } from "../text/numbers.ts";

export interface DispatchList extends Omit<EventDispatch, "energy"> {
  policy: string;
  alpha: number;
  /** Whether the fleet is made up. */
  synthetic: boolean;
  /** kWh for each consumer, in the order of the fleet's file. */
  dispatch: { id: string; energy: number }[];
}

export const totalOf = (energy: Float64Array): number => energy.reduce((sum, kwh) => sum + kwh, 0);

/** What deserves a look before the list is acted on. `price` is what a delivered kWh is worth. */
export function cautionsOf(
  { cost, capacity }: Pick<Fleet, "cost" | "capacity">,
  { price, demand }: { price: number; demand: number },
  { energy, curtailment }: Pick<EventDispatch, "energy" | "curtailment">,
): string[] {
  const short = demand - totalOf(energy) - curtailment;
  const atALoss = energy.filter((kwh, row) => kwh > ROUNDING * capacity[row] && cost[row] > price).length;
  return [
    short > 1e-9 * demand &&
      `Consumers who cost less than the price have ${rounded(short)} kWh too little for this event.`,
    atALoss > 0 && `Fairness dispatches ${counted(atALoss, "consumer")} at a cost above the price.`,
  ].filter((caution) => caution !== false);
}
