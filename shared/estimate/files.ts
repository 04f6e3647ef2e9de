import { toLabelledCsv } from "../tables/write-csv.ts";
import type { FleetEstimate } from "./paper/fleet.ts";
import { type HouseholdEstimate, OUTCOMES } from "./paper/household.ts";

type Value = string | number | boolean | undefined;

const fitted = ({ logistic }: HouseholdEstimate, part: "intercept" | "slope" | "p"): Value =>
  logistic?.kind === "fitted" ? logistic[part] : undefined;

const COLUMNS = {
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

export function fleetCsv({ kept }: FleetEstimate, synthetic: boolean): string {
  return tableOf(kept, ["id", "cost", "capacity", "rho"], synthetic);
}

/** Every household with its statistics, and why it was kept or dropped. */
export function householdsCsv({ households }: FleetEstimate, synthetic: boolean): string {
  return tableOf(households, Object.keys(COLUMNS) as (keyof typeof COLUMNS)[], synthetic);
}

export function summaryJson(estimate: FleetEstimate, synthetic: boolean): string {
  const summary = {
    synthetic,
    households: estimate.households.length,
    kept: estimate.kept.length,
    eta: estimate.eta ?? null,
    etaHouseholds: estimate.etas.length,
    reinforcement: estimate.reinforcement,
  };
  return `${JSON.stringify(summary, null, 2)}\n`;
}

function tableOf(households: HouseholdEstimate[], names: (keyof typeof COLUMNS)[], synthetic: boolean): string {
  const rows = households.map((household) => names.map((name) => cellOf(COLUMNS[name](household))));
  return toLabelledCsv(names, rows, synthetic);
}

/** Ten digits are as many as the fits are good for. */
function cellOf(value: Value): string | number | null {
  if (typeof value === "number") return Number.isFinite(value) ? Number(value.toPrecision(10)) : null;
  return value === undefined ? null : String(value);
}

function reasonOf({ outcome, logistic }: HouseholdEstimate): string {
  if (outcome !== "separated" || logistic?.kind !== "separated") return OUTCOMES[outcome];
  const [below, above] = logistic.isRising ? ["never", "always"] : ["always", "never"];
  return `${OUTCOMES.separated}: it ${below} responds below ${logistic.to} and ${above} above ${logistic.from}`;
}
