/** A look-alike of the Norway study, drawn from summary figures of its inputs. `data/README.md` lists them. */

import { rank } from "d3-array";
import type { Fleet, Market } from "../shared/model/types.ts";
import { type Random, randomStream } from "../shared/simulate/random.ts";

const LEVELS = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1];
const RHO = [0.04, 0.28, 0.45, 0.57, 0.7, 0.91, 0.99];
const PRICE = [16.3, 19.9, 26.8, 32.9, 41, 85.3, 125];
// The level 30/225 is added so that the last 30 events lie near 200 kWh.
const DEMAND_LEVELS = [0, 0.05, 29 / 224, 30 / 224, 0.25, 0.5, 0.75, 0.95, 1];
const DEMAND = [120, 204, 250, 600, 782, 949, 1116, 1292, 1477];
const COST = { shape: 3.2, scale: 2, below: PRICE[0] };
const CAPACITY = { mean: 4.95, sigma: 0.46 };
const EVENTS = 225;
const QUIET_EVENTS = 30;
const TARGETS = { priceLag: 0.76, demandLag: 0.92, together: 0.58 };

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

function interpolate(levels: number[], values: number[], level: number): number {
  const upper = Math.max(
    1,
    levels.findIndex((other) => other >= level),
  );
  const part = (level - levels[upper - 1]) / (levels[upper] - levels[upper - 1]);
  return values[upper - 1] + part * (values[upper] - values[upper - 1]);
}

/** Gamma, by Wilson and Hilferty's cube of a normal draw, redrawn until it is below every price. */
function drawCost(random: Random): number {
  const spread = 1 / (9 * COST.shape);
  const cost = COST.shape * COST.scale * (1 - spread + random.normal() * Math.sqrt(spread)) ** 3;
  return cost > 0.01 && cost < COST.below - 0.01 ? cost : drawCost(random);
}

export function syntheticFleet(count: number): Fleet {
  const random = randomStream("synthetic fleet", 1);
  const column = (draw: () => number): Float64Array => Float64Array.from({ length: count }, draw);
  const capacity = column(() => Math.exp(CAPACITY.sigma * random.normal()));
  const scale = (CAPACITY.mean * count) / capacity.reduce((sum, value) => sum + value);
  return {
    id: Array.from({ length: count }, (_, i) => `synthetic-${String(i + 1).padStart(String(count).length, "0")}`),
    cost: column(() => rounded(drawCost(random), 2 + String(count).length)),
    capacity: capacity.map((value) => rounded(value * scale, 3)),
    rho: column(() => rounded(interpolate(LEVELS, RHO, random.uniform()), 4)),
  };
}

export function correlation(a: Float64Array, b: Float64Array): number {
  const centred = (values: Float64Array): Float64Array => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  };
  const dot = (x: Float64Array, y: Float64Array): number => x.reduce((sum, value, i) => sum + value * y[i], 0);
  const [x, y] = [centred(a), centred(b)];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

function drawMarket(random: Random): Market {
  const wander = (memory: number): Float64Array => {
    let value = random.normal();
    return Float64Array.from({ length: EVENTS }, () => {
      value = memory * value + Math.sqrt(1 - memory * memory) * random.normal();
      return value;
    });
  };
  const withQuantiles = (series: Float64Array, levels: number[], values: number[]): Float64Array =>
    rank(series).map((place) => rounded(interpolate(levels, values, place / (EVENTS - 1)), 2));

  const load = wander(0.85).map((value, event) => (event < EVENTS - QUIET_EVENTS ? value : value / 4 - 4));
  const price = wander(0.7).map((own, event) => own + Math.max(load[event], -1.5));
  return { price: withQuantiles(price, LEVELS, PRICE), demand: withQuantiles(load, DEMAND_LEVELS, DEMAND) };
}

/** Two wandering series given the record's quantiles, redrawn until their correlations are the record's too. */
export function syntheticMarket(): Market {
  const random = randomStream("synthetic market", 1);
  const lagged = (values: Float64Array): number => correlation(values.subarray(1), values.subarray(0, -1));
  for (;;) {
    const { price, demand } = drawMarket(random);
    const misses = [
      lagged(price) - TARGETS.priceLag,
      lagged(demand) - TARGETS.demandLag,
      correlation(price, demand) - TARGETS.together,
    ];
    if (misses.every((miss) => Math.abs(miss) < 0.01)) return { price, demand };
  }
}
