import { cumsum, max } from "d3-array";
import { counted } from "../../text/numbers.ts";
import { wrapped } from "../../text/words.ts";
import type { Verdict } from "../format.ts";
import { leadScenario, someScenarios } from "../scenarios.ts";
import { type Overview, overview } from "./overview.ts";

import {
  bestSentence,
  briefBestSentence,
  cautions,
  detailSentences,
  heading,
  headline,
  orderWarning,
  worthTelling,
} from "./sentences.ts";

const MOST_ROWS = 20;
/** Past this many scenarios, only a sample is put in words. */
const MOST_PARAGRAPHS = 12;
const SAMPLE = 3;

/** Columns that would pass `width` are dropped from the right. */
function aligned({ header, rows, textColumns }: Overview, width: number): string[] {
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

/** The verdict in lines of about `width` characters. It ends with the answer, which thus stays on the screen. */
export function terminalVerdict(verdict: Verdict, width: number): string {
  const { scenarios } = verdict;
  const paragraph = (sentences: string[], indent = ""): string[] =>
    wrapped(sentences.filter(Boolean).join(" "), width - indent.length).map((line) => indent + line);
  const lead = leadScenario(scenarios);
  const isLong = scenarios.length > MOST_PARAGRAPHS;
  const told = (isLong ? someScenarios(scenarios, SAMPLE) : scenarios).filter(worthTelling);
  const listed = someScenarios(scenarios, MOST_ROWS);

  const paragraphs = told.map((scenario) => {
    const warning = orderWarning(scenario, verdict);
    // The table has every best level's numbers, so only the lead scenario spells them out.
    const isLead = scenario === lead;
    return [
      ...paragraph([heading(scenario, verdict), isLead ? "" : briefBestSentence(scenario, verdict)]),
      ...paragraph([isLead ? bestSentence(scenario, verdict) : "", ...detailSentences(scenario, verdict)], "  "),
      ...(warning ? paragraph([warning], "  ") : []),
    ];
  });
  const leftOut = isLong
    ? `Of ${counted(scenarios.length, "scenario")}, ${told.length} are described here and ${listed.length} are in the table. The report has them all.`
    : "";
  const blocks = [
    ...paragraphs,
    [...paragraph([headline(verdict)]), ...aligned(overview(listed, verdict), width)],
    [leftOut, ...cautions(verdict)].filter(Boolean).flatMap((caution) => paragraph([caution])),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
