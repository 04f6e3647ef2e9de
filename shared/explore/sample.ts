import { range, sum } from "d3-array";
import { reordered } from "../model/merit-order.ts";
import type { Fleet } from "../model/types.ts";
import { randomStream } from "../simulate/random.ts";

/** A trajectory of this many consumer-events takes about two milliseconds. */
const MOST_CONSUMER_EVENTS = 250_000;
const FEWEST_CONSUMERS = 300;
const MOST_CONSUMERS = 2000;

/**
 * The fleet without its ids or, if it is too large to follow a slider, one consumer from each run of neighbours by group
 * and cost. Their capacities are scaled to add up to the whole fleet's, so that energy and money keep their size.
 */
export function sampledFleet({ id: _id, ...fleet }: Fleet, periods: number, seed: number): Omit<Fleet, "id"> {
  const { cost, capacity, rho, seasonCap, group } = fleet;
  const size = Math.max(FEWEST_CONSUMERS, Math.min(MOST_CONSUMERS, Math.floor(MOST_CONSUMER_EVENTS / periods)));
  if (cost.length <= size) return fleet;

  const order = range(cost.length);
  if (group) order.sort((a, b) => Number(group[a] > group[b]) - Number(group[a] < group[b]));
  const random = randomStream("explore", seed);
  const edge = (run: number): number => Math.floor((run * cost.length) / size);
  const ranks = range(size)
    .map((run) => order[edge(run) + random.below(edge(run + 1) - edge(run))])
    .sort((a, b) => a - b);
  const drawn = reordered(capacity, ranks);
  const weight = sum(capacity) / sum(drawn);
  return {
    cost: reordered(cost, ranks),
    capacity: drawn.map((own) => own * weight),
    rho: reordered(rho, ranks),
    ...(seasonCap && { seasonCap: reordered(seasonCap, ranks) }),
    ...(group && { group: ranks.map((rank) => group[rank]) }),
  };
}
