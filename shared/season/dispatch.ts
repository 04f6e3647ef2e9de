import { cautionsOf, type DispatchList, totalOf } from "../fleet/list.ts";
import { policyNamed } from "../policies/list.ts";
import { quoted } from "../tables/cells.ts";
import { warn } from "../tables/options.ts";
import { orNull } from "../tables/typed-parquet.ts";
import { counted } from "../text/numbers.ts";
import { decide } from "./decide.ts";
import type { DispatchEntry, EventInputs } from "./format.ts";
import { changedInputs, checkCorrection, type DispatchSeasonOptions, isHistory, readInputs } from "./inputs.ts";
import {
  append,
  type Change,
  eventIdOf,
  LIST_COLUMNS,
  type ListColumns,
  listOf,
  readRecord,
  type SeasonRecord,
  unsettledEvents,
} from "./record.ts";
import { standingAfter } from "./replay.ts";
import { rowsOf } from "./sealed.ts";
import { inFileOrder, openSeason, type Season } from "./season.ts";
import { endOf, isBefore } from "./times.ts";

export interface SeasonDispatch extends DispatchList {
  event: string;
  /** The list's total in kWh. */
  requested: number;
  /** How many consumers were left out at random. */
  heldOut: number;
  /** Whether the event was corrected too late to change its list, whose totals are still those of the first inputs. */
  amended: boolean;
  /** Earlier events that count as delivered in full, wholly or in part. */
  unsettled: string[];
  change: Change;
}

type Decided = Pick<DispatchEntry, "totals" | "amended"> & { list: ListColumns };

/** Records an event and gives its list. Repeating the call changes nothing and gives the same list. */
export async function dispatchSeason(folder: string, options: DispatchSeasonOptions): Promise<SeasonDispatch> {
  const event = eventIdOf(options?.event);
  const season = await openSeason(folder);
  const { inputs, reports } = await readInputs(season, event, options);

  for (;;) {
    const record = readRecord(season);
    const found = record.events.findIndex(({ dispatch }) => dispatch.event === event);
    const index = found < 0 ? record.events.length : found;
    const known = record.events.at(index);
    const earlier = record.events.slice(0, index);
    const past = earlier.map(({ dispatch }) => dispatch);
    const changed = known ? changedInputs(known.dispatch, inputs) : [];
    const change = !known ? "recorded" : changed.length > 0 ? "corrected" : "repeated";
    if (known && change === "corrected") checkCorrection(record, index, changed, options);

    const decided: Decided =
      known && (change === "repeated" || isHistory(record, index))
        ? {
            list: await listOf(season, known, ...LIST_COLUMNS),
            totals: known.dispatch.totals,
            amended: known.dispatch.amended || change === "corrected",
          }
        : { ...decide(season, await standingAfter(season, earlier), past, inputs, reports), amended: false };
    const notes = { event, correction: change === "corrected", ...inputs };
    if (change !== "repeated" && !(await appendList(season, record, notes, decided))) continue;

    const { list, totals, amended } = decided;
    for (const caution of cautions(season, record, { ...inputs, index }, decided)) warn(options, caution);
    return {
      event,
      policy: season.cell.policy,
      alpha: season.cell.alpha,
      requested: totalOf(list.energy),
      ...totals,
      heldOut: totalOf(list.held_out),
      amended,
      synthetic: season.synthetic,
      dispatch: inFileOrder(season, (rank) => ({ id: season.fleet.id[rank], energy: list.energy[rank] })),
      unsettled: unsettledEvents(earlier),
      change,
    };
  }
}

function appendList(
  season: Season,
  record: SeasonRecord,
  notes: EventInputs & Pick<DispatchEntry, "event" | "correction">,
  { list, totals, amended }: Decided,
): Promise<boolean> {
  const rows = rowsOf(season.rows.length, (rank) => ({
    id: season.fleet.id[rank],
    energy: list.energy[rank],
    share: list.share[rank],
    expected: list.expected[rank],
    reported: orNull(list.reported[rank]),
    held_out: list.held_out[rank],
  }));
  const called = list.energy.filter((kwh) => kwh > 0).length;
  return append<DispatchEntry>(season, record, { kind: "dispatch", ...notes, amended, called, totals }, rows);
}

function cautions(
  { fleet, settings }: Season,
  { events }: SeasonRecord,
  { index, price, demand, time, ahead }: EventInputs & { index: number },
  { list, totals, amended }: Decided,
): string[] {
  const worth = price + (settings.shortfallPenalty ?? 0);
  const found = amended ? [] : cautionsOf(fleet, { price: worth, demand }, { ...totals, energy: list.energy });
  const last = events.slice(0, index).findLast(({ dispatch }) => dispatch.time !== null)?.dispatch;
  if (time && last?.time && isBefore(time, endOf(last.time, settings.hours))) {
    found.push(
      `It starts before the end of ${quoted(last.event)}, which starts at ${last.time}. Events count in the order of their dispatch.`,
    );
  }
  const { policy, periods = 0, lookahead } = settings;
  if (policyNamed(policy).needs === "market" && ahead.length === 0) {
    if (index >= periods)
      found.push(
        `The season was planned for ${counted(periods, "event")}, so ${policy} takes this one as the last. Show it more with --ahead.`,
      );
    else if (lookahead && index + 1 < periods)
      found.push(`The season was planned with ${counted(lookahead, "event")} of notice, and this one had no --ahead.`);
  }
  return found;
}
