import { median } from "d3-array";
import type { HouseholdHours } from "../../meter/panel.ts";
import { curvatureOf, ETA_RANGE } from "./curvature.ts";
import { estimateHousehold, type HouseholdEstimate } from "./household.ts";
import { type Reinforcement, reinforcementOf } from "./reinforcement.ts";
import { responsesOf } from "./response.ts";

export const LEAST_R2 = 0.15;

export interface PaperFleet {
  /** Every household, in the order given. */
  households: HouseholdEstimate[];
  /** Those that make up the fleet. They lack `rho` only if not one has a usable β. */
  kept: HouseholdEstimate[];
  /** The η of each kept household whose curve fits well enough. */
  etas: number[];
  /** Their median, unless there is none or it is only a bound of the search. */
  eta?: number;
  reinforcement: Reinforcement[];
  incompleteHours: number;
}

/** `isDayOff` says of a day since 1970-01-01 whether it is a weekend or a holiday. */
export function paperFleet(
  readings: Iterable<{ id: string; hours: HouseholdHours }>,
  isDayOff: (day: number) => boolean,
): PaperFleet {
  let incompleteHours = 0;
  const ids: string[] = [];
  const responses = Array.from(readings, ({ id, hours }) => {
    ids.push(id);
    incompleteHours += hours.incompleteHours;
    return responsesOf(hours, isDayOff);
  });
  const own = ids.map((id, index) => estimateHousehold(id, responses[index]));

  const usualRho = median(own.filter(isKept), ownRho);
  const households = own.map((household, index): HouseholdEstimate => {
    const rho = ownRho(household) ?? usualRho;
    if (!isKept(household) || rho === undefined) return household;
    const curvature = curvatureOf(responses[index], household.cost as number, rho);
    return { ...household, rho, isRhoImputed: ownRho(household) === undefined, curvature };
  });
  const kept = households.filter(isKept);
  const etas = kept.flatMap(({ curvature }) => (curvature && curvature.r2 >= LEAST_R2 ? curvature.eta : []));
  const atEachBound = ETA_RANGE.map((bound) => etas.filter((eta) => eta === bound).length);
  const eta = Math.max(...atEachBound) < etas.length / 2 ? median(etas) : undefined;
  return { households, kept, etas, eta, reinforcement: reinforcementOf(responses), incompleteHours };
}

function isKept({ outcome }: HouseholdEstimate): boolean {
  return outcome === "kept";
}

/** A kept household has at least 29 pairs of event hours, which is more than the 15 that β needs. */
function ownRho({ beta }: HouseholdEstimate): number | undefined {
  return beta !== undefined && beta >= 0 && beta < 1 ? 1 - beta : undefined;
}
