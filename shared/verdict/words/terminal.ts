import { counted } from "../../text/numbers.ts";
import { capitalised } from "../../text/words.ts";
import type { Decision } from "../decision/format.ts";
import type { Verdict } from "../format.ts";
import { leadScenario, scenarioName, someScenarios } from "../scenarios.ts";
import { cautions, rulesSentence } from "./cautions.ts";
import { decisionHeadline, decisionSentences } from "./decision.ts";
import { aligned, joinedBlocks, MOST_ROWS, paragraph } from "./layout.ts";
import { overview, policyOverview } from "./overview.ts";
import { sameLevel } from "./phrases.ts";
import { headline, oracleSentences, orderWarning, scarcitySentence } from "./sentences.ts";

/** What the terminal has room for of the scenarios' details: the lead scenario's, and one warning about order. */
function notes(decision: Decision, verdict: Verdict): string[] {
  const { scenarios } = verdict;
  const lead = leadScenario(scenarios);
  const reversing = [lead, ...scenarios].filter(({ reversed }) => reversed.length > 0);
  const ofChoice = reversing.find(({ reversed }) => reversed.some((level) => sameLevel(level, decision)));
  const warned = ofChoice ?? reversing[0] ?? lead;
  const about = (scenario: typeof lead, text: string): string =>
    text && scenarios.length > 1 ? `${capitalised(scenarioName(scenario, scenarios))}. ${text}` : text;
  return [
    rulesSentence(verdict),
    about(lead, scarcitySentence(lead, verdict)),
    about(lead, oracleSentences({ ...lead, oracle: { ...lead.oracle, replications: null } }, verdict)),
    about(warned, orderWarning(warned, verdict, decision)),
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
    notes(decision, verdict).flatMap((note) => paragraph(note, width)),
  ]);
}
