import { join } from "node:path";
import { InputError } from "../model/errors.ts";
import { notCovered } from "../model/settings.ts";
import { oracleOnPath } from "../oracle/result.ts";
import { recordStory, type StoriedResults } from "../paper/record-story.ts";
import { BENCHMARK } from "../policies/list.ts";
import { reportOf } from "../report/report.ts";
import { recordPath } from "../simulate/paths.ts";
import { withSimulator } from "../simulate/simulator.ts";
import { withPenalty } from "../simulate/trajectory.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { RESULTS } from "../sweep/layout.ts";
import { solverFor } from "../sweep/simulate.ts";
import { taskLists } from "../sweep/tasks.ts";
import { decisionOf } from "../verdict/decision/decision.ts";
import type { CellResult, RunResults } from "../verdict/results.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { readFocus, readResults } from "./results.ts";

export interface ReportOptions {
  /** The page to write. Default: `report.html` in the run's folder. */
  out?: string;
}

/** Adds what the page shows and no table holds. All of it is on the record, and none of it needs a plug-in. */
async function withRecordDetail(results: RunResults): Promise<StoriedResults> {
  const { settings, fleet, market } = results;
  const path = recordPath(market, settings);
  const makeSolver = await solverFor(settings);

  const told = taskLists(settings, fleet.id.length).filter(({ kind }) => kind === "story");
  const storyCells = notCovered(settings, fleet).claims.length === 0 ? told.flatMap(({ cells }) => cells) : [];
  const stories = storyCells.map((cell) => recordStory(fleet, path, cell, makeSolver));

  const oracle = results.oracle.map((solved) => {
    if (solved.path !== "record") return solved;
    const greedy = { policy: BENCHMARK, alpha: 0, lambda: settings.lambda, rhoScale: solved.rhoScale, eta: solved.eta };
    return { ...solved, leads: oracleOnPath(fleet, withPenalty(path, settings.shortfallPenalty), greedy).leads };
  });

  // Format 1, which has neither rules nor plug-ins, kept only the profit and the gain on the record.
  const cells = withSimulator({ fleet, record: market, makeSolver }, (simulator) =>
    results.cells.map((cell): CellResult => {
      if (!Number.isNaN(cell.record.gini)) return cell;
      const { gini, scarceEvents, lossEvents } = simulator.run(path, cell);
      return { ...cell, record: { ...cell.record, gini, scarceEvents, lossEvents } };
    }),
  );
  return { ...results, cells, oracle, stories };
}

/** Draws a finished run's page again, whichever release ran it, and changes nothing else. Returns the page's path. */
export async function reportRun(folder: string, { out }: ReportOptions = {}): Promise<string> {
  const page = out ?? join(folder, RESULTS.report);
  if (!/\.html?$/i.test(page))
    throw new InputError(`${JSON.stringify(page)}: the report is a web page. End its name in .html.`);
  checkOutput(page, []);
  const stored = await readResults(folder);
  const results = await withRecordDetail({ ...stored, focus: await readFocus(folder, stored) });
  await writeAtomically(page, reportOf(results, verdictOf(results), decisionOf(results)));
  return page;
}
