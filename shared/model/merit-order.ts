import type { Fleet } from "./types.ts";

/** Row numbers from cheapest to dearest. Ids settle equal costs, so the order of the rows never matters. */
export function meritOrder({ id, cost }: Pick<Fleet, "id" | "cost">): number[] {
  return id.map((_, row) => row).sort((a, b) => cost[a] - cost[b] || (id[a] < id[b] ? -1 : 1));
}

export function reordered(values: Float64Array, order: ArrayLike<number>): Float64Array {
  return new Float64Array(order.length).map((_, rank) => values[order[rank]]);
}

export function inMeritOrder(fleet: Fleet): Fleet {
  const order = meritOrder(fleet);
  const { seasonCap, group } = fleet;
  return {
    id: order.map((row) => fleet.id[row]),
    cost: reordered(fleet.cost, order),
    capacity: reordered(fleet.capacity, order),
    rho: reordered(fleet.rho, order),
    ...(seasonCap && { seasonCap: reordered(seasonCap, order) }),
    ...(group && { group: order.map((row) => group[row]) }),
  };
}

/** Values in merit order, cut into tenths, or into single consumers if there are fewer than ten. */
export function byCostGroup(values: Float64Array): Float64Array[] {
  const groups = Math.min(10, values.length);
  const edge = (group: number): number => Math.ceil((group * values.length) / groups);
  return Array.from({ length: groups }, (_, group) => values.subarray(edge(group), edge(group + 1)));
}
