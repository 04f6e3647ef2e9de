import { type HouseholdEstimate, OUTCOMES } from "./household.ts";

export type Value = string | number | boolean | undefined;

const fitted = ({ logistic }: HouseholdEstimate, part: "intercept" | "slope" | "p"): Value =>
  logistic?.kind === "fitted" ? logistic[part] : undefined;

/** Of the table of households. */
export const PAPER_COLUMNS = {
  id: ({ id }) => id,
  outcome: ({ outcome }) => outcome,
  reason: reasonOf,
  event_hours: ({ eventHours }) => eventHours,
  response_rate: ({ responseRate }) => responseRate,
  intercept: (household) => fitted(household, "intercept"),
  slope: (household) => fitted(household, "slope"),
  p_value: (household) => fitted(household, "p"),
  cost: ({ cost }) => cost,
  capacity: ({ capacity }) => capacity,
  beta: ({ beta }) => beta,
  rho: ({ rho }) => rho,
  rho_imputed: ({ isRhoImputed }) => isRhoImputed,
  eta: ({ curvature }) => curvature?.eta,
  eta_at_bound: ({ curvature }) => curvature?.isAtBound,
  eta_k: ({ curvature }) => curvature?.ceiling,
  eta_r2: ({ curvature }) => curvature?.r2,
} satisfies Record<string, (household: HouseholdEstimate) => Value>;

function reasonOf({ outcome, logistic }: HouseholdEstimate): string {
  if (outcome !== "separated" || logistic?.kind !== "separated") return OUTCOMES[outcome];
  const [below, above] = logistic.isRising ? ["never", "always"] : ["always", "never"];
  return `${OUTCOMES.separated}: it ${below} responds below ${logistic.to} and ${above} above ${logistic.from}`;
}
