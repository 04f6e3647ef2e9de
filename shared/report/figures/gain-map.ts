import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { compact, formatCount, setting, signed } from "../../text/numbers.ts";
import type { CellResult } from "../../verdict/results.ts";
import { levelsOf, meanGain } from "../../verdict/results.ts";
import { severalEtas, thinned } from "../../verdict/scenarios.ts";
import type { View } from "../view.ts";

const MOST = { etas: 3, scales: 12, alphas: 25 };
/** With more columns, a number no longer fits in a cell. */
const MOST_LABELLED = 10;
const DEEPEST = 0.75;

function panel(title: string, rows: CellResult[][], largest: number, unit: string): Chart {
  const cells = rows.flat();
  const shade = (gain: number): Required<Pick<LegendItem, "colour" | "opacity">> => ({
    colour: gain < 0 ? COLOURS.vermilion : COLOURS.blue,
    opacity: (DEEPEST * Math.abs(gain)) / largest,
  });
  const alphas = rows[0].map(({ alpha }) => alpha);
  const labelled = alphas.length <= MOST_LABELLED;
  const brief = (value: number): string => compact(value, 3);
  const place = { x: "alpha", y: "rhoScale" };
  const cellText = (cell: CellResult): string => {
    const gain = meanGain(cell);
    return Math.abs(gain) < largest / 1000 ? (gain === 0 ? "0" : "≈0") : compact(gain, 2);
  };
  return {
    title: `${title} (${unit})`,
    legend: [-1, -0.5, 0.5, 1].map((part) => ({
      label: signed(part * largest, brief),
      shape: "area",
      ...shade(part * largest),
    })),
    height: 64 + rows.length * (rows.length > 6 ? 22 : 36),
    marginRight: 4,
    x: {
      label: "Fairness level α",
      type: "band",
      padding: 0.04,
      round: false,
      ticks: thinned(alphas, alphas.every((alpha) => String(alpha).length < 5) && labelled ? MOST_LABELLED : 5),
      tickFormat: brief,
    },
    y: { label: "Engagement scale", type: "band", padding: 0.04, reverse: true, tickFormat: brief },
    color: { type: "identity" },
    marks: [
      Plot.cell(cells, {
        ...place,
        fill: (cell) => shade(meanGain(cell)).colour,
        fillOpacity: { value: (cell: CellResult) => shade(meanGain(cell)).opacity, scale: null },
        stroke: "#dddddd",
        strokeWidth: 0.5,
      }),
      Plot.text(cells, {
        ...place,
        text: labelled ? cellText : (cell) => (meanGain(cell) < 0 ? "−" : ""),
        fontSize: 10,
        fill: "black",
      }),
    ],
  };
}

export function gainMapFigure({ settings, scenarios, verdict, unit, lead }: View): Figure | null {
  if (scenarios.length === 1 || lead.levels.length === 0) return null;
  const etas = thinned(settings.eta, MOST.etas);
  const policies = settings.policies.filter((policy) => levelsOf(lead, policy).length > 0);
  const maps = etas.flatMap((eta) => {
    const ofEta = scenarios.filter(({ greedy }) => greedy.eta === eta);
    return policies.map((policy) => ({
      title: `Mean gain of ${policy}${severalEtas(verdict.scenarios) ? ` at η = ${setting(eta)}` : ""}`,
      rows: thinned(ofEta, MOST.scales).map((scenario) => thinned(levelsOf(scenario, policy), MOST.alphas)),
    }));
  });
  const largest =
    max(
      maps.flatMap(({ rows }) => rows.flat()),
      (cell) => Math.abs(meanGain(cell)),
    ) || 1;
  const counts: [number, number, string][] = [
    [settings.eta.length, MOST.etas, "values of η"],
    [settings.rhoScale.length, MOST.scales, "scales"],
    [settings.alpha.filter((alpha) => alpha > 0).length, MOST.alphas, "levels"],
  ];
  const leftOut = counts.map(([all, most, what]) =>
    all > most ? ` It shows ${most} of the ${formatCount(all)} ${what}.` : "",
  );
  return {
    id: "gain-map",
    title: "Gain by fairness level and engagement",
    caption: `Blue gains and orange loses, on one colour scale. Read a row to choose α, and a column to see how much the answer depends on how strongly consumers respond to being dispatched.${leftOut.join("")}`,
    charts: maps.map(({ title, rows }) => panel(title, rows, largest, unit)),
  };
}
