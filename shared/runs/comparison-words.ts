import { greatest, groups } from "d3-array";
import { BENCHMARK } from "../policies/list.ts";
import { amount, counted, share, signed, span } from "../text/numbers.ts";
import { printable, shortened } from "../text/words.ts";
import type { Decision } from "../verdict/decision/format.ts";
import { FEWEST_REPLICATIONS } from "../verdict/format.ts";
import { scenarioName, thinned } from "../verdict/scenarios.ts";
import { advised } from "../verdict/words/decision.ts";
import { aligned, joinedBlocks, MOST_ROWS, paragraph } from "../verdict/words/layout.ts";
import { gains, levelName, money, roughly, sameLevel, syntheticLabel } from "../verdict/words/phrases.ts";
import type { Comparison, LevelMove, Move } from "./compare.ts";

function headline({ decisions: { a, b } }: Comparison): string {
  return sameLevel(a, b)
    ? `The choice is the same: ${levelName(a)}.`
    : `The choice moves from ${levelName(a)} to ${levelName(b)}.`;
}

function runSentence(decision: Decision): string {
  const { policy, gain, chanceOfLoss } = decision;
  const worth = ` It ${gains(roughly(gain), decision)}, and loses money in ${share(chanceOfLoss)} of seasons.`;
  return `${advised(decision)}${policy === BENCHMARK ? "" : worth}`;
}

function changeSentence({
  choice: { change, interval },
  decisions: { a, b },
  paired,
  sharedScenarios,
}: Comparison): string {
  if (a.currency && b.currency && a.currency !== b.currency)
    return "The runs name different currencies, so their money cannot be compared.";
  const isPart = (shared: number, ...own: number[]): boolean => shared > 0 && shared < Math.max(...own);
  const onPart =
    isPart(paired, a.replications, b.replications) ||
    isPart(sharedScenarios.length, a.scenarios.length, b.scenarios.length);
  const subject = `${onPart ? "On what the runs share, its" : "Its"} mean gain`;
  if (change === 0) return `${subject} does not change.`;
  const start = `${subject} ${change > 0 ? "rises" : "falls"} by ${money(roughly(Math.abs(change)), a.currency ? a : b)}`;
  if (!interval || Math.min(a.replications, b.replications) < FEWEST_REPLICATIONS)
    return `${start}, on too few replications to tell that from chance.`;
  return `${start}, which ${interval.low > 0 || interval.high < 0 ? "is more than" : "may be"} chance.`;
}

/** Each policy's best level in either run, and the choices. */
function notable({ levels, decisions }: Comparison): LevelMove[] {
  return groups(levels, ({ policy }) => policy).flatMap(([, own]) => {
    const best = (["a", "b"] as const).map((run) => greatest(own, (level) => level[run]));
    const isChosen = (level: LevelMove): boolean => sameLevel(level, decisions.a) || sameLevel(level, decisions.b);
    return own.filter((level) => best.includes(level) || isChosen(level)).sort((x, y) => x.alpha - y.alpha);
  });
}

function moveRows(comparison: Comparison): string[][] {
  const { decisions, choice, greedyProfit, sharedScenarios } = comparison;
  const row = (name: string, { a, b, change, interval }: Move, format = signed): string[] => [
    name,
    format(a),
    format(b),
    signed(change),
    interval ? span(interval.low, interval.high) : "–",
  ];
  const levels = notable(comparison);
  const followed = [decisions.a, decisions.b].map((own) => levels.find((level) => sameLevel(level, own))).find(Boolean);
  return [
    row("Profit of greedy", greedyProfit, amount),
    ...(followed && sameLevel(decisions.a, decisions.b) ? [] : [row("Gain of each run's choice", choice)]),
    ...levels.flatMap((level) => [
      row(`Gain of ${levelName(level)}`, level),
      ...thinned(level === followed && sharedScenarios.length > 1 ? level.scenarios : [], MOST_ROWS).map((scenario) =>
        row(`  at ${scenarioName(scenario, sharedScenarios)}`, scenario),
      ),
    ]),
  ];
}

function notes({ decisions: { a, b }, paired, sharedScenarios }: Comparison): string[] {
  const most = Math.max(a.scenarios.length, b.scenarios.length);
  const shared = sharedScenarios.length;
  const over =
    shared > 0 ? `the ${counted(shared, "scenario")} that both runs have` : "each run's own scenarios or worlds";
  const label = (name: string, run: Decision): string =>
    syntheticLabel(run) ? `${syntheticLabel(run)} in ${name}.` : "";
  return [
    paired > 0
      ? `Changes are paired, on the ${counted(paired, "path")} that the runs share.`
      : "The runs drew different paths, so changes are not paired and their intervals are wider.",
    most > 1 ? `Means are over ${over}.` : "",
    a.periods === b.periods ? "" : "The seasons differ in length, and gains are totals over a season.",
    label("A", a),
    label("B", b),
  ].filter(Boolean);
}

/** A comparison in lines of about `width` characters. `names` are the two folders. */
export function terminalComparison(
  comparison: Comparison,
  names: [string, string],
  width: number,
  emphasised = (line: string): string => line,
): string {
  const { decisions, differences } = comparison;
  const runs = [decisions.a, decisions.b].flatMap((decision, index) =>
    paragraph(`${printable(names[index])}: ${runSentence(decision)}`, width, `  ${"AB"[index]}  `),
  );
  const shown = differences.flatMap(({ what, a, b }) =>
    paragraph(shortened(printable(`${what}: ${a && `${a} → `}${b}`), 3 * width), width, "  - "),
  );
  const header = ["", "A", "B", "Change", "95% interval"];
  return joinedBlocks([
    [...paragraph(`${headline(comparison)} ${changeSentence(comparison)}`, width).map(emphasised), ...runs],
    differences.length > 0 ? ["What differs, from A to B:", ...shown] : ["The studies and their inputs are the same."],
    aligned({ header, rows: moveRows(comparison), textColumns: 1 }, width),
    paragraph(notes(comparison).join(" "), width),
  ]);
}
