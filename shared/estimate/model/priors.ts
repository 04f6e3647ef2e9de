import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import { max, mean, quantileSorted, range, sum } from "d3-array";
import type { Capacity } from "./filter.ts";

/** The values that a household's ρ may take. */
export const RHOS = [0.03, 0.07, 0.13, 0.21, 0.31, 0.42, 0.53, 0.63, 0.72, 0.8, 0.86, 0.91, 0.945, 0.97];
const logit = (part: number): number => Math.log(part / (1 - part));
const RHO_EDGES = [0, ...RHOS.slice(1).map((rho, at) => (rho + RHOS[at]) / 2), 1].map(logit);

/** The fleet's distribution of ρ, which is normal in its logit. */
export interface RhoSpread {
  centre: number;
  width: number;
}

export function rhoWeights({ centre, width }: RhoSpread): number[] {
  const below = RHO_EDGES.map((edge) => normalCdf(edge, centre, width));
  // One household in a hundred may have any ρ.
  return RHOS.map((_, at) => 0.99 * (below[at + 1] - below[at]) + 0.01 / RHOS.length);
}

/** Half as many values of ρ, for what hardly depends on it. Without habit there is one. */
export function fewRhos(hasHabit: boolean, spread: RhoSpread): { rhos: number[]; weights: number[] } {
  if (!hasHabit) return { rhos: [0], weights: [1] };
  const [all, pairs] = [rhoWeights(spread), range(0, RHOS.length, 2)];
  return { rhos: pairs.map((at) => (RHOS[at] + RHOS[at + 1]) / 2), weights: pairs.map((at) => all[at] + all[at + 1]) };
}

export const meanRho = (spread: RhoSpread): number => sum(rhoWeights(spread), (weight, at) => weight * RHOS[at]);

/** Weights in proportion to prior times likelihood, and the logarithm of their sum. */
export function posterior(logLikelihoods: number[], prior: number[]): { weights: number[]; evidence: number } {
  const best = max(logLikelihoods) as number;
  const weights = logLikelihoods.map((value, at) => prior[at] * Math.exp(value - best));
  const total = sum(weights);
  return { weights: weights.map((weight) => weight / total), evidence: best + Math.log(total) };
}

/** The fleet's distribution of capacity by EM, from what each household's filter made of the last one. */
export function fitCapacity(found: Capacity[], last: Capacity): Capacity {
  const own = found.map(({ mean, variance }) => {
    const precision = Math.max(0, 1 / variance - 1 / last.variance);
    return { precision, pull: (mean - last.mean) / variance + precision * last.mean };
  });
  let fleet = last;
  for (let round = 0; round < 30; round++) {
    const now = fleet;
    const each = own.map(({ precision, pull }) => {
      const variance = 1 / (precision + 1 / now.variance);
      return { variance, mean: variance * (pull + now.mean / now.variance) };
    });
    const centre = Math.max(1e-3, mean(each, (one) => one.mean) as number);
    const variance = mean(each, (one) => one.variance + (one.mean - centre) ** 2) as number;
    fleet = { mean: centre, variance: Math.max(variance, (centre / 10) ** 2) };
  }
  return fleet;
}

/** The values that a household's cost may take: close together where the prices are, and a little beyond both ends. */
export function costNodes(sortedPrices: number[]): number[] {
  const quantiles = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1].map((part) => quantileSorted(sortedPrices, part) as number);
  const [least, most] = [quantiles[0], quantiles[6]];
  const knots = [...new Set([Math.min(0, least), ...quantiles, most + (most - least) / 5])];
  const count = 16;
  return range(count).map((node) => {
    const place = ((knots.length - 1) * node) / (count - 1);
    const at = Math.min(knots.length - 2, Math.floor(place));
    return knots[at] + (place - at) * (knots[at + 1] - knots[at]);
  });
}

/** The fleet's distribution over the cost nodes by EM. One more household, spread evenly, keeps every cost possible. */
export function fitCostWeights(byCost: number[][]): { weights: number[]; evidence: number } {
  const nodes = byCost[0].length;
  const likelihoods = byCost.map((own) => posterior(own, new Array(nodes).fill(1)).weights);
  let weights: number[] = new Array(nodes).fill(1 / nodes);
  for (let round = 0; round < 60; round++) {
    const counts = new Array(nodes).fill(1 / nodes);
    for (const own of likelihoods) {
      let total = 0;
      for (let node = 0; node < nodes; node++) total += own[node] * weights[node];
      for (let node = 0; node < nodes; node++) counts[node] += (own[node] * weights[node]) / total;
    }
    weights = counts.map((count) => count / (byCost.length + 1));
  }
  return { weights, evidence: sum(byCost, (own) => posterior(own, weights).evidence) };
}

/** The chance of responding at a price. `hesitation` is the scale of the logistic curve, in money per kWh. */
export const chanceAt = (price: number, cost: number, hesitation: number): number =>
  0.002 + 0.996 / (1 + Math.exp((cost - price) / hesitation));
