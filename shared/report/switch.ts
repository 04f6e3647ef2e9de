/** The page shows one scenario at a time. Radio buttons and style rules do that, so it needs no script. */

import { type Content, html, type Markup } from "../page/html.ts";
import type { ScenarioView, View } from "./view.ts";

export function scenarioSwitch({ shown, lead }: View): Content {
  if (shown.length === 1) return null;
  const buttons = shown.map(
    (scenario, place) =>
      html`<label><input type="radio" name="scenario" id="scenario-${place}"${scenario === lead && html` checked`}><span>${scenario.name}</span></label>`,
  );
  return html`<div class="switch" role="radiogroup" aria-label="Scenario"><strong>Scenario</strong>${buttons}</div>\n`;
}

/** A browser that does not know `:has` drops these rules, and shows every scenario. */
export function switchStyles({ shown }: View): string {
  const rule = (place: number): string =>
    `main:has(#scenario-${place}:checked) .scenario:not(.scenario-${place}) { display: none; }\n`;
  return shown.map((_, place) => rule(place)).join("");
}

/** Content that follows the switch. */
export function byScenario({ shown }: View, content: (scenario: ScenarioView) => Content): Markup[] {
  return shown.map((scenario, place) => html`<div class="scenario scenario-${place}">${content(scenario)}</div>\n`);
}
