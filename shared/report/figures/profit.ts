import { max } from "d3-array";
import type { Chart } from "../../page/chart.ts";
import { bandPoint, bandSentence, curveMarks, zeroLine } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { BENCHMARK, policyNamed } from "../../policies/list.ts";
import { listed } from "../../text/words.ts";
import type { ScenarioView, View } from "../view.ts";
import { levelChart } from "./levels.ts";

export function profitFigure(view: View, scenario: ScenarioView): Figure {
  const { policies, replications, shortfallPenalty } = view.settings;
  const { at, greedy, levels } = scenario;
  const benchmark = view.style(BENCHMARK);
  const level = [0, 1].map((alpha) => bandPoint(alpha, greedy.summary.profit));
  const profit = levelChart(view, scenario, {
    title: `Profit${at}`,
    y: { label: `Profit (${view.unit})` },
    of: ({ summary }) => summary.profit,
    marks: curveMarks(level, benchmark),
    legend: [benchmark],
  });
  const lacking = (measure: "curtailment" | "shortfall", title: string, label: string): Chart => {
    const most = max([greedy, ...levels], ({ summary: { [measure]: band } }) => band && Math.max(band.mean, band.p90));
    return levelChart(view, scenario, {
      title: `${title}${at}`,
      y: { label, domain: [0, most || 1] },
      of: ({ summary }) => summary[measure],
      marks: [zeroLine()],
    });
  };
  // A user's policy may curtail without saying so.
  const curtailing = policies.filter(
    (policy) =>
      policyNamed(policy).curtails || levels.some((cell) => cell.policy === policy && cell.summary.curtailment.p90 > 0),
  );
  const curtails = curtailing.length > 0;
  const dips = ` Curtailment is energy that greedy would have sold, and ${listed(curtailing)} may give it up; profit dips where it peaks.`;
  const luck =
    replications > 1 && levels.length > 0 ? " A profit band includes the luck of the path, which gains leave out." : "";
  return {
    id: "profit",
    title: curtails ? "Profit and curtailment" : "Profit",
    caption: `Fairness pays where a policy lies above greedy.${curtails ? dips : ""} ${bandSentence(replications)}${luck}`,
    charts: [
      profit,
      ...(curtails ? [lacking("curtailment", "Curtailment", "Energy curtailed (kWh)")] : []),
      ...(shortfallPenalty ? [lacking("shortfall", "Shortfall", "Required and not delivered (kWh)")] : []),
    ],
  };
}
