/** Whether the availability that the model expected was there. */

import { fsum } from "d3-array";
import type { ListColumns } from "./record.ts";

/** The model is taken to match if it is within this part of what was seen, over at least so many events. */
export const TOLERANCE = 0.1;
export const LEAST_EVENTS = 3;

/** In kWh, over the consumers who could be observed in one event. */
interface Observed {
  event: string;
  expected: number;
  actual: number;
  /** The sum of each consumer's own error, whatever its sign. */
  error: number;
}

export interface AvailabilityCheck {
  finding: "matches" | "too high" | "too low" | "cannot tell";
  expected: number;
  actual: number;
  error: number;
  events: Observed[];
}

/** Devices show what was on offer. Deliveries show it only for whoever was asked for all, and only if it was less. */
export const EVIDENCE = ["reported", "delivered"] as const;
export type Evidence = (typeof EVIDENCE)[number];

/** `figures` are the deliveries in kWh, NaN where there is none. */
export function observe(
  event: string,
  evidence: Evidence,
  { energy, expected, reported }: Pick<ListColumns, "energy" | "expected" | "reported">,
  figures: Float64Array,
): Observed[] {
  const sums = { event, expected: 0, actual: 0, error: 0 };
  for (let rank = 0; rank < energy.length; rank++) {
    const askedForAll = Number.isNaN(reported[rank]) && energy[rank] > 0 && energy[rank] >= 0.99 * expected[rank];
    const actual = evidence === "reported" ? reported[rank] : askedForAll ? figures[rank] : Number.NaN;
    if (Number.isNaN(actual)) continue;
    sums.expected += expected[rank];
    sums.actual += actual;
    sums.error += Math.abs(actual - expected[rank]);
  }
  return sums.expected > 0 || sums.actual > 0 ? [sums] : [];
}

export function availabilityCheck(events: Observed[]): AvailabilityCheck {
  const [expected, actual, error] = (["expected", "actual", "error"] as const).map((name) =>
    fsum(events, (event) => event[name]),
  );
  const isNear = Math.abs(actual - expected) <= TOLERANCE * expected;
  const finding =
    events.length < LEAST_EVENTS ? "cannot tell" : isNear ? "matches" : expected > actual ? "too high" : "too low";
  return { finding, expected, actual, error, events };
}
