import { isUncertain, sameScenario } from "../model/settings.ts";
import { styleOf } from "../page/curves.ts";
import type { LegendItem } from "../page/legend.ts";
import type { StoriedResults } from "../paper/record-story.ts";
import type { Decision } from "../verdict/decision/format.ts";
import type { LevelName, ScenarioVerdict, Verdict } from "../verdict/format.ts";
import { type CellResult, type FocusResult, type Grid, gridsOf } from "../verdict/results.ts";
import { leadScenario, scenarioName, someScenarios } from "../verdict/scenarios.ts";
import { sameLevel, WHEN_RESAMPLED } from "../verdict/words/phrases.ts";

const MOST_SCENARIOS = 8;

export interface ScenarioView extends Grid {
  name: string;
  /** Ends a title, as in " at scale 0.4". It is empty if the run has no other scenario. */
  at: string;
  verdict: ScenarioVerdict;
  /** The cells at `focusAlpha`, `greedy` first. */
  focus: FocusResult[];
}

/** What the figures draw from. */
export interface View extends StoriedResults {
  verdict: Verdict;
  decision: Decision;
  scenarios: ScenarioView[];
  /** Those that the switch offers. */
  shown: ScenarioView[];
  /** The one that the page opens with. */
  lead: ScenarioView;
  /** The unit of money on an axis. */
  unit: string;
  /** Ends a title: which paths a panel shows. */
  when: { resampled: string; inOrder: string };
  style(policy: string): LegendItem;
}

export function viewOf(results: StoriedResults, verdict: Verdict, decision: Decision): View {
  const { settings } = results;
  const all = verdict.scenarios;
  const scenarios = gridsOf(results.cells).map((grid, index) => {
    const name = scenarioName(all[index], all);
    const focus = results.focus.filter((cell) => sameScenario(cell, grid.greedy));
    return { ...grid, name, at: all.length > 1 ? ` at ${name}` : "", verdict: all[index], focus };
  });
  const viewFor = (scenario: ScenarioVerdict): ScenarioView => scenarios[all.indexOf(scenario)];
  return {
    ...results,
    verdict,
    decision,
    scenarios,
    shown: someScenarios(all, MOST_SCENARIOS).map(viewFor),
    lead: viewFor(leadScenario(all)),
    unit: verdict.currency ?? "currency units",
    when: isUncertain(settings)
      ? { resampled: "over all worlds", inOrder: "in the record's order and the median world" }
      : { resampled: WHEN_RESAMPLED[settings.resample], inOrder: "in the record's order" },
    style: (policy) => styleOf(policy, settings.policies),
  };
}

/** A scenario's cell for one of the decision's candidates. */
export function cellAt({ greedy, levels }: Grid, level: LevelName): CellResult {
  return levels.find((cell) => sameLevel(cell, level)) ?? greedy;
}
