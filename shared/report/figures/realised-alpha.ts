import * as Plot from "@observablehq/plot";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { policyNamed } from "../../policies/list.ts";
import { capitalised, listed } from "../../text/words.ts";
import type { ScenarioView, View } from "../view.ts";
import { levelChart } from "./levels.ts";

const PROMISE = { label: "as declared", colour: COLOURS.grey };

function captionOf({ settings: { policies, lambda } }: View): string {
  const bounding = policies.map(policyNamed).filter(({ boundsSpread }) => boundsSpread);
  const others = policies.filter((policy) => !policyNamed(policy).boundsSpread);
  const price = Number.isFinite(lambda) && bounding.some(({ curtails }) => !curtails);
  return [
    "Below the diagonal, fairness is declared and not delivered.",
    ...bounding.map(({ name, summary }) => `${capitalised(name)} ${summary}.`),
    price && `A wider spread is also taken where it earns more than λ = ${lambda}.`,
    others.length > 0 && `For ${listed(others)}, α is no promise about the spread within an event.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function realisedAlphaFigure(view: View, scenario: ScenarioView): Figure | null {
  if (scenario.levels.length === 0) return null;
  const named = { id: "realised-alpha", title: "Declared against realised fairness" };
  if (!scenario.levels.some(({ summary }) => summary.realisedAlpha)) {
    const caption =
      "Greedy already gives every consumer an equal share in every event, so there is no spread for α to remove.";
    return { ...named, caption, charts: [] };
  }
  const chart = levelChart(view, scenario, {
    title: `Realised α${scenario.at}`,
    y: { label: "Realised α (part of greedy's spread removed)" },
    of: ({ summary }) => summary.realisedAlpha,
    marks: [Plot.line([0, 1], { x: Plot.identity, y: Plot.identity, stroke: PROMISE.colour, strokeWidth: 1 })],
    legend: [PROMISE],
  });
  return { ...named, caption: captionOf(view), charts: [{ ...chart, x: { ...chart.x, label: "Declared α" } }] };
}
