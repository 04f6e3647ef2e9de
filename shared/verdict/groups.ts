import { sum } from "d3-array";
import type { Fleet } from "../model/types.ts";

/** A group's part of the fleet, and of a cell's totals over all replications: `null` where the total is 0. */
export interface GroupShares {
  group: string;
  consumers: number;
  capacity: number;
  energy: number | null;
  payments: number | null;
}

/** A fleet's groups, as numbers. */
export interface Grouping {
  /** In ascending order. */
  names: string[];
  /** Each consumer's place in `names`. */
  member: Uint8Array;
}

export function groupingOf({ group }: Pick<Fleet, "group">): Grouping | undefined {
  if (!group) return undefined;
  const names = [...new Set(group)].sort();
  const places = new Map(names.map((name, place) => [name, place]));
  return { names, member: new Uint8Array(group.length).map((_, rank) => places.get(group[rank]) as number) };
}

/** Each group's total of a value by consumer, times `weights` if there are any. */
export function groupTotals({ names, member }: Grouping, values: Float64Array, weights?: Float64Array): Float64Array {
  const totals = new Float64Array(names.length);
  for (let i = 0; i < values.length; i++) totals[member[i]] += weights ? weights[i] * values[i] : values[i];
  return totals;
}

function partsOf(totals: Float64Array): (number | null)[] {
  const whole = sum(totals);
  return Array.from(totals, (total) => (whole === 0 ? null : total / whole));
}

/** Makes the function that turns a cell's energy and payments by group into shares. */
export function groupSharesIn(
  grouping: Grouping,
  capacity: Float64Array,
): (energy: Float64Array, payments: Float64Array) => GroupShares[] {
  const ofConsumers = partsOf(groupTotals(grouping, new Float64Array(capacity.length).fill(1))) as number[];
  const ofCapacity = partsOf(groupTotals(grouping, capacity)) as number[];
  return (energy, payments) => {
    const [ofEnergy, ofPayments] = [partsOf(energy), partsOf(payments)];
    return grouping.names.map((group, place) => ({
      group,
      consumers: ofConsumers[place],
      capacity: ofCapacity[place],
      energy: ofEnergy[place],
      payments: ofPayments[place],
    }));
  };
}
