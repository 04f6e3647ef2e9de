import { range, sum } from "d3-array";
import { reordered } from "../model/merit-order.ts";
import type { Fleet } from "../model/types.ts";

/** A trajectory of this many consumer-events takes about two milliseconds. */
const MOST_CONSUMER_EVENTS = 250_000;
const FEWEST_CONSUMERS = 300;
const MOST_CONSUMERS = 2000;
/** Steps of this size through each run's values of ρ cover them more evenly than random draws would. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The fleet without its ids or, if it is too large to follow a slider, one consumer from each run of neighbours by group
 * and cost. It stands for the run, with its whole capacity at its mean cost, so that the supply curve stays as it was.
 */
export function sampledFleet({ id: _id, ...fleet }: Fleet, periods: number): Omit<Fleet, "id"> {
  const { cost, capacity, rho, seasonCap, group } = fleet;
  const size = Math.max(FEWEST_CONSUMERS, Math.min(MOST_CONSUMERS, Math.floor(MOST_CONSUMER_EVENTS / periods)));
  if (cost.length <= size) return fleet;

  const order = range(cost.length);
  if (group) order.sort((a, b) => Number(group[a] > group[b]) - Number(group[a] < group[b]));
  const edge = (run: number): number => Math.floor((run * cost.length) / size);
  const runs = range(size).map((run) => {
    const members = order.slice(edge(run), edge(run + 1));
    const total = sum(members, (rank) => capacity[rank]);
    const meanCost = sum(members, (rank) => capacity[rank] * cost[rank]) / total;
    const drawn = members.sort((a, b) => rho[a] - rho[b])[Math.floor((((run + 1) * GOLDEN) % 1) * members.length)];
    // Equal costs must stay equal, since policies treat them alike.
    return { drawn, total, cost: members.every((rank) => cost[rank] === cost[drawn]) ? cost[drawn] : meanCost };
  });
  runs.sort((a, b) => a.cost - b.cost);
  const ranks = runs.map(({ drawn }) => drawn);
  return {
    cost: Float64Array.from(runs, (run) => run.cost),
    capacity: Float64Array.from(runs, ({ total }) => total),
    rho: reordered(rho, ranks),
    ...(seasonCap && { seasonCap: reordered(seasonCap, ranks) }),
    ...(group && { group: ranks.map((rank) => group[rank]) }),
  };
}
