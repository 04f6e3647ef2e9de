/** The season so far, from a replay of the whole record. It is what `season show --json` prints. */

import { fsum } from "d3-array";
import { totalOf } from "../fleet/list.ts";
import { gainOver } from "../model/rounding.ts";
import { gini, inequalityOf } from "../simulate/gini.ts";
import { advanced, availableShares, type Standing } from "../simulate/live.ts";
import { type GroupShares, groupingOf, groupSharesIn, groupTotals } from "../verdict/groups.ts";
import { type AvailabilityCheck, availabilityCheck, EVIDENCE, type Evidence, observe } from "./availability.ts";
import type { Start } from "./format.ts";
import { deliveriesOf, LIST_COLUMNS, listOf, type RecordedEvent, unsettledEvents, unsettledIn } from "./record.ts";
import { deliveredShares, firstStanding } from "./replay.ts";
import { inFileOrder, type Season } from "./season.ts";

/** From this part of its cap on, a consumer is near it. */
export const NEAR_CAP = 0.9;
/** A call asks for at least `share` of the capacity, and is missed if under `delivered` of that comes. */
export const MISSED = { share: 0.01, delivered: 0.1, inARow: 3 };

const TOTALS = ["demand", "requested", "delivered", "assumed", "shortfall", "payments", "profit"] as const;

/** In kWh and money. `assumed` is the part of `delivered` that no settlement has confirmed. */
type Totals = Record<(typeof TOTALS)[number], number>;

export interface EventSummary extends Totals {
  event: string;
  time: string | null;
  price: number;
  heldOut: number;
  /** How many called consumers have no figure. */
  unsettled: number;
}

export interface SeasonSummary extends Start, Totals {
  gini: number;
  shareGini: number;
  leastServed: number;
  /** The events that count as delivered in full, wholly or in part. */
  unsettled: string[];
  groups: GroupShares[];
  /** The nearest first. */
  nearCap: { id: string; served: number; cap: number }[];
  /** With the calls that each has missed in a row, and the kWh lacking in them; the most first. */
  stopped: { id: string; missed: number; lacking: number }[];
  availability: Record<Evidence, AvailabilityCheck>;
  events: EventSummary[];
  /** In the order of the fleet's file. */
  consumers: {
    id: string;
    group?: string;
    state: number;
    served: number;
    requested: number;
    delivered: number;
    payments: number;
  }[];
}

/** Running sums by consumer. `missed` and `lacking` start again with each call that is answered. */
type Tally = Record<"requested" | "delivered" | "missed" | "lacking", Float64Array>;

export async function summaryOf(season: Season, recorded: RecordedEvent[]): Promise<SeasonSummary> {
  const { formatVersion, settings, run, synthetic, fleet } = season;
  const zeros = (): Float64Array => new Float64Array(fleet.id.length);
  const tally: Tally = { requested: zeros(), delivered: zeros(), missed: zeros(), lacking: zeros() };
  const observed: Record<Evidence, AvailabilityCheck["events"]> = { reported: [], delivered: [] };
  const events: EventSummary[] = [];
  let standing = firstStanding(season);
  for (const event of recorded) {
    const list = await listOf(season, event, ...LIST_COLUMNS);
    const figures = await deliveriesOf(season, event);
    const shares = deliveredShares(season, list, figures);
    standing = advanced(season.programme, season.cell, standing, shares);
    addUp(season, tally, list.energy, figures);
    for (const kind of EVIDENCE) observed[kind].push(...observe(event.dispatch.event, kind, list, figures));
    events.push({
      ...eventSummary(season, event, { energy: list.energy, figures, shares }),
      heldOut: totalOf(list.held_out),
    });
  }

  const { state, served } = standing;
  const energy = served.map((share, rank) => share * fleet.capacity[rank]);
  const payments = energy.map((kwh, rank) => kwh * fleet.cost[rank]);
  const shares = inequalityOf(served);
  const grouping = groupingOf(fleet);
  const consumers = inFileOrder(season, (rank) => ({
    id: fleet.id[rank],
    ...(fleet.group && { group: fleet.group[rank] }),
    state: state[rank],
    served: served[rank],
    requested: tally.requested[rank],
    delivered: tally.delivered[rank],
    payments: payments[rank] + 0,
  }));
  return {
    formatVersion,
    settings,
    run,
    synthetic,
    ...(Object.fromEntries(TOTALS.map((name) => [name, fsum(events, (event) => event[name])])) as Totals),
    gini: gini(energy),
    shareGini: shares.gini,
    leastServed: shares.lowestTenth / Math.max(1, events.length),
    unsettled: unsettledEvents(recorded),
    groups: grouping
      ? groupSharesIn(grouping, fleet.capacity)(groupTotals(grouping, energy), groupTotals(grouping, payments))
      : [],
    nearCap: fleet.id
      .flatMap((id, rank) =>
        served[rank] >= NEAR_CAP * season.caps[rank] ? { id, served: served[rank], cap: season.caps[rank] } : [],
      )
      .sort((a, b) => a.cap - a.served - (b.cap - b.served)),
    stopped: stoppedIn(season, standing, tally),
    availability: { reported: availabilityCheck(observed.reported), delivered: availabilityCheck(observed.delivered) },
    events,
    consumers,
  };
}

function addUp({ fleet }: Season, tally: Tally, energy: Float64Array, figures: Float64Array): void {
  for (let rank = 0; rank < energy.length; rank++) {
    const isSettled = !Number.isNaN(figures[rank]);
    tally.requested[rank] += energy[rank];
    tally.delivered[rank] += isSettled ? figures[rank] : energy[rank];
    if (!isSettled || energy[rank] < MISSED.share * fleet.capacity[rank]) continue;
    const isMissed = figures[rank] < MISSED.delivered * energy[rank];
    tally.missed[rank] = isMissed ? tally.missed[rank] + 1 : 0;
    tally.lacking[rank] = isMissed ? tally.lacking[rank] + energy[rank] - figures[rank] : 0;
  }
}

/** Money follows the clipped shares, and the market pays for no more than it required. */
function eventSummary(
  { fleet, settings }: Season,
  event: RecordedEvent,
  { energy, figures, shares }: Record<"energy" | "figures" | "shares", Float64Array>,
): Omit<EventSummary, "heldOut"> {
  const { event: id, time, price, demand } = event.dispatch;
  const credited = shares.map((share, rank) => share * fleet.capacity[rank]);
  const payments = totalOf(credited.map((kwh, rank) => kwh * fleet.cost[rank]));
  const shortfall = Math.max(0, -gainOver(demand, totalOf(credited)));
  return {
    event: id,
    time,
    price,
    demand,
    requested: totalOf(energy),
    delivered: totalOf(figures.map((kwh, rank) => (Number.isNaN(kwh) ? energy[rank] : kwh))),
    assumed: totalOf(energy.map((kwh, rank) => (Number.isNaN(figures[rank]) ? kwh : 0))),
    shortfall,
    payments,
    profit: price * (demand - shortfall) - payments - (settings.shortfallPenalty ?? 0) * shortfall + 0,
    unsettled: unsettledIn(event),
  };
}

/** With a high ρ, one or two misses leave the model expecting nothing, and then no third call ever comes. */
function stoppedIn({ programme, cell, fleet }: Season, standing: Standing, tally: Tally): SeasonSummary["stopped"] {
  const uncapped = availableShares({ fleet: { ...programme.fleet, seasonCap: undefined } }, cell, standing);
  return fleet.id
    .flatMap((id, rank) => {
      const missed = tally.missed[rank];
      const hasStopped = missed >= MISSED.inARow || (missed > 0 && uncapped[rank] < MISSED.share);
      return hasStopped ? { id, missed, lacking: tally.lacking[rank] } : [];
    })
    .sort((a, b) => b.lacking - a.lacking);
}
