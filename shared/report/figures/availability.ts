import * as Plot from "@observablehq/plot";
import { max, mean } from "d3-array";
import { sameScenario } from "../../model/settings.ts";
import type { Chart } from "../../page/chart.ts";
import {
  bandLegend,
  bandSentence,
  curveMarks,
  eventAxis,
  eventPoints,
  eventSteps,
  stepSentence,
} from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { extremeEvents } from "../../paper/claims.ts";
import { recordPath } from "../../simulate/paths.ts";
import { listed } from "../../text/words.ts";
import type { ScenarioView, View } from "../view.ts";

const EXTREME = { label: "extreme events", colour: COLOURS.grey, shape: "area", opacity: 0.25 } satisfies LegendItem;

/** Shades the steps that hold extreme events, the more the deeper. */
export function extremeShading(demand: Float64Array): { mark: Plot.Markish; legend: LegendItem[] } {
  const isExtreme = extremeEvents(demand);
  const shaded = eventSteps(demand.length)
    .map(({ from, to }) => ({
      from: from - 0.5,
      to: to - 0.5,
      part: mean(isExtreme.slice(from, to), Number) as number,
    }))
    .filter(({ part }) => part > 0);
  const densest = max(shaded, ({ part }) => part) ?? 1;
  return {
    mark: Plot.rectX(shaded, {
      x1: "from",
      x2: "to",
      fill: EXTREME.colour,
      fillOpacity: { value: ({ part }) => (part / densest) * EXTREME.opacity, scale: null },
    }),
    legend: shaded.length > 0 ? [EXTREME] : [],
  };
}

export function availabilityFigure(view: View, { focus, greedy, at }: ScenarioView): Figure {
  const { settings, market, stories, style, when, decision } = view;
  const { periods, focusAlpha } = settings;
  const [{ replications }] = focus;
  // Runs of format 1 have the record only in their stories.
  const story = stories.find((told) => sameScenario(told, greedy));
  const extremes = extremeShading(recordPath(market, settings).demand);

  const name = `Availability (α = ${focusAlpha})${at}`;
  const axes = { x: eventAxis(periods), y: { label: "Total availability (kWh)", nice: true } };
  const legend = focus.map(({ policy }) => style(policy));
  // More bands would hide the lines.
  const banded = [greedy.policy, ...(decision.contender ? [decision.contender.policy] : [])];
  const drawn = focus.toReversed();
  const inOrder: Chart = {
    ...axes,
    title: `${name}, ${when.inOrder}`,
    legend: [...legend, ...extremes.legend],
    marks: [
      extremes.mark,
      drawn.map(({ policy, record }) =>
        curveMarks(eventPoints(record ?? story?.availability[policy] ?? []), style(policy)),
      ),
    ],
  };
  const resampled: Chart = {
    ...axes,
    title: `${name}, ${when.resampled}`,
    legend: [...legend, ...bandLegend(replications)],
    marks: drawn.map(({ policy, periods: { availability } }) => {
      const band = banded.includes(policy) ? [availability.p10, availability.p90] : [];
      return curveMarks(eventPoints(availability.mean, ...band), style(policy));
    }),
  };
  const some = replications > 1 && focus.length > banded.length ? ` Only ${listed(banded)} have bands.` : "";
  return {
    id: "availability",
    title: "What the fleet can offer, event by event",
    caption:
      "A gap above greedy is availability that a policy has kept, and it is worth most in the extreme events, the top " +
      `tenth by required energy. Policies may coincide. ${bandSentence(replications)}${some}${stepSentence(periods)}`,
    charts: [inOrder, resampled],
  };
}
