import { giniIndex, percent, setting, share, signed, span } from "../../text/numbers.ts";
import { printable } from "../../text/words.ts";
import type { Level, ScenarioVerdict, Verdict } from "../format.ts";
import { severalEtas } from "../scenarios.ts";

const PAYS = { pays: "yes", "does-not-pay": "no", undecided: "unsure", "not-tested": "–" };

export interface Overview {
  header: string[];
  rows: string[][];
  /** How many columns, from the left, are not numbers. */
  textColumns: number;
}

function tableOf(names: string[], rows: string[][], { currency }: Verdict): Overview {
  const gain = currency ? `Gain (${printable(currency)})` : "Gain";
  return { header: [...names, gain, "%", "95% interval", "Wins", "Gini", "In order"], rows, textColumns: names.length };
}

const figuresOf = (level: Level | null, { greedy }: ScenarioVerdict): string[] => [
  level ? `${printable(level.policy)} ${setting(level.alpha)}` : "–",
  level ? signed(level.gain) : "–",
  typeof level?.relativeGain === "number" ? signed(level.relativeGain, percent) : "–",
  level?.interval ? span(level.interval.low, level.interval.high) : "–",
  level ? share(level.winRate) : "–",
  [greedy, ...(level ? [level] : [])].map(({ gini }) => giniIndex(gini)).join(" → "),
  level ? signed(level.recordGain) : "–",
];

/** The best level of each of `shown`. */
export function overview(shown: ScenarioVerdict[], verdict: Verdict): Overview {
  const withEta = severalEtas(verdict.scenarios);
  const rows = shown.map((scenario) => [
    verdict.uncertain?.includes("rhoScale") ? "varies" : setting(scenario.rhoScale),
    ...(withEta ? [setting(scenario.eta)] : []),
    PAYS[scenario.conclusion],
    ...figuresOf(scenario.best, scenario),
  ]);
  return tableOf(["Scale", ...(withEta ? ["η"] : []), "Pays", "Best α"], rows, verdict);
}

/** Each policy's best level in one scenario, the best first. */
export function policyOverview(scenario: ScenarioVerdict, verdict: Verdict): Overview {
  const rows = scenario.byPolicy.toSorted((a, b) => b.gain - a.gain).map((level) => figuresOf(level, scenario));
  return tableOf(["Best α"], rows, verdict);
}
