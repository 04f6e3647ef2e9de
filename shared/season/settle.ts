import { range } from "d3-array";
import { totalOf } from "../fleet/list.ts";
import { InputError } from "../model/errors.ts";
import { quoted } from "../tables/cells.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { counted, rounded } from "../text/numbers.ts";
import type { SettlementEntry } from "./format.ts";
import { readFigures } from "./readings.ts";
import {
  append,
  type Change,
  deliveriesOf,
  eventIdOf,
  listOf,
  type RecordedEvent,
  readRecord,
  type SeasonRecord,
} from "./record.ts";
import { standingAfter } from "./replay.ts";
import { rowsOf } from "./sealed.ts";
import { openSeason } from "./season.ts";

export interface SettleSeasonOptions extends TableOptions {
  event: string;
  /** Replace figures that are recorded already. */
  correct?: boolean;
}

/** Where an event stands after all its settlements so far. */
export interface Settlement {
  event: string;
  /** How many consumers have a figure. */
  settled: number;
  /** The kWh that those were asked for, and that they delivered. */
  requested: number;
  delivered: number;
  /** How many were called and have no figure, and so count as having delivered in full. */
  unsettled: number;
  synthetic: boolean;
  change: Change;
}

/** Records what a table of `id` and `delivered` says of an event. Figures that are recorded already change nothing. */
export async function settleSeason(
  folder: string,
  deliveries: string,
  options: SettleSeasonOptions,
): Promise<Settlement> {
  const event = eventIdOf(options?.event);
  const season = await openSeason(folder);
  const { id } = season.fleet;
  const given = await readFigures(season, deliveries, "delivered", event, options);

  for (;;) {
    const record = readRecord(season);
    const known = eventIn(record, event);
    const { energy } = await listOf(season, known, "energy");
    const recorded = await deliveriesOf(season, known);
    const news = range(id.length).filter((rank) => !Number.isNaN(given[rank]) && given[rank] !== recorded[rank]);
    const conflicts = news.filter((rank) => !Number.isNaN(recorded[rank]));
    if (conflicts.length > 0 && !options.correct) {
      const [first] = conflicts;
      const rest = conflicts.length > 1 ? `, and likewise for ${counted(conflicts.length - 1, "more consumer")}` : "";
      throw new InputError(
        `${deliveries}: ${quoted(id[first])} has ${given[first]} kWh, but ${recorded[first]} is recorded for the event ${quoted(event)}${rest}. Add --correct to replace what is recorded.`,
      );
    }

    const figures = given.map((kwh, rank) => (Number.isNaN(kwh) ? recorded[rank] : kwh));
    const hasFigure = (_: number, rank: number): boolean => !Number.isNaN(figures[rank]);
    const unsettled = energy.filter((kwh, rank) => kwh > 0 && !hasFigure(kwh, rank)).length;
    const correction = conflicts.length > 0;
    if (news.length > 0) {
      const rows = rowsOf(news.length, (row) => ({ id: id[news[row]], rank: news[row], delivered: given[news[row]] }));
      if (!(await append<SettlementEntry>(season, record, { kind: "settlement", event, correction, unsettled }, rows)))
        continue;
      // A late settlement is replayed now, so that the next dispatch need not wait for it.
      await standingAfter(season, readRecord(season).events.slice(0, -1));
    }

    const unasked = given.filter((kwh, rank) => kwh > 0 && energy[rank] === 0);
    if (unasked.length > 0) {
      warn(
        options,
        `${counted(unasked.length, "consumer")} delivered ${rounded(totalOf(unasked))} kWh without being called. That counts, and is paid, like any delivery.`,
      );
    }
    const settled = figures.filter(hasFigure);
    return {
      event,
      settled: settled.length,
      requested: totalOf(energy.filter(hasFigure)),
      delivered: totalOf(settled),
      unsettled,
      synthetic: season.synthetic,
      change: news.length === 0 ? "repeated" : correction ? "corrected" : "recorded",
    };
  }
}

function eventIn({ events }: SeasonRecord, id: string): RecordedEvent {
  const found = events.find(({ dispatch }) => dispatch.event === id);
  if (found) return found;
  const latest = events.at(-1)?.dispatch.event;
  throw new InputError(
    `The event ${quoted(id)} has not been dispatched${latest ? `; the latest is ${quoted(latest)}` : ""}. Check its id, or dispatch it first.`,
  );
}
