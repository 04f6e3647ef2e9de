/** One event's list, from where the fleet stands. */

import { max, range, shuffler } from "d3-array";
import { reordered } from "../model/merit-order.ts";
import type { Market } from "../model/types.ts";
import type { MarketEvent } from "../simulate/arguments.ts";
import type { EventDispatch } from "../simulate/event.ts";
import { availableShares, dispatchLive, type Standing } from "../simulate/live.ts";
import { randomStream } from "../simulate/random.ts";
import type { EventInputs, SeasonSettings } from "./format.ts";
import type { ListColumns } from "./record.ts";
import type { Season } from "./season.ts";

/** 1 for each consumer who is left out of the event with this number. Somebody always stays in. */
function heldOutOf({ holdout, seed }: SeasonSettings, consumers: number, index: number): Float64Array {
  const heldOut = new Float64Array(consumers);
  if (holdout === 0) return heldOut;
  const random = randomStream("holdout", seed, index);
  // Rounding at random keeps each consumer's chance exact, however small the fleet.
  const count = Math.min(consumers - 1, Math.floor(holdout * consumers + random.uniform()));
  for (const rank of shuffler(random.uniform)(range(consumers)).slice(0, count)) heldOut[rank] = 1;
  return heldOut;
}

function columnsOf(events: MarketEvent[]): Market {
  return {
    price: Float64Array.from(events, ({ price }) => price),
    demand: Float64Array.from(events, ({ demand }) => demand),
  };
}

/** `reports` are the kWh that devices offer, NaN where the model must stand in. */
export function decide(
  { programme, cell, settings, caps }: Season,
  standing: Standing,
  past: EventInputs[],
  { price, demand, ahead }: EventInputs,
  reports?: Float64Array,
): { list: ListColumns; totals: Omit<EventDispatch, "energy"> } {
  const { capacity } = programme.fleet;
  const index = past.length;
  const expected = availableShares(programme, cell, standing);
  const reported = capacity.map((most, rank) =>
    Math.min((reports?.[rank] ?? Number.NaN) / most, 1, Math.max(0, caps[rank] - standing.served[rank])),
  );
  const available = reported.map((part, rank) => (Number.isNaN(part) ? expected[rank] : part));

  // The policy must not see those held out at all: it would take their shares of 0 for unfairness, and curtail the rest.
  const heldOut = heldOutOf(settings, capacity.length, index);
  const ranks = range(capacity.length).filter((rank) => !heldOut[rank]);
  const takingPart = <Columns extends object>(columns: Columns): Columns =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, reordered(values, ranks)])) as Columns;
  const periods = Math.max(settings.periods ?? 0, index + 1 + ahead.length);
  // Notice that runs out with the season is still full notice.
  const lookahead =
    index + 1 + ahead.length === periods
      ? (settings.lookahead ?? max(past, (earlier) => earlier.ahead.length))
      : ahead.length;
  const event = {
    index,
    periods,
    price,
    demand,
    ahead: columnsOf(ahead),
    past: columnsOf(past),
    available: reordered(available, ranks),
  };
  const remaining = { ...programme, fleet: takingPart(programme.fleet), lookahead };
  const { energy: _, share: shares, ...totals } = dispatchLive(remaining, cell, takingPart(standing), event);

  const share = new Float64Array(capacity.length);
  for (const [place, rank] of ranks.entries()) share[rank] = shares[place];
  // Dividing and multiplying by the capacity can land a hair above what a device reported.
  const inKwh = (parts: Float64Array): Float64Array =>
    parts.map((part, rank) => {
      const kwh = part * capacity[rank];
      return reports && kwh > reports[rank] ? reports[rank] : kwh;
    });
  const list = {
    energy: inKwh(share),
    share,
    expected: expected.map((part, rank) => part * capacity[rank]),
    reported: inKwh(reported),
    held_out: heldOut,
  };
  return { list, totals };
}
