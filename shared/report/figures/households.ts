import { formatCount } from "../../format.ts";
import { amount } from "../numbers.ts";
import type { Chart } from "../page/chart.ts";
import type { Figure } from "../page/figure.ts";
import { shortened } from "../text.ts";
import type { View } from "../view.ts";
import { curveMarks, eventAxis, eventPoints, STYLE, stepSentence } from "./curves.ts";

export function householdsFigure({ story, fleet, settings, lead, unit }: View): Figure {
  const { periods, focusAlpha } = settings;
  const charts = story.households.map(
    ({ rank, availability }): Chart => ({
      title: `Cost ${amount(fleet.cost[rank])} ${unit}/kWh: household ${shortened(fleet.id[rank], 40)}`,
      legend: [STYLE.greedy, { ...STYLE.slack, label: `slack at α = ${focusAlpha}, ${lead.name}` }],
      height: 180,
      x: eventAxis(periods),
      y: { label: "Availability (kWh)", domain: [0, fleet.capacity[rank]], nice: true },
      marks: (["slack", "greedy"] as const).map((policy) =>
        curveMarks(eventPoints(availability[policy]), STYLE[policy]),
      ),
    }),
  );
  const chosen =
    fleet.id.length > charts.length
      ? `The cheapest of the ${formatCount(fleet.id.length)} households, the dearest and two evenly between`
      : "Every household, cheapest first";
  return {
    id: "households",
    title: "Single households",
    caption:
      `${chosen}, in the record's order. A household that is left idle loses availability. Look for what ` +
      `dear households keep under slack, against what cheap ones give up.${stepSentence(periods)}`,
    charts,
  };
}
