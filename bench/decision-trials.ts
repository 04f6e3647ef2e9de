/** Studies whose right decision is known, for the benchmark and, at a smaller size, for the tests. */

import { max, mean, range } from "d3-array";
import { gainOver } from "../shared/model/rounding.ts";
import { cellsOf, type Settings } from "../shared/model/settings.ts";
import type { World, WorldParameter } from "../shared/model/types.ts";
import { replicationPath } from "../shared/simulate/paths.ts";
import { randomStream } from "../shared/simulate/random.ts";
import { withSimulator } from "../shared/simulate/simulator.ts";
import type { LoadedStudy } from "../shared/study/load.ts";
import { worldAt, worldsOf } from "../shared/study/worlds.ts";
import { MEASURES, type Samples, summarise } from "../shared/verdict/measures.ts";
import type { RunResults } from "../shared/verdict/results.ts";

/** Each cell's gain in each replication, greedy first. */
export type Gains = Float64Array[];

function simulatedGains({ settings, fleet, market }: LoadedStudy, worlds: World[], seed: number): Gains {
  const cells = cellsOf(settings);
  const profits = cells.map(() => new Float64Array(worlds.length));
  withSimulator({ fleet, record: market }, (simulator) => {
    for (const [replication, world] of worlds.entries()) {
      const path = replicationPath(market, { ...settings, seed }, replication);
      for (const [index, cell] of cells.entries())
        profits[index][replication] = simulator.run(path, cell, { world }).profit;
    }
  });
  return profits.map((own) => own.map((profit, replication) => gainOver(profits[0][replication], profit)));
}

/** As much of a run's results as a decision reads. */
export function resultsWith(study: LoadedStudy, gains: Gains, keys: Partial<Settings> = {}): RunResults {
  const settings = { ...study.settings, replications: gains[0].length, ...keys };
  const cells = cellsOf(settings).map((cell, index) => {
    const samples = Object.fromEntries(MEASURES.map((measure) => [measure, gains[index]])) as Samples;
    return { ...cell, samples, summary: summarise(samples) };
  });
  return { inputs: study.sources, settings, cells, worlds: worldsOf(settings) } as unknown as RunResults;
}

/** The parameter that the trials draw but never simulate, so that it has no effect. */
export const IDLE = "priceFactor";

export type Ranges = Partial<Record<WorldParameter, [number, number]>>;

export function uncertainResults(study: LoadedStudy, ranges: Ranges, replications: number, seed: number): RunResults {
  const keys = { uncertain: ranges, replications, seed };
  const worlds = worldsOf({ ...study.settings, ...keys }) ?? { values: {}, varying: [] };
  const simulated = range(replications).map((replication) => worldAt(worlds, replication));
  return resultsWith(study, simulatedGains(study, simulated, seed), {
    ...keys,
    uncertain: { ...ranges, [IDLE]: [0.5, 1.5] },
  });
}

export interface Truth {
  /** Each cell's mean gain. */
  gains: number[];
  valueOfKnowing: number;
  /** Each cell's, if it has one. */
  breakEven: (number | null)[];
}

/**
 * What a fine grid of fixed values of one parameter says, by plain means and no smoothing. The other parameters of
 * `ranges` are drawn afresh at each value.
 */
export function truthOnGrid(
  study: LoadedStudy,
  ranges: Ranges,
  parameter: WorldParameter,
  { steps, replications }: { steps: number; replications: number },
): Truth {
  const [low, high] = ranges[parameter] as [number, number];
  const values = range(steps).map((step) => low + ((high - low) * (step + 0.5)) / steps);
  const byValue = values.map((value, step) => {
    const fixed = uncertainResults(study, { ...ranges, [parameter]: [value, value] }, replications, -1 - step);
    return fixed.cells.map(({ summary }) => summary.gain.mean);
  });
  const gains = byValue[0].map((_, cell) => mean(byValue, (own) => own[cell]) as number);
  const breakEven = gains.map((_, cell) => {
    const step = byValue.findIndex((own) => own[cell] > 0 !== byValue[0][cell] > 0);
    if (step < 0) return null;
    const [before, after] = [byValue[step - 1][cell], byValue[step][cell]];
    return values[step - 1] + ((values[step] - values[step - 1]) * before) / (before - after);
  });
  return { gains, valueOfKnowing: (mean(byValue, (own) => max(own)) as number) - (max(gains) as number), breakEven };
}

/** Studies with the noise of real gains, in which no level truly gains: draws from a pool, less the pool's means. */
export function* resultsWithNoGain(study: LoadedStudy, pool: number, replications: number): Generator<RunResults> {
  const worlds = range(pool).map(() => ({}));
  const gains = simulatedGains(study, worlds, 1);
  const means = gains.map((own) => mean(own) as number);
  for (const random = randomStream("no gain"); ; ) {
    const drawn = range(replications).map(() => random.below(pool));
    yield resultsWith(
      study,
      gains.map((own, cell) => Float64Array.from(drawn, (replication) => own[replication] - means[cell])),
    );
  }
}
