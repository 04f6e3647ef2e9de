import { sameScenario } from "../model/settings.ts";
import type { RecordStory, StoriedResults } from "../paper/record-story.ts";
import type { ScenarioVerdict, Verdict } from "../verdict/format.ts";
import { type Grid, gridsOf } from "../verdict/results.ts";
import { leadScenario, scenarioName, someScenarios } from "../verdict/scenarios.ts";

const MOST_SCENARIOS = 6;

export interface ScenarioView extends Grid {
  name: string;
  verdict: ScenarioVerdict;
}

/** What the figures draw from. */
export interface View extends StoriedResults {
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

export function viewOf(results: StoriedResults, verdict: Verdict): View {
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
