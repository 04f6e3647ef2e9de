/** How near the `model` method comes to a known truth. */

import { mean, median, range, sum } from "d3-array";
import { correlation } from "../data/synthetic.ts";
import { type Estimate, estimateModel } from "../shared/estimate/model/estimate.ts";
import type { Finding } from "../shared/estimate/model/findings.ts";
import type { Trial } from "../shared/estimate/model/trial.ts";
import { paperFleet } from "../shared/estimate/paper/fleet.ts";
import { isWeekend } from "../shared/series/times.ts";
import { type Design, type Readings, type Truth, withEvents } from "./recovery-trials.ts";

/** Cost and capacity are medians of estimate over truth. `rho` is a correlation. */
export type Recovery = Record<"cost" | "capacity" | "rho" | "eta", number | undefined>;

export interface Score extends Recovery {
  findings: Record<"response" | "habit" | "fatigue", Finding["status"]>;
  /** Of the true total. */
  totalCapacity?: number;
  fatigue?: number;
  /** Whether each interval that was given holds the truth. */
  holds: Record<"eta" | "meanRho" | "capacity" | "fatigue", boolean | undefined>;
}

function recoveryOf(
  households: { outcome: string; cost?: number; capacity?: number; rho?: number }[],
  truths: Truth[],
  eta?: number,
): Recovery {
  const kept = range(truths.length).filter((at) => households[at].outcome === "kept");
  const ratio = (name: "cost" | "capacity"): number | undefined =>
    median(kept, (at) => (households[at][name] as number) / truths[at][name]);
  const [found, truth] = [households, truths].map((all) => Float64Array.from(kept, (at) => all[at].rho as number));
  return {
    cost: ratio("cost"),
    capacity: ratio("capacity"),
    rho: kept.length > 1 ? correlation(found, truth) : undefined,
    eta,
  };
}

export async function score(readings: Readings, design: Design, seed: string): Promise<Score> {
  const { trial, truths } = withEvents(readings, design, seed);
  const { findings, fitted, households } = await estimateModel(trial);
  const total = sum(truths, ({ capacity }) => capacity);
  const holds = (estimate: Estimate | undefined, truth = Number.NaN): boolean | undefined =>
    estimate && estimate.interval[0] <= truth && truth <= estimate.interval[1];
  return {
    ...recoveryOf(households, truths, fitted?.eta?.value),
    findings: { response: findings.response.status, habit: findings.habit.status, fatigue: findings.fatigue.status },
    totalCapacity: fitted && fitted.capacity.value / total,
    fatigue: fitted?.fatigue?.value,
    holds: {
      eta: holds(fitted?.eta, design.eta),
      meanRho: holds(
        fitted?.meanRho,
        mean(truths, ({ rho }) => rho),
      ),
      capacity: holds(fitted?.capacity, total),
      fatigue: holds(fitted?.fatigue, design.fatigue ?? 0),
    },
  };
}

export async function scores(
  draws: number,
  readingsOf: (seed: string) => Readings,
  design: Design,
  name: string,
): Promise<Score[]> {
  const all: Score[] = [];
  for (const seed of range(draws).map((draw) => `${name}/${draw}`))
    all.push(await score(readingsOf(seed), design, seed));
  return all;
}

/** The same of the paper's estimators. */
export function paperRecovery(readings: Readings, design: Design, seed: string): Recovery {
  const { trial, truths } = withEvents(readings, design, seed);
  const { households, eta } = paperFleet(withPrices(trial), isWeekend);
  return recoveryOf(households, truths, eta);
}

function withPrices({ days, households }: Trial): Parameters<typeof paperFleet>[0] {
  return households.map(({ id, load, calls }) => {
    const [price, temperature] = [0, 1].map(() => new Float64Array(load.length).fill(Number.NaN));
    for (const [t, at] of calls.at.entries()) price[at] = calls.price[t];
    const isEventDay = days.map((_, day) => price.subarray(24 * day, 24 * day + 24).some(Number.isFinite));
    return {
      id,
      hours: { days, isEventDay, consumption: new Float64Array(load), price, temperature, incompleteHours: 0 },
    };
  });
}
