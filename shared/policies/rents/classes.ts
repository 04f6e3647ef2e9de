import type { FleetNumbers } from "../../model/types.ts";

const COST_BANDS = 12;
const RHO_BANDS = 4;
const RHO_STEPS = 1024;

export interface Classes {
  classOf: Int32Array;
  /** A consumer for each class, in merit order: the class's capacity, and its means weighted by capacity. */
  fleet: FleetNumbers;
}

/** For each step of ρ, its band. Bands hold about equal capacity. */
function rhoBands({ rho, capacity }: FleetNumbers, total: number): Int32Array {
  const held = new Float64Array(RHO_STEPS + 1);
  for (let i = 0; i < rho.length; i++) held[Math.floor(rho[i] * RHO_STEPS)] += capacity[i];
  let before = 0;
  return Int32Array.from(held, (own) => {
    before += own;
    return Math.min(RHO_BANDS - 1, Math.floor((RHO_BANDS * (before - own / 2)) / total));
  });
}

/** Rent is smooth in cost and ρ, so a few classes stand for any fleet. Consumers alike in both share a class. */
export function classesOf(fleet: FleetNumbers, seasonCap: number | undefined, periods: number): Classes {
  const { cost, capacity, rho } = fleet;
  const total = capacity.reduce((sum, own) => sum + own, 0);
  const bands = rhoBands(fleet, total);
  const cells = Array.from({ length: COST_BANDS * RHO_BANDS }, (_, cell) => ({
    cell,
    capacity: 0,
    cost: 0,
    rho: 0,
    cap: 0,
  }));
  const classOf = new Int32Array(cost.length);
  for (let i = 0, band = 0, before = 0; i < cost.length; before += capacity[i++]) {
    if (cost[i] !== cost[i - 1]) band = Math.min(COST_BANDS - 1, Math.floor((COST_BANDS * before) / total));
    classOf[i] = band * RHO_BANDS + bands[Math.floor(rho[i] * RHO_STEPS)];
    const sums = cells[classOf[i]];
    sums.capacity += capacity[i];
    sums.cost += capacity[i] * cost[i];
    sums.rho += capacity[i] * rho[i];
    const own = fleet.seasonCap?.[i] ?? Number.NaN;
    sums.cap += capacity[i] * Math.min(periods, Number.isNaN(own) ? (seasonCap ?? periods) : own);
  }

  const used = cells.filter((sums) => sums.capacity > 0).sort((a, b) => a.cost / a.capacity - b.cost / b.capacity);
  const places = new Int32Array(cells.length);
  for (const [place, { cell }] of used.entries()) places[cell] = place;
  const means = (name: "cost" | "rho" | "cap"): Float64Array =>
    Float64Array.from(used, (sums) => sums[name] / sums.capacity);
  const isCapped = seasonCap !== undefined || fleet.seasonCap !== undefined;
  return {
    classOf: classOf.map((cell) => places[cell]),
    fleet: {
      cost: means("cost"),
      capacity: Float64Array.from(used, (sums) => sums.capacity),
      rho: means("rho"),
      ...(isCapped && { seasonCap: means("cap") }),
    },
  };
}
