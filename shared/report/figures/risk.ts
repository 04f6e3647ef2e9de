import * as Plot from "@observablehq/plot";
import { extent, range } from "d3-array";
import { type Chart, PLOT_HEIGHT } from "../../page/chart.ts";
import { curveMarks, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { histogram } from "../../page/histogram.ts";
import { ledger, type Markup } from "../../page/html.ts";
import { COLOURS } from "../../page/palette.ts";
import { amount, formatCount, signed, significant, span } from "../../text/numbers.ts";
import { capitalised } from "../../text/words.ts";
import type { Influence } from "../../verdict/decision/format.ts";
import { type RiskCurve, riskCurves } from "../../verdict/decision/influence.ts";
import { seasonGains } from "../../verdict/decision/seasons.ts";
import { thinned } from "../../verdict/scenarios.ts";
import { levelName, PARAMETER_NAMES, roughly } from "../../verdict/words/phrases.ts";
import { cellAt, type View } from "../view.ts";

const MOST_DOTS = 300;
const SEASON = { label: "a season", colour: COLOURS.grey, shape: "dot" } as const;
const EVEN = { label: "break-even", colour: COLOURS.ink, dash: "3 3" };

function panel({ parameter, level, curve, seasons }: RiskCurve, { shown, breakEven }: Influence, view: View): Chart {
  const dots = thinned(range(seasons.gain.length), MOST_DOTS).map((at) => [seasons.value[at], seasons.gain[at]]);
  const mean = { ...view.style(level.policy), dash: undefined, label: `mean of ${levelName(level)}` };
  const name = PARAMETER_NAMES[parameter];
  // Every panel has the same seasons, and so the same axis.
  const [least = 0, most = 0] = extent([0, ...dots.map(([, gain]) => gain)]);
  return {
    title: `Gain against ${name}${shown ? "" : ": no effect is shown"}`,
    legend: [mean, SEASON, ...(breakEven === null ? [] : [EVEN])],
    x: { label: capitalised(name.replace(/^the /, "")), inset: 8 },
    y: { label: `Gain over greedy (${view.unit})`, nice: true, domain: least < most ? [least, most] : [-1, 1] },
    marks: [
      zeroLine(),
      Plot.dot(dots, { r: 1.6, fill: SEASON.colour, fillOpacity: 0.4 }),
      breakEven === null ? null : Plot.ruleX([breakEven], { stroke: EVEN.colour, strokeDasharray: EVEN.dash }),
      curveMarks(
        curve.map(({ value, gain }) => ({ x: value, y: gain })),
        mean,
        2.4,
      ),
    ],
  };
}

function influenceTable(influences: Influence[], unit: string): Markup {
  const rows = influences.map(({ parameter, shown, low, high, breakEven, valueOfKnowing }) => [
    capitalised(PARAMETER_NAMES[parameter]),
    span(low.value, high.value, (value) => significant(value, 2)),
    shown ? span(low.gain, high.gain, (gain) => signed(roughly(gain))) : "no effect shown",
    breakEven === null ? "–" : significant(breakEven, 2),
    amount(Number(valueOfKnowing.toPrecision(2))),
  ]);
  return ledger(["Parameter", "Range", `Mean gain (${unit})`, "Breaks even", "Worth knowing"], rows);
}

export function riskFigure(view: View): Figure | null {
  const { contender, influences, basis } = view.decision;
  if (!contender) return null;
  const gains = seasonGains(view.scenarios.map((scenario) => cellAt(scenario, contender)));
  const spread = histogram(gains, {
    title: `${formatCount(gains.length)} simulated season${gains.length > 1 ? "s" : ""} of ${levelName(contender)}`,
    label: `Gain over greedy (${view.unit})`,
    counting: "Seasons",
    colour: view.style(contender.policy).colour,
  });
  const curves = riskCurves(view, view.decision).map((curve, index) => panel(curve, influences[index], view));
  const season = {
    worlds: "Each season has its own events and its own world.",
    grid: "The seasons are those of every scenario.",
    scenario: "The seasons differ only in the luck of the path.",
  }[basis];
  const some = curves.length > 0 && gains.length > MOST_DOTS ? ` ${MOST_DOTS} of them are drawn as dots.` : "";
  return {
    id: "risk",
    title: `What ${levelName(contender)} might gain`,
    caption: `${season}${some}${curves.length > 0 ? " The steeper a line, the more the gain hangs on that parameter." : ""}`,
    charts: [
      ...curves,
      { ...spread, height: PLOT_HEIGHT, marks: [spread.marks, Plot.ruleX([0], { stroke: COLOURS.grey })] },
    ],
    details: influences.length > 0 && influenceTable(influences, view.unit),
  };
}
