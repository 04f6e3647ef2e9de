import { html, type Markup } from "../page/html.ts";
import { FAIR_POLICIES, POLICIES } from "../policies/list.ts";
import { counted, significant } from "../text/numbers.ts";
import { listed } from "../text/words.ts";
import type { Knobs, Sandbox } from "./sandbox.ts";

export type Slid = Exclude<keyof Knobs, "policy">;

interface Slider {
  label: string;
  hint: string;
  min: number;
  max: number;
  step: number;
}

/** Each range stretches to hold the study's own value. */
function slidersOf({ start, sampling: { periods }, fleet }: Sandbox): Record<Slid, Slider> {
  const planners = POLICIES.filter(({ needs }) => needs === "market").map(({ name }) => name);
  const own = fleet.seasonCap ? " Consumers with a cap of their own keep it." : "";
  const upTo = (most: number, value: number): number => Math.max(most, Math.ceil(value));
  return {
    alpha: { label: "Fairness α", hint: "At 0 every policy is greedy.", min: 0, max: 1, step: 0.05 },
    rhoScale: {
      label: "Engagement",
      hint: "Multiplies ρ. At 0 there is no habit.",
      min: 0,
      max: upTo(2, start.rhoScale),
      step: 0.05,
    },
    eta: {
      label: "Curvature η",
      hint: "How soon availability saturates.",
      min: 0.5,
      max: upTo(20, start.eta),
      step: 0.5,
    },
    fatigue: { label: "Fatigue", hint: "What a wholly tired consumer loses.", min: 0, max: 1, step: 0.05 },
    seasonCap: {
      label: "Season cap",
      hint: `In full events for each consumer.${own}`,
      min: 1,
      max: periods + 1,
      step: 1,
    },
    lookahead: {
      label: "Lookahead",
      hint: `Notice, which only ${listed(planners)} uses.`,
      min: 0,
      max: upTo(Math.min(48, periods), start.lookahead),
      step: 1,
    },
  };
}

export function valueText(name: Slid, value: number | undefined): string {
  if (value === undefined) return "none";
  return name === "lookahead" ? counted(value, "event") : significant(value, 4);
}

/** The far end of the cap's slider is no cap. */
export const slidTo = (name: Slid, value: number, { sampling }: Sandbox): number | undefined =>
  name === "seasonCap" && value > sampling.periods ? undefined : value;

export function controls(sandbox: Sandbox): Markup {
  const { start } = sandbox;
  const options = FAIR_POLICIES.map(
    (name) => html`<option${name === start.policy && html` selected`}>${name}</option>`,
  );
  const sliders = Object.entries(slidersOf(sandbox)).map(([name, { label, hint, min, max, step }]) => {
    const value = start[name as Slid];
    const text = valueText(name as Slid, value);
    return html`<div><label for="${name}">${label}</label><span id="${name}-value" aria-hidden="true">${text}</span>
<input type="range" id="${name}" min="${min}" max="${max}" step="${step}" value="${value ?? max}" aria-valuetext="${text}" aria-describedby="${name}-hint">
<small id="${name}-hint">${hint}</small></div>\n`;
  });
  // A reload must not bring back positions that the page knows nothing of.
  return html`<form id="controls" autocomplete="off" aria-label="Settings">
<div><label for="policy">Policy</label><select id="policy" aria-describedby="policy-hint">${options}</select><small id="policy-hint"></small></div>
${sliders}</form>`;
}
