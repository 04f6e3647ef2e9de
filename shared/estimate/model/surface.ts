import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { range, sum } from "d3-array";
import type { Random } from "../../simulate/random.ts";
import { type Grid, PER_POINT } from "./jobs.ts";
import { highest, nodesOver, valueAt, valuesOn } from "./polynomial.ts";
import type { RhoSpread } from "./priors.ts";

/** The log-likelihood over a grid, in all and in the parts that each group of households and each block of days adds. */
export interface Surface {
  grid: Grid;
  total: Float64Array;
  byGroup: Float64Array[];
  byBlock: Float64Array[];
  /** How far the best mean capacity is from the guess. Every part is taken at that capacity. */
  shift: Float64Array;
}

export interface Peak {
  eta: number;
  fatigue: number;
  rho: RhoSpread;
  shift: number;
}

/** From what the job `surfaces` gave for each group. */
export function surfaceOf(grid: Grid, groups: Float64Array[]): Surface {
  const blocks = grid.cutDays.length;
  const points = groups[0].length / blocks / PER_POINT;
  const term = (group: Float64Array, block: number, point: number, order: number): number =>
    block < 0 ? 0 : group[(block * points + point) * PER_POINT + order];
  const shift = new Float64Array(points).map((_, point) => {
    const [slope, curvature] = [1, 2].map((order) => sum(groups, (group) => term(group, blocks - 1, point, order)));
    return slope / Math.max(1e-9, curvature);
  });
  const upTo = (group: Float64Array, block: number, point: number): number =>
    term(group, block, point, 0) +
    shift[point] * (term(group, block, point, 1) - (shift[point] * term(group, block, point, 2)) / 2);
  const cells = groups.map((group) =>
    range(blocks).map((block) => shift.map((_, point) => upTo(group, block, point) - upTo(group, block - 1, point))),
  );
  const byGroup = cells.map((parts) => weighted(parts));
  const byBlock = range(blocks).map((block) => weighted(cells.map((parts) => parts[block])));
  // Where the data cannot tell how much households differ in ρ, this keeps the width a middling one.
  const prior = shift.map((_, point) => -2 * Math.log(grid.widths[point % grid.widths.length]) ** 2);
  return { grid, total: weighted([prior, ...byGroup]), byGroup, byBlock, shift };
}

function weighted(parts: Float64Array[], weights?: number[]): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const [index, part] of parts.entries()) {
    const weight = weights ? weights[index] : 1;
    for (let point = 0; point < total.length; point++) total[point] += weight * part[point];
  }
  return total;
}

/** The surface is smoothest in the logarithms of η and of the width. */
const axesOf = ({ etas, fatigues, centres, widths }: Grid): number[][] => [
  etas.map(Math.log),
  fatigues,
  centres,
  widths.map(Math.log),
];

/** The best point, or the best at a given fatigue. */
export function peakOf({ grid, shift, total }: Surface, fatigue?: number, values = total): Peak {
  const axes = axesOf(grid);
  const free = fatigue === undefined ? axes : axes.with(1, [fatigue]);
  const place = highest(fatigue === undefined ? values : valuesOn(values, axes, free), free);
  const rho = { centre: place[2], width: Math.exp(place[3]) };
  return { eta: Math.exp(place[0]), fatigue: place[1], rho, shift: valueAt(shift, axes, place) };
}

/**
 * The peaks of surfaces in which groups of households and blocks of days count more or less, at random. Noise that
 * nobody shares enters twice, which makes up for what a few telling days hide by pulling the fit towards themselves.
 */
export function resampledPeaks(surface: Surface, draws: number, random: Random, drawFatigue?: () => number): Peak[] {
  const { total, byGroup, byBlock } = surface;
  const departures = (count: number): number[] => {
    if (count < 2) return [0];
    const weights = range(count).map(() => -Math.log(random.uniform()));
    const average = sum(weights) / count;
    // Widened as Student's t is, since few parts give only a rough idea of their own spread.
    const widening = (Math.sqrt(count / (count - 1)) * tQuantile(0.975, count - 1)) / 1.96;
    return weights.map((weight) => Math.min(2, widening) * (weight - average));
  };
  return range(draws).map(() => {
    const weights = [1, ...departures(byGroup.length), ...departures(byBlock.length)];
    return peakOf(surface, drawFatigue?.(), weighted([total, ...byGroup, ...byBlock], weights));
  });
}

/** For each η, the best log-likelihood, less the best of all. */
export function etaProfile({ grid, total }: Surface): { eta: number; logLikelihood: number }[] {
  if (grid.etas.length === 1) return [];
  const [etas, ...others] = axesOf(grid);
  const places = nodesOver([etas[0], etas[etas.length - 1]], 25);
  const heights = places.map((place) => {
    const slice = valuesOn(total, [etas, ...others], [[place], ...others]);
    return valueAt(slice, others, highest(slice, others));
  });
  return places.map((place, at) => ({ eta: Math.exp(place), logLikelihood: heights[at] - Math.max(...heights) }));
}
