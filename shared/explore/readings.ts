import { type Content, html, ledger, type Markup } from "../page/html.ts";
import { amount, compact, counted, giniIndex, percent, signed, span } from "../text/numbers.ts";
import type { Sandbox } from "./sandbox.ts";
import type { Pair } from "./seasons.ts";
import { READINGS, type Reading, type Resampled } from "./survey.ts";

const brief = (value: number): string => compact(value, 3);

const ROWS: Record<Reading, [(unit: string) => string, (value: number) => string]> = {
  gain: [(unit) => `Gain (${unit})`, (gain) => signed(gain, amount)],
  payments: [(unit) => `Paid to consumers (${unit})`, brief],
  shortfall: [() => "Not delivered (kWh)", brief],
  shareGini: [() => "Gini index of shares", giniIndex],
  leastServed: [() => "Share of the least served tenth", percent],
};

/** Greedy's numbers and the chosen level's. Each of the latter carries all its digits, for a program to read. */
export function readingsTable({ unit }: Sandbox, pair: Pair, resampled: Resampled | undefined): Markup {
  const rows = READINGS.map((reading): Content[] => {
    const [name, format] = ROWS[reading];
    const change = (where: string, from: number, to: number): Markup =>
      html`${reading !== "gain" && `${format(from)} → `}<data id="${where}-${reading}" value="${to}">${format(to)}</data>`;
    return [
      name(unit),
      change("record", pair.greedy[reading], pair.chosen[reading]),
      resampled ? change("mean", resampled.greedy[reading].mean, resampled.chosen[reading].mean) : "…",
    ];
  });
  const range = resampled ? span(resampled.chosen.gain.p10, resampled.chosen.gain.p90, brief) : "…";
  rows.splice(1, 0, ["Its middle 80%", "", range]);
  const mean = resampled ? `Mean of ${counted(resampled.done.bands, "replication")}` : "Mean";
  return ledger(["Greedy → this level", "In the record's order", mean], rows);
}
