import type * as Plot from "@observablehq/plot";
import { range, sort, sum } from "d3-array";
import { byCostGroup } from "../model/merit-order.ts";
import type { Chart } from "../page/chart.ts";
import {
  bandLegend,
  costGroupAxis,
  costGroupBars,
  curveMarks,
  eventAxis,
  eventPoints,
  type Point,
  styleOf,
} from "../page/curves.ts";
import type { LegendItem } from "../page/legend.ts";
import { BENCHMARK, FAIR_POLICIES } from "../policies/list.ts";
import { extremeShading } from "../report/figures/availability.ts";
import { groupChart } from "../report/figures/groups.ts";
import { frontChart, GINI_OF_SHARES } from "../report/figures/pareto.ts";
import { percentTicks } from "../report/figures/shares.ts";
import { counted } from "../text/numbers.ts";
import type { Band } from "../verdict/bands.ts";
import { groupSharesIn, groupTotals } from "../verdict/groups.ts";
import { levelName } from "../verdict/words/phrases.ts";
import type { Knobs, Sandbox } from "./sandbox.ts";
import type { Pair } from "./seasons.ts";
import type { Resampled } from "./survey.ts";

const SIDES = ["greedy", "chosen"] as const;

export const WAITING: Chart = {
  title: "Simulating…",
  x: { label: "", domain: [0, 1], ticks: [] },
  y: { label: "", domain: [0, 1], ticks: [] },
  marks: [],
};

const stylesOf = (knobs: Knobs): Pair<LegendItem> => ({
  greedy: styleOf(BENCHMARK),
  chosen: { ...styleOf(knobs.policy), label: levelName(knobs) },
});

function front(
  { unit }: Sandbox,
  knobs: Knobs,
  title: string,
  curves: Point[][],
  { greedy, chosen }: Pair<Point>,
): Chart {
  return frontChart({
    title,
    labels: { x: GINI_OF_SHARES, y: `Gain over greedy (${unit})` },
    greedy,
    curves: FAIR_POLICIES.map((policy, place) => ({ style: styleOf(policy), points: curves[place] ?? [] })),
    marked: { ...chosen, label: levelName(knobs) },
  });
}

function availability(
  knobs: Knobs,
  title: string,
  periods: number,
  points: Pair<Point[]>,
  under?: { mark?: Plot.Markish; legend: LegendItem[] },
): Chart {
  const styles = stylesOf(knobs);
  return {
    title,
    legend: [styles.greedy, styles.chosen, ...(under?.legend ?? [])],
    x: eventAxis(periods),
    y: { label: "Total availability (kWh)", nice: true },
    marks: [under?.mark, curveMarks(points.chosen, styles.chosen), curveMarks(points.greedy, styles.greedy)],
  };
}

const each = <From, To>(pair: Pair<From>, make: (side: From) => To): Pair<To> => ({
  greedy: make(pair.greedy),
  chosen: make(pair.chosen),
});

function byCost(knobs: Knobs, title: string, label: string, heights: Pair<number[]>): Chart {
  const styles = stylesOf(knobs);
  return {
    title,
    legend: SIDES.map((side) => ({ ...styles[side], shape: "area" })),
    x: costGroupAxis(heights.greedy.length),
    y: { label, tickFormat: percentTicks, nice: true },
    marks: [costGroupBars(SIDES.map((side) => ({ heights: heights[side], colour: styles[side].colour })))],
  };
}

export function recordFront(sandbox: Sandbox, knobs: Knobs, pair: Pair, curves: Point[][]): Chart {
  const points = each(pair, ({ shareGini, gain }) => ({ x: shareGini, y: gain }));
  return front(sandbox, knobs, "Gain in the record's order", curves, points);
}

export function recordAvailability(knobs: Knobs, pair: Pair, demand: Float64Array): Chart {
  const points = each(pair, (season) => eventPoints(season.availability));
  return availability(knobs, "Availability in the record's order", demand.length, points, extremeShading(demand));
}

/** Who is called, and who is paid. */
export function whoCharts(
  { fleet: { cost, capacity }, grouping, sampling }: Sandbox,
  knobs: Knobs,
  pair: Pair,
): Chart[] {
  const byDecile = (values: Float64Array): number[] => byCostGroup(values).map((group) => sum(group));
  const most = byDecile(capacity).map((total) => total * sampling.periods);
  const used = each(pair, ({ consumerEnergy }) =>
    byDecile(consumerEnergy).map((energy, group) => energy / most[group]),
  );
  const dispatch = byCost(knobs, "Dispatch by cost", "Part of capacity called in a mean event", used);
  if (!grouping) {
    const paid = each(pair, ({ consumerEnergy, payments }) =>
      byDecile(consumerEnergy.map((energy, rank) => (payments === 0 ? 0 : (energy * cost[rank]) / payments))),
    );
    return [dispatch, byCost(knobs, "Payments by cost", "Part of all payments", paid)];
  }
  const sharesOf = groupSharesIn(grouping, capacity);
  const { greedy, chosen } = each(pair, ({ consumerEnergy }) =>
    sharesOf(groupTotals(grouping, consumerEnergy), groupTotals(grouping, consumerEnergy, cost)),
  );
  const largestFirst = sort(range(greedy.length), (place) => -greedy[place].capacity);
  return [
    dispatch,
    groupChart("Payments by group", largestFirst, greedy, { groups: chosen, style: stylesOf(knobs).chosen }),
  ];
}

export function resampledFront(sandbox: Sandbox, knobs: Knobs, resampled: Resampled): Chart {
  const points = each(resampled, ({ shareGini, gain }) => ({
    x: shareGini.mean,
    y: gain.mean,
    low: gain.p10,
    high: gain.p90,
  }));
  const title = `Mean gain over ${counted(resampled.done.curves, "replication")}`;
  return front(sandbox, knobs, title, resampled.curves, points);
}

export function resampledAvailability({ sampling }: Sandbox, knobs: Knobs, resampled: Resampled): Chart {
  const points = each(resampled, (bands) => {
    const series = (part: keyof Band): number[] => bands.availability.map((band) => band[part]);
    return eventPoints(series("mean"), series("p10"), series("p90"));
  });
  const { bands } = resampled.done;
  const title = `Availability over ${counted(bands, "replication")}`;
  return availability(knobs, title, sampling.periods, points, { legend: bandLegend(bands) });
}
