import * as Plot from "@observablehq/plot";
import { range, sort } from "d3-array";
import { type Chart, PLOT_HEIGHT } from "../../page/chart.ts";
import { styleOf } from "../../page/curves.ts";
import type { Figure } from "../../page/figure.ts";
import { ledger } from "../../page/html.ts";
import type { LegendItem } from "../../page/legend.ts";
import { COLOURS } from "../../page/palette.ts";
import { BENCHMARK } from "../../policies/list.ts";
import { percent } from "../../text/numbers.ts";
import { shortened } from "../../text/words.ts";
import type { GroupShares } from "../../verdict/groups.ts";
import { levelName } from "../../verdict/words/phrases.ts";
import { cellAt, type ScenarioView, type View } from "../view.ts";
import { levelChart } from "./levels.ts";
import { percentTicks } from "./shares.ts";

const MOST_ROWS = 12;
const MOST_FOLLOWED = 3;
const CAPACITY = { label: "part of the capacity", colour: COLOURS.mist, shape: "area" } as const;
const FLOOR = { label: "floor", colour: COLOURS.ink, dash: "3 3" };

/** Each group's part of the payments, over its part of the capacity. It draws the first of `ranked`, which are places in the lists. */
export function groupChart(
  title: string,
  ranked: number[],
  greedy: GroupShares[],
  other?: { groups: GroupShares[]; style: LegendItem },
): Chart {
  const places = sort(ranked.slice(0, MOST_ROWS));
  const rows = (groups: GroupShares[]): object[] => places.map((place) => ({ ...groups[place], place }));
  const paid = { x: "payments", y: "place", r: 4.5 };
  const benchmark = styleOf(BENCHMARK);
  return {
    title: places.length < ranked.length ? `${title}: ${places.length} of ${ranked.length} groups` : title,
    legend: [
      { ...benchmark, shape: "square" },
      ...(other ? [{ ...other.style, shape: "dot" as const }] : []),
      CAPACITY,
    ],
    height: Math.max(PLOT_HEIGHT, 64 + 20 * places.length),
    x: { label: "Part of all payments", tickFormat: percentTicks, zero: true, nice: true, grid: true },
    y: {
      label: "Group",
      type: "band",
      domain: places,
      padding: 0.3,
      tickFormat: (place: number) => shortened(greedy[place].group, 20),
    },
    marks: [
      Plot.barX(rows(greedy), { x1: 0, x2: "capacity", y: "place", fill: CAPACITY.colour }),
      Plot.dot(rows(greedy), { ...paid, symbol: "square", fill: benchmark.colour }),
      other && Plot.dot(rows(other.groups), { ...paid, fill: other.style.colour }),
    ],
  };
}

function course(view: View, scenario: ScenarioView, place: number, floor: number | undefined): Chart {
  return levelChart(view, scenario, {
    title: `Payments to ${shortened(scenario.greedy.groups[place].group, 24)}${scenario.at}`,
    y: { label: "Part of all payments", tickFormat: percentTicks },
    of: ({ groups }) => groups[place].payments,
    marks: floor === undefined ? [] : [Plot.ruleY([floor], { stroke: FLOOR.colour, strokeDasharray: FLOOR.dash })],
    legend: floor === undefined ? [] : [FLOOR],
  });
}

export function groupsFigure(view: View, scenario: ScenarioView): Figure | null {
  const { greedy, levels } = scenario;
  const { groups } = greedy;
  if (groups.length === 0) return null;
  const chosen = cellAt(scenario, view.decision.contender ?? greedy);
  const floors = new Map(Object.entries(view.settings.groupFloor ?? {}));
  const floorOf = (place: number): number | undefined => floors.get(groups[place].group);
  const moved = (place: number): number =>
    Math.abs((chosen.groups[place].payments ?? 0) - (groups[place].payments ?? 0));
  const ranked = sort(
    range(groups.length),
    (place) => floorOf(place) === undefined,
    (place) => -moved(place),
  );
  const isPaid = levels.some((cell) => cell.groups[0].payments !== null);
  const followed = isPaid ? ranked.slice(0, Math.min(MOST_FOLLOWED, floors.size || 1)) : [];

  const other = { groups: chosen.groups, style: { ...view.style(chosen.policy), label: levelName(chosen) } };
  const part = (value: number | null): string => (value === null ? "–" : percent(value));
  const change = (place: number, total: "energy" | "payments"): string =>
    [...new Set([greedy, chosen])].map((cell) => part(cell.groups[place][total])).join(" → ");
  const rows = groups.map(({ group, consumers, capacity }, place) => [
    group,
    ...[consumers, capacity].map(part),
    change(place, "energy"),
    change(place, "payments"),
  ]);
  return {
    id: "groups",
    title: "Groups",
    caption:
      `Each group's part of the fleet's totals, under greedy${chosen === greedy ? "" : ` and then under ${levelName(chosen)}`}.` +
      (groups.length > MOST_ROWS ? ` The first panel has the ${MOST_ROWS} that have a floor or move most.` : ""),
    charts: [
      groupChart(`Payments by group${scenario.at}`, ranked, groups, chosen === greedy ? undefined : other),
      ...followed.map((place) => course(view, scenario, place, floorOf(place))),
    ],
    details: ledger(["Group", "Consumers", "Capacity", "Energy", "Payments"], rows),
  };
}
