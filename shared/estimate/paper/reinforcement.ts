import { bisectLeft, deviation, mean, quantileSorted, range, sum } from "d3-array";
import { reordered } from "../../model/merit-order.ts";
import { fitLine } from "./line.ts";
import type { Responses } from "./response.ts";

const WINDOW_HOURS = 168;
const BINS = 16;

/** Response against recent response, both in kWh, for all event hours or those of one quartile of price. */
export interface Reinforcement {
  group: "pooled" | "Q1" | "Q2" | "Q3" | "Q4";
  prices: [number, number];
  hours: number;
  slope: number;
  standardError: number;
  bins: { history: number; response: number; standardError: number }[];
}

interface Sample {
  history: Float64Array;
  response: Float64Array;
  price: Float64Array;
}

/** Over all households with event hours, kept or not. A group too small or too even for a slope is left out. */
export function reinforcementOf(households: Responses[]): Reinforcement[] {
  const all = adjusted(households);
  const [isUsualHistory, isUsualResponse] = [all.history, all.response].map((values) => {
    const [low, high] = quantiles(values, [0.01, 0.99]);
    return (row: number): boolean => values[row] >= low && values[row] <= high;
  });
  const sample = subset(all, (row) => isUsualHistory(row) && isUsualResponse(row));
  // Equal prices stay in one quartile, so with few price levels a quartile may be empty.
  const edges = quantiles(sample.price, [0.25, 0.5, 0.75]);
  const quartiles = (["Q1", "Q2", "Q3", "Q4"] as const).map((group, index) =>
    summarise(
      group,
      subset(sample, (row) => bisectLeft(edges, sample.price[row]) === index),
    ),
  );
  return [summarise("pooled", sample), ...quartiles].filter((group) => group !== undefined);
}

/** Each event hour's summed positive response over the event hours of the week before it. */
export function recentResponse({ hour, response }: Pick<Responses, "hour" | "response">): number[] {
  const before = [0];
  for (const [index, kwh] of response.entries()) before.push(before[index] + Math.max(0, kwh));
  return hour.map((now, index) => before[index] - before[bisectLeft(hour, now - WINDOW_HOURS)]);
}

/** Takes out each household's means and the fleet's response to temperature, keeping the overall means. */
function adjusted(households: Responses[]): Sample {
  const count = sum(households, ({ hour }) => hour.length);
  const joined = (valuesOf: (household: Responses) => number[]): Float64Array => {
    const all = new Float64Array(count);
    let row = 0;
    for (const household of households) {
      all.set(valuesOf(household), row);
      row += household.hour.length;
    }
    return all;
  };
  const centred = (values: number[]): number[] => {
    const centre = mean(values) ?? 0;
    return values.map((value) => value - centre || 0);
  };
  const temperature = joined((household) => centred(household.temperature));
  const [history, response] = [recentResponse, (household: Responses) => household.response].map((valuesOf) => {
    const level = sum(households, (household) => sum(valuesOf(household))) / count;
    const values = joined((household) => centred(valuesOf(household)));
    const perDegree = fitLine(temperature, values).slope || 0;
    return values.map((value, row) => level + value - perDegree * temperature[row]);
  });
  return { history, response, price: joined(({ price }) => price) };
}

function summarise(group: Reinforcement["group"], { history, response, price }: Sample): Reinforcement | undefined {
  const hours = history.length;
  const line = fitLine(history, response);
  if (hours < 2 * BINS || !Number.isFinite(line.standardError)) return undefined;
  const order = rowNumbers(hours).sort((a, b) => history[a] - history[b]);
  const bins = range(BINS).map((bin) => {
    const rows = order.subarray(Math.floor((bin * hours) / BINS), Math.floor(((bin + 1) * hours) / BINS));
    return {
      history: mean(rows, (row) => history[row]) as number,
      response: mean(rows, (row) => response[row]) as number,
      standardError: (deviation(rows, (row) => response[row]) as number) / Math.sqrt(rows.length),
    };
  });
  return { group, prices: quantiles(price, [0, 1]) as [number, number], hours, ...line, bins };
}

function subset({ history, response, price }: Sample, keep: (row: number) => boolean): Sample {
  // A typed array's own `filter` boxes every number, which takes hundreds of megabytes on a large panel.
  const rows = rowNumbers(price.length).filter(keep);
  return { history: reordered(history, rows), response: reordered(response, rows), price: reordered(price, rows) };
}

function rowNumbers(count: number): Uint32Array {
  return new Uint32Array(count).map((_, row) => row);
}

function quantiles(values: Float64Array, points: number[]): number[] {
  const sorted = values.toSorted();
  return points.map((point) => quantileSorted(sorted as unknown as number[], point) ?? Number.NaN);
}
