import { sameScenario } from "../../model/settings.ts";
import type { Chart } from "../../page/chart.ts";
import { curveMarks, eventAxis, eventPoints, stepSentence, styleOf } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { amount, formatCount } from "../../text/numbers.ts";
import { shortened } from "../../text/words.ts";
import type { Grid } from "../../verdict/results.ts";
import { STORY_POLICY, type StoriedResults } from "../record-story.ts";

export function householdsFigure(
  { stories, fleet, settings, unit }: StoriedResults & { unit: string },
  { greedy, at }: Grid & { at: string },
): Figure | null {
  const story = stories.find((told) => sameScenario(told, greedy));
  if (!story) return null;
  const { periods, focusAlpha } = settings;
  const charts = story.households.map(
    ({ rank, availability }): Chart => ({
      title: `Cost ${amount(fleet.cost[rank])} ${unit}/kWh: household ${shortened(fleet.id[rank], 40)}`,
      legend: [styleOf("greedy"), { ...styleOf(STORY_POLICY), label: `${STORY_POLICY} (α = ${focusAlpha})${at}` }],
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
