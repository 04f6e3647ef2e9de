import type { EventColumns } from "../../kernel/solver.ts";

/** The runs of two or more consumers with one cost, from costs in merit order. */
export function equalCostGroups(cost: Float64Array): number[][] {
  const groups: number[][] = [];
  for (let consumer = 0; consumer < cost.length; consumer++) {
    if (cost[consumer] === cost[consumer - 1]) groups[groups.length - 1].push(consumer);
    else groups.push([consumer]);
  }
  return groups.filter((group) => group.length > 1);
}

/**
 * An LP splits a group's energy arbitrarily. This gives its members equal shares as far as their availability allows,
 * which keeps the profit, never lowers the lowest share and never raises the highest.
 */
export function shareEqually(group: number[], { capacity, available }: EventColumns, share: Float64Array): void {
  // Summing would blur a tiny availability, from which a consumer's state can grow back.
  if (group.every((consumer) => share[consumer] === available[consumer])) return;
  const members = group.toSorted((a, b) => available[a] - available[b]);
  const capacityFrom = new Float64Array(members.length + 1);
  let energy = 0;
  for (let rank = members.length - 1; rank >= 0; rank--) {
    capacityFrom[rank] = capacityFrom[rank + 1] + capacity[members[rank]];
    energy += capacity[members[rank]] * share[members[rank]];
  }
  let level = 0;
  for (const [rank, consumer] of members.entries()) {
    level = Math.max(0, energy / capacityFrom[rank]);
    if (level <= available[consumer]) break;
    energy -= capacity[consumer] * available[consumer];
  }
  for (const consumer of members) share[consumer] = Math.min(level, available[consumer]);
}
