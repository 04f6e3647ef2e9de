/** Sentences that the terminal and the page share. */

import { counted, significant } from "../../text/numbers.ts";
import { ETA_RANGE } from "../paper/curvature.ts";
import { type FleetEstimate, LEAST_R2 } from "../paper/fleet.ts";

export const CAUTION =
  "These are the paper's estimators. On simulated households, ρ falls as the true ρ rises, and noise in consumption pulls cost far down. Study a range of rhoScale and eta, and see docs/estimation.md.";

export function etaFinding({ eta, etas, kept }: FleetEstimate): string {
  const fitting = `${counted(etas.length, "household")} whose curve fits with R² ≥ ${LEAST_R2}`;
  if (eta !== undefined) return `The fleet's η is ${significant(eta)}, the median of the ${fitting}.`;
  const why =
    etas.length === 0
      ? `none of the ${counted(kept.length, "kept household")} has a curve that fits with R² ≥ ${LEAST_R2}`
      : `for half or more of the ${fitting}, the best fit lies at an end of the search from ${ETA_RANGE.join(" to ")}`;
  return `The fleet's η cannot be estimated: ${why}.`;
}

export function imputedFinding({ kept }: FleetEstimate): string | undefined {
  const count = kept.filter(({ isRhoImputed }) => isRhoImputed).length;
  return count > 0 ? `The median ρ stands in for ${counted(count, "household")} without a usable one.` : undefined;
}
