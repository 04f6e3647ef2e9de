import { folderStore } from "../stores/folder.ts";
import { RESULTS } from "../sweep/layout.ts";
import { DECISION_VERSION, type Decision } from "../verdict/decision/format.ts";
import { VERDICT_VERSION, type Verdict } from "../verdict/format.ts";

export interface Outcome {
  decision: Decision;
  verdict: Verdict;
}

async function stored<Content>(folder: string, key: string, version: number): Promise<Content | undefined> {
  const bytes = await folderStore(folder).get(key);
  try {
    const content = JSON.parse(new TextDecoder().decode(bytes));
    return content.formatVersion === version ? content : undefined;
  } catch {
    return undefined;
  }
}

/** A finished run's decision and verdict. Where one is not stored, as in format 1, both come from the tables. */
export async function readOutcome(folder: string): Promise<Outcome> {
  const decision = await stored<Decision>(folder, RESULTS.decision, DECISION_VERSION);
  const verdict = await stored<Verdict>(folder, RESULTS.verdict, VERDICT_VERSION);
  if (decision && verdict) return { decision, verdict };

  const results = await (await import("./results.ts")).readResults(folder);
  const rebuilt = (await import("../verdict/verdict.ts")).verdictOf(results);
  // A stored verdict knows of scarcity and losses on the record, which the tables of format 1 do not.
  const scenarios = rebuilt.scenarios.map((scenario, index) => ({ ...scenario, ...verdict?.scenarios?.[index] }));
  return {
    decision: (await import("../verdict/decision/decision.ts")).decisionOf(results),
    verdict: { ...rebuilt, scenarios },
  };
}
