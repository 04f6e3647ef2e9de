import { type Grid, gridsOf } from "../analysis/grid.ts";
import type { RecordStory } from "../analysis/record-story.ts";
import type { RunResults } from "../analysis/results.ts";
import type { ScenarioVerdict, Verdict } from "../analysis/verdict-format.ts";
import { sameScenario } from "../settings.ts";
import { leadScenario, scenarioName, someScenarios } from "./scenarios.ts";

const MOST_SCENARIOS = 6;

export interface ScenarioView extends Grid {
  name: string;
  verdict: ScenarioVerdict;
}

/** What the figures draw from. */
export interface View extends RunResults {
  verdict: Verdict;
  scenarios: ScenarioView[];
  /** The scenarios that get panels of their own, the highest scale first. */
  shown: ScenarioView[];
  /** The one that is followed event by event and consumer by consumer. */
  lead: ScenarioView;
  story: RecordStory;
  /** The unit of money on an axis. */
  unit: string;
}

export function viewOf(results: RunResults, verdict: Verdict): View {
  const all = verdict.scenarios;
  const scenarios = gridsOf(results.cells).map((grid, index) => ({
    ...grid,
    name: scenarioName(all[index], all),
    verdict: all[index],
  }));
  const viewFor = (scenario: ScenarioVerdict): ScenarioView => scenarios[all.indexOf(scenario)];
  const lead = leadScenario(all);
  return {
    ...results,
    verdict,
    scenarios,
    shown: someScenarios(all, MOST_SCENARIOS).map(viewFor).toReversed(),
    lead: viewFor(lead),
    story: results.stories.find((story) => sameScenario(story, lead)) as RecordStory,
    unit: verdict.currency ?? "currency units",
  };
}
