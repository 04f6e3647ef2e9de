import { giniIndex, percent, setting, share, signed, span } from "../../text/numbers.ts";
import { printable } from "../../text/words.ts";
import type { ScenarioVerdict, Verdict } from "../format.ts";
import { severalEtas } from "../scenarios.ts";

const PAYS = { pays: "yes", "does-not-pay": "no", undecided: "unsure", "not-tested": "–" };

export interface Overview {
  header: string[];
  rows: string[][];
  /** How many columns, from the left, are not numbers. */
  textColumns: number;
}

/** The best level of each of `shown`. */
export function overview(shown: ScenarioVerdict[], { scenarios, currency }: Verdict): Overview {
  const withEta = severalEtas(scenarios);
  const names = ["Scale", ...(withEta ? ["η"] : []), "Pays", "Best α"];
  const rows = shown.map(({ rhoScale, eta, conclusion, best, greedy }) => [
    setting(rhoScale),
    ...(withEta ? [setting(eta)] : []),
    PAYS[conclusion],
    best ? `${best.policy} ${setting(best.alpha)}` : "–",
    best ? signed(best.gain) : "–",
    typeof best?.relativeGain === "number" ? signed(best.relativeGain, percent) : "–",
    best?.interval ? span(best.interval.low, best.interval.high) : "–",
    best ? share(best.winRate) : "–",
    [greedy, ...(best ? [best] : [])].map(({ gini }) => giniIndex(gini)).join(" → "),
    best ? signed(best.recordGain) : "–",
  ]);
  return {
    header: [
      ...names,
      currency ? `Gain (${printable(currency)})` : "Gain",
      "%",
      "95% interval",
      "Wins",
      "Gini",
      "In order",
    ],
    rows,
    textColumns: names.length,
  };
}
