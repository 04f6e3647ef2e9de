import { MEASURES, summarise } from "../../shared/verdict/measures.ts";

export const GREEDY_PROFIT = 10_000;

/** `count` values with exactly this mean, alternately `spread` above and below it. */
export const around = (mean, spread, count = 20) =>
  Array.from({ length: count }, (_, path) => mean + (path % 2 ? spread : -spread));

function cell(count, scenario, { policy = "slack", alpha, gains, recordGain = gains[0], groups = [], ...measures }) {
  const same = {
    ...Object.fromEntries(MEASURES.map((name) => [name, 0])),
    gini: 0.3,
    scarceEvents: 3,
    realisedAlpha: alpha,
    ...measures,
  };
  const samples = Object.fromEntries(MEASURES.map((name) => [name, new Float64Array(count).fill(same[name])]));
  samples.gain = Float64Array.from(gains);
  samples.profit = samples.gain.map((gain) => scenario.greedyProfit + gain);
  const record = { ...same, gain: recordGain, profit: scenario.greedyProfit + recordGain };
  const { rhoScale, eta } = scenario;
  return { policy, alpha, lambda: Infinity, rhoScale, eta, samples, summary: summarise(samples), record, groups };
}

/** As much of a run's results as a verdict reads. A scenario's `levels` give each fair cell's gains by replication. */
export function madeUpResults(scenarios, { oracle = [], synthetic = false, worlds, ...settings } = {}) {
  const replications = scenarios[0].levels[0]?.gains.length ?? 20;
  const cells = scenarios.flatMap(({ levels, greedy, ...given }) => {
    const scenario = { rhoScale: 1, eta: 6, greedyProfit: GREEDY_PROFIT, ...given };
    const benchmark = { policy: "greedy", alpha: 0, gains: around(0, 0, replications), gini: 0.4, ...greedy };
    return [benchmark, ...levels].map((level) => cell(replications, scenario, level));
  });
  return {
    id: "0123456789ab",
    inputs: { fleet: { synthetic }, market: { synthetic: false } },
    settings: { replications, periods: 50, resample: "bootstrap", ...settings },
    cells,
    oracle,
    worlds,
  };
}
