/** The work that is done for a group of households at a time, on this thread or another. */

import { bisectLeft, groups, sum } from "d3-array";
import { type Capacity, candidateOf, type Dynamics, filter, PER_CUT } from "./filter.ts";
import { chanceAt, fewRhos, posterior, RHOS, type RhoSpread, rhoWeights } from "./priors.ts";
import type { Series } from "./series.ts";

/** What is known of the fleet so far. */
export interface Guess extends Dynamics {
  rho: RhoSpread;
  capacity: Capacity;
  /** Whether a state fades in the event hours that a household is left out of, as it does in the simulator. */
  fadesUncalled: boolean;
}

export interface Subject {
  series: Series;
  /** Of responding, in each call. */
  chance: Float64Array;
}

export interface HouseholdFit {
  /** The log-likelihood of its readings. */
  evidence: number;
  rho: number;
  capacity: Capacity;
  /** Of its capacity, in each call. */
  shares: Float32Array;
}

/** Dynamics and spreads of ρ to try, and the days before which the record is cut into blocks. */
export interface Grid {
  etas: number[];
  fatigues: number[];
  centres: number[];
  widths: number[];
  cutDays: number[];
}

/** A surface holds, for each point of a grid, the log-likelihood and its first two derivatives by the mean capacity. */
export const PER_POINT = 3;

/** The ρ to try, and the weights of each under some spreads. Without habit there is one. */
function rhoChoices(hasHabit: boolean, spreads: RhoSpread[]): { rhos: number[]; priors: number[][] } {
  return hasHabit ? { rhos: RHOS, priors: spreads.map(rhoWeights) } : { rhos: [0], priors: spreads.map(() => [1]) };
}

function households(subjects: Subject[], guess: Guess): HouseholdFit[] {
  const { rhos, priors } = rhoChoices(Number.isFinite(guess.eta), [guess.rho]);
  return subjects.map(({ series, chance }) => {
    const runs = rhos.map((rho) => {
      const [out, shares] = [new Float64Array(PER_CUT), new Float64Array(chance.length)];
      const candidate = candidateOf(series, rho, guess.fadesUncalled);
      filter(candidate, chance, guess, guess.capacity, [chance.length], out, shares);
      return { rho, logLikelihood: out[0], mean: out[1], variance: out[2], shares };
    });
    const byRho = runs.map(({ logLikelihood }) => logLikelihood);
    const { weights, evidence } = posterior(byRho, priors[0]);
    const expected = (value: (run: (typeof runs)[number]) => number): number =>
      sum(runs, (run, at) => weights[at] * value(run));
    const shares = new Float32Array(chance.length);
    for (const [at, run] of runs.entries())
      for (let t = 0; t < shares.length; t++) shares[t] += weights[at] * run.shares[t];
    const capacity = { mean: expected(({ mean }) => mean), variance: expected(({ variance }) => variance) };
    return { evidence, rho: expected(({ rho }) => rho), capacity, shares };
  });
}

/** Each household's log-likelihood at each cost. */
function costs(subjects: Subject[], task: { guess: Guess; nodes: number[]; hesitation: number }): number[][] {
  const { guess, nodes, hesitation } = task;
  const { rhos, weights } = fewRhos(Number.isFinite(guess.eta), guess.rho);
  const out = new Float64Array(PER_CUT);
  return subjects.map(({ series }) => {
    const candidates = rhos.map((rho) => candidateOf(series, rho, guess.fadesUncalled));
    const { price } = series;
    const chance = new Float64Array(price.length);
    return nodes.map((cost) => {
      for (let t = 0; t < chance.length; t++)
        chance[t] = price[t] === price[t - 1] ? chance[t - 1] : chanceAt(price[t], cost, hesitation);
      const byRho = candidates.map((candidate) => {
        filter(candidate, chance, guess, guess.capacity, [chance.length], out);
        return out[0];
      });
      return posterior(byRho, weights).evidence;
    });
  });
}

/** The group's surface up to the end of each block, one after another. η varies slowest, and the width of ρ fastest. */
function surfaces(subjects: Subject[], { guess, grid }: { guess: Guess; grid: Grid }): Float64Array {
  const spreads = grid.centres.flatMap((centre) => grid.widths.map((width) => ({ centre, width })));
  const { rhos, priors } = rhoChoices(Number.isFinite(grid.etas[0]), spreads);
  const dynamics = grid.etas.flatMap((eta) => grid.fatigues.map((fatigue) => ({ eta, fatigue })));
  const size = dynamics.length * priors.length * PER_POINT;
  const totals = new Float64Array(grid.cutDays.length * size);
  const outs = rhos.map(() => new Float64Array(PER_CUT * grid.cutDays.length));
  const [weight, mean, variance] = [0, 1, 2].map(() => new Float64Array(rhos.length));
  const prior = guess.capacity;
  for (const { series, chance } of subjects) {
    const cuts = grid.cutDays.map((day) => bisectLeft(series.day, day));
    const candidates = rhos.map((rho) => candidateOf(series, rho, guess.fadesUncalled));
    for (let point = 0; point < dynamics.length; point++) {
      for (let k = 0; k < rhos.length; k++) filter(candidates[k], chance, dynamics[point], prior, cuts, outs[k]);
      for (let cut = 0; cut < cuts.length; cut++) {
        let best = Number.NEGATIVE_INFINITY;
        for (let k = 0; k < rhos.length; k++) best = Math.max(best, outs[k][PER_CUT * cut]);
        for (let k = 0; k < rhos.length; k++) {
          weight[k] = Math.exp(outs[k][PER_CUT * cut] - best);
          mean[k] = outs[k][PER_CUT * cut + 1];
          variance[k] = outs[k][PER_CUT * cut + 2];
        }
        for (let spread = 0; spread < priors.length; spread++) {
          const weights = priors[spread];
          let total = 0;
          let means = 0;
          let variances = 0;
          for (let k = 0; k < rhos.length; k++) {
            const part = weights[k] * weight[k];
            total += part;
            means += part * mean[k];
            variances += part * variance[k];
          }
          const at = cut * size + (point * priors.length + spread) * PER_POINT;
          totals[at] += best + Math.log(total);
          totals[at + 1] += (means / total - prior.mean) / prior.variance;
          totals[at + 2] += (1 - variances / total / prior.variance) / prior.variance;
        }
      }
    }
  }
  return totals;
}

export const JOBS = { households, costs, surfaces };

type Jobs = typeof JOBS;

export interface Job<Name extends keyof Jobs = keyof Jobs> {
  name: Name;
  subjects: Subject[];
  task: Parameters<Jobs[Name]>[1];
}

/** Does a job, here or elsewhere. */
export type Runner = <Name extends keyof Jobs>(job: Job<Name>) => Promise<ReturnType<Jobs[Name]>>;

export const runHere: Runner = async ({ name, subjects, task }) => JOBS[name](subjects, task as never) as never;

/** Also what resampling takes as its units, and threads as their shares, however many threads there are. */
export const GROUPS = 40;

/** Does a job for all subjects, and gives the results of its groups in order. */
export function inGroups<Name extends keyof Jobs>(run: Runner, job: Job<Name>): Promise<ReturnType<Jobs[Name]>[]> {
  const parts = groups(job.subjects, (_, at) => Math.floor((at * GROUPS) / job.subjects.length));
  return Promise.all(parts.map(([, subjects]) => run({ ...job, subjects })));
}

export const hoursOf = ({ chance }: Subject): number => chance.length;
