import * as Plot from "@observablehq/plot";
import { extent } from "d3-array";
import { notCovered } from "../../model/settings.ts";
import { bandSentence, ORACLE, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { COLOURS } from "../../page/palette.ts";
import { counted } from "../../text/numbers.ts";
import { listed } from "../../text/words.ts";
import type { Ceiling } from "../../verdict/format.ts";
import type { CellResult } from "../../verdict/results.ts";
import { oracleSentences } from "../../verdict/words/sentences.ts";
import type { ScenarioView, View } from "../view.ts";
import { levelChart } from "./levels.ts";

function ceilingMarks({ gain: { low, high } }: Ceiling): Plot.Markish {
  return [
    Plot.rect([0], { x1: 0, x2: 1, y1: low, y2: high, fill: ORACLE.colour, fillOpacity: 0.3 }),
    Plot.ruleY([high], { stroke: ORACLE.colour, strokeWidth: 1.8 }),
  ];
}

function ceilingNote({ oracle, settings, fleet, verdict }: View, scenario: ScenarioView): string {
  if (oracle.length > 0) {
    return ` No policy can pass the Oracle, which knows the future, on the same path. ${oracleSentences(scenario.verdict, verdict)}`;
  }
  const beyond = notCovered(settings, fleet).oracle;
  return beyond.length > 0 ? ` There is no Oracle's ceiling, since it does not cover ${listed(beyond, "or")}.` : "";
}

export function gainFigure(view: View, scenario: ScenarioView): Figure | null {
  const { best, recordBest, oracle } = scenario.verdict;
  if (!best || !recordBest) return null;
  const sides = [
    {
      when: view.when.resampled,
      of: ({ summary }: CellResult) => summary.gain,
      peak: [best.alpha, best.gain],
      ceiling: oracle.replications,
      label: `Oracle, mean of ${counted(oracle.replications?.paths ?? 0, "path")}`,
    },
    {
      when: view.when.inOrder,
      of: ({ record }: CellResult) => record.gain,
      peak: [recordBest.alpha, recordBest.recordGain],
      ceiling: oracle.record,
      label: "Oracle's ceiling",
    },
  ];
  const [least = 0, most = 0] = extent([
    0,
    ...sides.map(({ ceiling }) => ceiling?.gain.high ?? 0),
    ...scenario.levels.flatMap(({ summary: { gain }, record }) => [gain.mean, gain.p10, gain.p90, record.gain]),
  ]);
  return {
    id: "gain",
    title: "Gain over greedy",
    caption:
      "Each policy less greedy on the same path: above zero, fairness pays. Where the two panels differ, the order of " +
      `events matters. ${bandSentence(view.settings.replications)}${ceilingNote(view, scenario)}`,
    charts: sides.map(({ when, of, peak, ceiling, label }) =>
      levelChart(view, scenario, {
        title: `Gain${scenario.at}, ${when}`,
        y: { label: `Gain over greedy (${view.unit})`, domain: least < most ? [least, most] : [-1, 1] },
        of,
        marks: [zeroLine(), ceiling && ceilingMarks(ceiling), Plot.dot([peak], { r: 6, stroke: COLOURS.ink })],
        legend: [{ label: "best", colour: COLOURS.ink, shape: "ring" }, ...(ceiling ? [{ ...ORACLE, label }] : [])],
      }),
    ),
  };
}
