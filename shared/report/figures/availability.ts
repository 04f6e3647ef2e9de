import * as Plot from "@observablehq/plot";
import { max, mean } from "d3-array";
import { sameScenario } from "../../model/settings.ts";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { extremeEvents } from "../../paper/claims.ts";
import { recordPath } from "../../simulate/paths.ts";
import { WHEN_RESAMPLED } from "../../verdict/words/phrases.ts";
import type { View } from "../view.ts";
import {
  bandLegend,
  bandSentence,
  curveMarks,
  eventAxis,
  eventPoints,
  eventSteps,
  stepSentence,
  styleOf,
} from "./curves.ts";

const EXTREME = { label: "extreme events", colour: COLOURS.orange, shape: "area", opacity: 0.35 } satisfies LegendItem;

export function availabilityFigure(view: View): Figure {
  const { settings, lead, market, story } = view;
  const { periods, focusAlpha, resample } = settings;
  const focus = view.focus.filter((cell) => sameScenario(cell, lead.greedy));
  const [{ replications }] = focus;
  const isExtreme = extremeEvents(recordPath(market, settings).demand);
  const shaded = eventSteps(periods)
    .map(({ from, to }) => ({
      from: from - 0.5,
      to: to - 0.5,
      part: mean(isExtreme.slice(from, to), Number) as number,
    }))
    .filter(({ part }) => part > 0);

  const densest = max(shaded, ({ part }) => part) ?? 1;

  const name = `Availability at ${lead.name}, α = ${focusAlpha}`;
  const axes = { x: eventAxis(periods), y: { label: "Total availability (kWh)", nice: true } };
  const legend = focus.map(({ policy }) => styleOf(policy));
  const drawn = focus.toReversed();
  const inOrder: Chart = {
    ...axes,
    title: `${name}, in the record's order`,
    legend: [...legend, ...(shaded.length > 0 ? [EXTREME] : [])],
    marks: [
      Plot.rectX(shaded, {
        x1: "from",
        x2: "to",
        fill: EXTREME.colour,
        fillOpacity: { value: ({ part }) => (part / densest) * EXTREME.opacity, scale: null },
      }),
      drawn.map(({ policy }) => curveMarks(eventPoints(story.availability[policy]), styleOf(policy))),
    ],
  };
  const resampled: Chart = {
    ...axes,
    title: `${name}, ${WHEN_RESAMPLED[resample]}`,
    legend: [...legend, ...bandLegend(replications)],
    marks: drawn.map(({ policy, periods: { availability } }) =>
      curveMarks(eventPoints(availability.mean, availability.p10, availability.p90), styleOf(policy)),
    ),
  };
  return {
    id: "availability",
    title: "What the fleet can offer, event by event",
    caption:
      "Idle consumers drift away. A gap above greedy is availability that fairness has kept, and it is worth most in the " +
      `extreme events, the top tenth by required energy. Strict and slack often coincide. ${bandSentence(replications)}${stepSentence(periods)}`,
    charts: [inOrder, resampled],
  };
}
