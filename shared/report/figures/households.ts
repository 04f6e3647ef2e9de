import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { STORY_POLICY } from "../../paper/record-story.ts";
import { amount, formatCount } from "../../text/numbers.ts";
import { shortened } from "../../text/words.ts";
import type { View } from "../view.ts";
import { curveMarks, eventAxis, eventPoints, stepSentence, styleOf } from "./curves.ts";

export function householdsFigure({ story, fleet, settings, lead, unit }: View): Figure {
  const { periods, focusAlpha } = settings;
  const charts = story.households.map(
    ({ rank, availability }): Chart => ({
      title: `Cost ${amount(fleet.cost[rank])} ${unit}/kWh: household ${shortened(fleet.id[rank], 40)}`,
      legend: [
        styleOf("greedy"),
        { ...styleOf(STORY_POLICY), label: `${STORY_POLICY} at α = ${focusAlpha}, ${lead.name}` },
      ],
      height: 180,
      x: eventAxis(periods),
      y: { label: "Availability (kWh)", domain: [0, fleet.capacity[rank]], nice: true },
      marks: [STORY_POLICY, "greedy"].map((policy) => curveMarks(eventPoints(availability[policy]), styleOf(policy))),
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
      `dear households keep under ${STORY_POLICY}, against what cheap ones give up.${stepSentence(periods)}`,
    charts,
  };
}
