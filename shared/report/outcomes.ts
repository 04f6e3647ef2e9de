import { type Content, html, ledger } from "../page/html.ts";
import { amount, giniIndex, percent, signed } from "../text/numbers.ts";
import type { Band } from "../verdict/bands.ts";
import { PLAIN_ROTA } from "../verdict/decision/format.ts";
import type { Measure } from "../verdict/measures.ts";
import type { CellResult } from "../verdict/results.ts";
import { levelName, sameLevel } from "../verdict/words/phrases.ts";
import { cellAt, type ScenarioView, type View } from "./view.ts";

/** Side by side: greedy and the levels that the decision names. */
export function outcomeTable({ decision, unit }: View, scenario: ScenarioView): Content {
  const named = {
    [decision.advice === "stay" ? "the best alternative" : "the choice"]: decision.contender,
    "fairest safe": decision.fairestSafe,
    [decision.floor?.met ? "meets the floor" : "nearest the floor"]: decision.floor?.level,
    "a plain rota": scenario.levels.find((cell) => sameLevel(cell, PLAIN_ROTA)),
  };
  const roles = new Map<CellResult, string[]>([[scenario.greedy, []]]);
  for (const [role, level] of Object.entries(named)) {
    const cell = level && cellAt(scenario, level);
    if (cell) roles.set(cell, [...(roles.get(cell) ?? []), role]);
  }
  const cells = [...roles.keys()];
  const heads = [...roles].map(([cell, own]) => html`<small>${own.join(", ")}</small><br>${levelName(cell)}`);
  const measures: [Measure, string, (mean: number) => string][] = [
    ["gain", `The operator's gain (${unit})`, signed],
    ["payments", `Paid to consumers (${unit})`, amount],
    ["shortfall", "Required and not delivered (kWh)", amount],
    ["shareGini", "Gini index of shares", giniIndex],
    ["gini", "Gini index of energy", giniIndex],
    ["leastServed", "Mean share of the least served tenth", percent],
  ];
  const rows = measures
    .filter(([measure]) => scenario.greedy.summary[measure])
    .map(([measure, name, format]) => [name, ...cells.map(({ summary }) => format((summary[measure] as Band).mean))]);
  return ledger([`A mean season${scenario.at}`, ...heads], rows);
}
