import { deviation, max, maxIndex, sum } from "d3-array";
import { type Guess, hoursOf, inGroups, type Runner, type Subject } from "./jobs.ts";
import { chanceAt, costNodes, fitCostWeights, posterior } from "./priors.ts";
import type { Series } from "./series.ts";
import { thinned } from "./trial.ts";

/** Called hours on which hesitation is chosen. */
const BUDGET = 3500;

/** How the chance of a response rises with price: a logistic curve around a cost, and the weights of some costs. */
export interface Pricing {
  hesitation: number;
  nodes: number[];
  weights: number[];
}

export function sortedPrices(all: Series[]): number[] {
  return thinned(all, 20_000, ({ step }) => step.length)
    .flatMap(({ price }) => [...price])
    .sort((a, b) => a - b);
}

async function byCost(subjects: Subject[], guess: Guess, pricing: Pricing, run: Runner): Promise<number[][]> {
  const task = { guess, nodes: pricing.nodes, hesitation: pricing.hesitation };
  return (await inGroups(run, { name: "costs", subjects, task })).flat();
}

/** A start for the search: any cost, and a hesitation of an eighth of the range in which most prices lie. */
export function firstPricing(all: Series[]): Pricing {
  const nodes = costNodes(sortedPrices(all));
  return { nodes, hesitation: (nodes[11] - nodes[3]) / 8, weights: nodes.map(() => 1 / nodes.length) };
}

/** The best of the last hesitation times each of `factors`. */
export async function withBestHesitation(
  subjects: Subject[],
  guess: Guess,
  last: Pricing,
  factors: number[],
  run: Runner,
): Promise<Pricing> {
  const few = thinned(subjects, BUDGET, hoursOf);
  const tried = factors.map((factor) => ({ ...last, hesitation: factor * last.hesitation }));
  const likelihoods = await Promise.all(tried.map((pricing) => byCost(few, guess, pricing, run)));
  return tried[maxIndex(likelihoods, (each) => fitCostWeights(each).evidence)];
}

/**
 * Whether states fade while others are called. Where each household has event days of its own they may not, and that is
 * taken to be so if it fits better by three standard errors.
 */
export async function fadesUncalled(
  subjects: Subject[],
  guess: Guess,
  pricing: Pricing,
  run: Runner,
): Promise<boolean> {
  if (subjects.every(({ series }) => series.skipped.every((hours) => hours === 0))) return true;
  const few = thinned(subjects, BUDGET, hoursOf);
  const evidence = async (fades: boolean): Promise<number[]> => {
    const tries = [3, 12].map((eta) => byCost(few, { ...guess, eta, fadesUncalled: fades }, pricing, run));
    const each = (await Promise.all(tries)).map((all) => all.map((own) => posterior(own, pricing.weights).evidence));
    return each[maxIndex(each, (values) => sum(values))];
  };
  const [fading, still] = [await evidence(true), await evidence(false)];
  const gains = still.map((value, at) => value - fading[at]);
  return sum(gains) < Math.max(10, 3 * (deviation(gains) ?? 0) * Math.sqrt(gains.length));
}

/** Gives each household its chance of responding in each call, over the costs that it may have. */
export async function setChances(
  subjects: Subject[],
  guess: Guess,
  last: Pricing,
  run: Runner,
): Promise<{ costs: number[]; pricing: Pricing }> {
  const likelihoods = await byCost(subjects, guess, last, run);
  const pricing = { ...last, weights: fitCostWeights(likelihoods).weights };
  const costs = subjects.map((subject, at) => {
    const { weights } = posterior(likelihoods[at], pricing.weights);
    subject.chance = chancesOf(subject.series, { ...pricing, weights });
    return medianOf(pricing.nodes, weights);
  });
  return { costs, pricing };
}

/** A household that seldom responded may have any high cost, which would carry a mean away. */
function medianOf(nodes: number[], weights: number[]): number {
  let [at, below] = [0, 0];
  while (below + weights[at] < 0.5) below += weights[at++];
  const edge = (side: number): number => (nodes[at] + (nodes[at + side] ?? nodes[at])) / 2;
  return edge(-1) + ((edge(1) - edge(-1)) * (0.5 - below)) / weights[at];
}

export function chancesOf({ price }: Series, { nodes, weights, hesitation }: Pricing): Float64Array {
  const known = new Map<number, number>();
  const least = (max(weights) as number) / 10_000;
  const chanceOf = (value: number): number =>
    sum(weights, (weight, at) => (weight > least ? weight * chanceAt(value, nodes[at], hesitation) : 0));
  return price.map((value) => {
    if (!known.has(value)) known.set(value, chanceOf(value));
    return known.get(value) as number;
  });
}
