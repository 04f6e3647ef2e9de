import { least, range } from "d3-array";
import type { Scenario } from "../model/types.ts";
import { setting } from "../text/numbers.ts";

/** At most `most` items, evenly spread, with the first and the last. */
export function thinned<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return range(most).map((place) => items[Math.round((place * (items.length - 1)) / Math.max(1, most - 1))]);
}

/** The scenario that stands for a run: the scale nearest to the fleet's own, at the middle η. */
export function leadScenario<Item extends Scenario>(scenarios: Item[]): Item {
  const etas = [...new Set(scenarios.map(({ eta }) => eta))];
  const middle = scenarios.filter(({ eta }) => eta === etas[Math.floor((etas.length - 1) / 2)]);
  return least(middle, ({ rhoScale }) => Math.max(rhoScale, 1 / rhoScale)) as Item;
}

/** At most `most` scenarios in their order, evenly spread, with the lead among them. */
export function someScenarios<Item extends Scenario>(scenarios: Item[], most: number): Item[] {
  const lead = leadScenario(scenarios);
  const spread = thinned(scenarios, most);
  const chosen = new Set(spread.includes(lead) ? spread : [lead, ...thinned(scenarios, most - 1)]);
  return scenarios.filter((scenario) => chosen.has(scenario));
}

export const severalEtas = (scenarios: Scenario[]): boolean => scenarios.some(({ eta }) => eta !== scenarios[0].eta);

/** "scale 0.4", with η where the run's `scenarios` differ in it. */
export function scenarioName({ rhoScale, eta }: Scenario, scenarios: Scenario[]): string {
  return `scale ${setting(rhoScale)}${severalEtas(scenarios) ? `, η = ${setting(eta)}` : ""}`;
}
