import * as Plot from "@observablehq/plot";
import { extent, mean } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import { curveMarks, eventAxis, eventSteps, stepSentence, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { histogram } from "../../page/histogram.ts";
import { COLOURS } from "../../page/palette.ts";
import { counted } from "../../text/numbers.ts";
import type { View } from "../view.ts";

/** Where events are averaged, the band keeps their spikes in view. */
function byEvent(values: Float64Array, title: string, label: string, limit: { label: string; value: number }): Chart {
  const points = eventSteps(values.length).map(({ from, to, x }) => {
    const step = values.subarray(from, to);
    const [low, high] = extent(step);
    return { x, y: mean(step) as number, low, high };
  });
  const series = { label: title.toLowerCase(), colour: COLOURS.blue };
  const rule = { label: limit.label, colour: COLOURS.vermilion, dash: "6 3" };
  const band = { label: "least to most", colour: COLOURS.blue, shape: "area", opacity: 0.2 } as const;
  return {
    title,
    legend: [series, rule, ...(points.length < values.length ? [band] : [])],
    height: 190,
    x: eventAxis(values.length),
    y: { label, nice: true },
    marks: [
      zeroLine(),
      curveMarks(points, series),
      Plot.ruleY([limit.value], { stroke: rule.colour, strokeDasharray: rule.dash, strokeWidth: 1.3 }),
    ],
  };
}

export function inputsFigure({ fleet, market, unit }: View): Figure {
  const counting = "Consumers";
  const dearest = { label: "highest cost", value: fleet.cost[fleet.cost.length - 1] };
  const capacity = { label: "fleet's capacity", value: fleet.capacity.reduce((total, own) => total + own) };
  return {
    id: "inputs",
    title: "The inputs",
    caption:
      `${counted(market.price.length, "event")} and ${counted(fleet.id.length, "consumer")}. Fairness has most to earn when ` +
      "high prices come with required energy near the fleet's capacity and ρ is high, and it costs most when costs " +
      `are far apart. The paper assumes that the price stays above the highest cost.${stepSentence(market.price.length)}`,
    charts: [
      byEvent(market.price, "Price", `Price (${unit}/kWh)`, dearest),
      byEvent(market.demand, "Required energy", "Required energy (kWh)", capacity),
      histogram(fleet.cost, { title: "Cost", label: `Cost (${unit}/kWh)`, counting }),
      histogram(fleet.capacity, { title: "Capacity", label: "Capacity (kWh per event)", counting }),
      histogram(fleet.rho, { title: "Engagement weight", label: "ρ before scaling (0 to 1)", counting }),
    ],
  };
}
