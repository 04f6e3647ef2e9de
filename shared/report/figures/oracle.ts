import { sameScenario } from "../../model/settings.ts";
import type { LeadShare } from "../../oracle/result.ts";
import type { Chart } from "../../page/chart.ts";
import { costGroupAxis, curveMarks, ORACLE, type Point, styleOf } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { counted, share } from "../../text/numbers.ts";
import type { ScenarioView, View } from "../view.ts";

function when({ lead }: LeadShare): string {
  if (lead === null) return "Far from a scarce event";
  return lead === 0 ? "In a scarce event" : `${counted(lead, "event")} before a scarce one`;
}

function panel(shares: LeadShare, at: string): Chart {
  const points = (values: number[]): Point[] => values.map((y, group) => ({ x: group + 1, y }));
  return {
    title: `${when(shares)} (${counted(shares.events, "time")})${at}`,
    legend: [styleOf("greedy"), ORACLE],
    height: 190,
    x: costGroupAxis(shares.oracle.length),
    y: { label: "Mean dispatch (% of capacity)", domain: [0, 1], tickFormat: share },
    marks: [curveMarks(points(shares.oracle), ORACLE), curveMarks(points(shares.greedy), styleOf("greedy"))],
  };
}

export function oracleFigure({ oracle }: View, { greedy, at }: ScenarioView): Figure | null {
  const solved = oracle.find((path) => path.path === "record" && sameScenario(path, greedy));
  if (!solved) return null;
  const { leads } = solved;
  const farthestFirst = leads.toSorted((a, b) => (b.lead ?? Number.MAX_VALUE) - (a.lead ?? Number.MAX_VALUE));
  const scarce = leads.some((shares) => shares.lead !== null);
  return {
    id: "oracle",
    title: "Whom the Oracle dispatches ahead of a scarce event",
    caption: scarce
      ? "On the record, by distance from the next event in which greedy runs short. Where the Oracle lies above greedy, " +
        "it calls on consumers before it needs them, so that they are there when it does. Fairness does the same in " +
        "every event, without knowing which ones matter."
      : "Greedy never runs short on the record, so the Oracle has no scarce event to prepare for.",
    charts: farthestFirst.map((shares) => panel(shares, at)),
  };
}
