import { type Content, table } from "../page/html.ts";
import { amount, giniIndex, percent, signed } from "../text/numbers.ts";
import type { Band } from "../verdict/bands.ts";
import { PLAIN_ROTA } from "../verdict/decision/format.ts";
import type { Measure } from "../verdict/measures.ts";
import { levelName } from "../verdict/words/phrases.ts";
import { cellAt, type ScenarioView, type View } from "./view.ts";

/** Side by side: greedy and the levels that the decision names. */
export function outcomeTable({ decision, unit }: View, scenario: ScenarioView): Content {
  const named = [decision.contender, decision.fairestSafe, decision.floor?.level, PLAIN_ROTA];
  const cells = [...new Set([scenario.greedy, ...named.flatMap((level) => (level ? cellAt(scenario, level) : []))])];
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
  return table([`A mean season${scenario.at}`, ...cells.map((cell) => levelName(cell))], rows);
}
