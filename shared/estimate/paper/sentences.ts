/** The paper's results in sentences, which the terminal and the page share. */

import { counted, formatCount, significant } from "../../text/numbers.ts";
import { ETA_RANGE } from "./curvature.ts";
import { LEAST_R2, type PaperFleet } from "./fleet.ts";

import { dropCounts, OUTCOMES, type Outcome } from "./household.ts";

const REMEDIES: Partial<Record<Outcome, string>> = {
  no_events: "Check --price-column: it must hold the incentive in event hours.",
  no_baseline: "Outside events the price must be empty or NA, not 0 or a tariff.",
  few_events: "Use a longer record.",
};

export const CAUTION =
  "These are the paper's estimators. On simulated households, ρ falls as the true ρ rises, and noise in consumption pulls cost far down. Real noise passes for a response. See docs/estimation.md.";

export function etaFinding({ eta, etas, kept }: PaperFleet): string {
  const fitting = `${counted(etas.length, "household")} whose curve fits with R² ≥ ${LEAST_R2}`;
  if (eta !== undefined) return `The fleet's η is ${significant(eta)}, the median of the ${fitting}.`;
  const why =
    etas.length === 0
      ? `none of the ${counted(kept.length, "kept household")} has a curve that fits with R² ≥ ${LEAST_R2}`
      : `for half or more of the ${fitting}, the best fit lies at an end of the search from ${ETA_RANGE.join(" to ")}`;
  return `The fleet's η cannot be estimated: ${why}.`;
}

export function imputedFinding({ kept }: PaperFleet): string | undefined {
  const count = kept.filter(({ isRhoImputed }) => isRhoImputed).length;
  return count > 0 ? `The median ρ stands in for ${counted(count, "household")} without a usable one.` : undefined;
}

export function paperLines(fleet: PaperFleet, rows: number, synthetic: boolean): string[] {
  const { kept, households } = fleet;
  return [
    `Kept ${formatCount(kept.length)} of ${counted(households.length, "household")}, from ${counted(rows, "row")}${synthetic ? " of synthetic data" : ""}.`,
    ...dropCounts(households).map(({ outcome, count }) => `  ${formatCount(count)} dropped: ${OUTCOMES[outcome]}`),
    imputedFinding(fleet),
    etaFinding(fleet),
    CAUTION,
  ].filter((line) => line !== undefined);
}

export function whyNoFleet({ households, kept }: PaperFleet): string | undefined {
  if (kept.length > 0) {
    if (kept[0].rho !== undefined) return undefined;
    return "ρ cannot be estimated: no kept household has a slope β in [0, 1) from one event hour to the next. Use more households.";
  }
  const counts = dropCounts(households);
  const reasons = counts.map(({ outcome, count }) => `${formatCount(count)}: ${OUTCOMES[outcome]}`).join("; ");
  return `No household can be kept (${reasons}). ${REMEDIES[counts[0].outcome] ?? "Use more households or more events, and check that consumption is per reading, not a running total."}`;
}
