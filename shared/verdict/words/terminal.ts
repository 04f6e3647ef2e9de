import { cumsum, max } from "d3-array";
import { counted } from "../../text/numbers.ts";
import { wrapped } from "../../text/words.ts";
import type { Decision } from "../decision/format.ts";
import type { Verdict } from "../format.ts";
import { leadScenario, scenarioName, someScenarios } from "../scenarios.ts";
import { cautions, rulesSentence } from "./cautions.ts";
import { decisionHeadline, decisionSentences } from "./decision.ts";
import { type Overview, overview, policyOverview } from "./overview.ts";
import { headline, oracleSentences, orderWarning, scarcitySentence } from "./sentences.ts";

const MOST_ROWS = 12;

/** Columns that would pass `width` are dropped from the right. */
export function aligned({ header, rows, textColumns }: Overview, width: number): string[] {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => max(lines, (line) => line[column].length) as number);
  const padded = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const fitting = cumsum(widths, (own) => own + 2).filter((end) => end - 2 <= width).length;
  return lines.map((line) =>
    line
      .slice(0, Math.max(fitting, textColumns + 1))
      .map(padded)
      .join("  "),
  );
}

/** Lines of about `width` characters, the first after `mark` and the rest indented as far. */
export function paragraph(text: string, width: number, mark = ""): string[] {
  if (!text) return [];
  return wrapped(text, width - mark.length).map((line, index) => (index ? " ".repeat(mark.length) : mark) + line);
}

/** Blocks of lines, with an empty line between those that have any. */
export const joinedBlocks = (blocks: string[][]): string =>
  blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");

/** What the terminal has room for of the scenarios' details: the lead scenario's, and one warning about order. */
function notes(verdict: Verdict): string[] {
  const { scenarios } = verdict;
  const lead = leadScenario(scenarios);
  const warned = [lead, ...scenarios].find((scenario) => orderWarning(scenario, verdict)) ?? lead;
  const about = (scenario: typeof lead, text: string): string =>
    text && scenarios.length > 1 ? `${text.slice(0, -1)} (${scenarioName(scenario, scenarios)}).` : text;
  return [
    rulesSentence(verdict),
    about(lead, scarcitySentence(lead, verdict)),
    about(lead, oracleSentences({ ...lead, oracle: { ...lead.oracle, replications: null } }, verdict)),
    about(warned, orderWarning(warned, verdict)),
    ...cautions(verdict),
  ];
}

/** A run's outcome on one screen: the decision, a table of what it was picked from, and notes. */
export function terminalOutcome(
  decision: Decision,
  verdict: Verdict,
  width: number,
  emphasised = (line: string): string => line,
): string {
  const { scenarios } = verdict;
  const listed = someScenarios(scenarios, MOST_ROWS);
  const leftOut = listed.length < scenarios.length;
  const table = scenarios.length > 1 ? overview(listed, verdict) : policyOverview(scenarios[0], verdict);
  return joinedBlocks([
    [
      ...paragraph(decisionHeadline(decision), width).map(emphasised),
      ...decisionSentences(decision).flatMap(({ text }) => paragraph(text, width, "  - ")),
    ],
    decision.contender
      ? [
          ...paragraph(headline(verdict), width),
          ...aligned(table, width),
          ...(leftOut ? [`The report has all ${counted(scenarios.length, "scenario")}.`] : []),
        ]
      : [],
    notes(verdict).flatMap((note) => paragraph(note, width)),
  ]);
}
