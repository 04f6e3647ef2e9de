/** How the sections place their figures. */

import { type Figure, figureBlock } from "../page/figure.ts";
import { type Content, html } from "../page/html.ts";
import { syntheticLabel } from "../verdict/words/phrases.ts";
import { byScenario } from "./switch.ts";
import type { ScenarioView, View } from "./view.ts";

/** Gives `null` where the run has nothing for the figure to show. */
type Maker = (view: View, scenario: ScenarioView) => Figure | null;

export interface Block {
  title: string;
  content: Content;
}

/** A figure of the whole run. */
export function once(view: View, make: (view: View) => Figure | null): Block | null {
  const figure = make(view);
  return figure && { title: figure.title, content: figureBlock(figure, syntheticLabel(view.verdict)) };
}

/** A figure that follows the switch. In the opening scenario it has its plain id. */
export function switched(view: View, make: Maker): Block | null {
  const lead = make(view, view.lead);
  if (!lead) return null;
  const content = byScenario(view, (scenario) => {
    const isLead = scenario === view.lead;
    const figure = isLead ? lead : make(view, scenario);
    const id = isLead ? lead.id : `${lead.id}-scale-${scenario.greedy.rhoScale}-eta-${scenario.greedy.eta}`;
    return figure && figureBlock({ ...figure, id }, syntheticLabel(view.verdict));
  });
  return { title: lead.title, content };
}

export function inFold(block: Block | null, isOpen = false): Content {
  return (
    block &&
    html`<details class="fold"${isOpen && html` open`}><summary>${block.title}</summary>${block.content}</details>\n`
  );
}
