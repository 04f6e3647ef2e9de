/** The append-only record: numbered entries, each a dispatch or a settlement. */

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../model/errors.ts";
import { quoted, textOf } from "../tables/cells.ts";
import type { Row } from "../tables/typed-parquet.ts";
import { type DispatchEntry, type Entry, LAYOUT, type SettlementEntry } from "./format.ts";
import { damaged, numbersOf, readNotes, readSealedTable, type Seals, sealed, writeSealed } from "./sealed.ts";
import type { Season } from "./season.ts";

/** The entries that count for one event. */
export interface RecordedEvent {
  dispatch: DispatchEntry & Seals;
  settlements: (SettlementEntry & Seals)[];
}

export interface SeasonRecord {
  entries: number;
  /** In the order of their first dispatch. */
  events: RecordedEvent[];
}

/** What a command did to the record. */
export type Change = "recorded" | "repeated" | "corrected";

const LONGEST_EVENT_ID = 200;

const entryFile = (entry: number): string => join(LAYOUT.record, String(entry).padStart(6, "0"), "entry.json");

export function readRecord({ folder }: Season): SeasonRecord {
  const names = existsSync(join(folder, LAYOUT.record)) ? readdirSync(join(folder, LAYOUT.record)) : [];
  const entries = names.reduce((last, name) => (/^\d{6,}$/.test(name) ? Math.max(last, Number(name)) : last), 0);
  const events = new Map<string, RecordedEvent>();
  for (let number = 1; number <= entries; number++) {
    const path = join(folder, entryFile(number));
    const entry = readNotes<Entry>(path);
    const event = events.get(entry.event);
    if (entry.entry !== number) throw damaged(path, `is a copy of entry ${entry.entry}`);
    if (entry.kind === "dispatch") events.set(entry.event, { dispatch: entry, settlements: event?.settlements ?? [] });
    else if (event) event.settlements.push(entry);
    else throw damaged(path, "settles an event that was never dispatched");
  }
  return { entries, events: [...events.values()] };
}

/** Adds the next entry. Gives false if another command has done so since `record` was read: read it again and retry. */
export function append<Kind extends Entry>(
  season: Season,
  record: SeasonRecord,
  notes: Omit<Kind, "entry" | "recorded">,
  rows: Iterable<Row>,
): Promise<boolean> {
  const entry = record.entries + 1;
  function* labelled(): Generator<Row> {
    for (const row of rows) yield Object.assign(row, { entry, event: notes.event });
  }
  const whole = { entry, recorded: new Date().toISOString(), ...notes };
  return writeSealed(season.folder, entryFile(entry), sealed(whole, { [notes.kind as Entry["kind"]]: labelled() }));
}

export const LIST_COLUMNS = ["energy", "share", "expected", "reported", "held_out"] as const;
type ListColumn = (typeof LIST_COLUMNS)[number];

/** An event's list. `reported` is NaN where no device spoke. */
export type ListColumns = Record<ListColumn, Float64Array>;

/** Columns of an event's list. */
export async function listOf<Column extends ListColumn>(
  { folder }: Season,
  { dispatch }: RecordedEvent,
  ...names: Column[]
): Promise<Record<Column, Float64Array>> {
  const columns = await readSealedTable(join(folder, entryFile(dispatch.entry)), dispatch, "dispatch", names);
  return Object.fromEntries(names.map((name) => [name, numbersOf(columns[name])])) as Record<Column, Float64Array>;
}

/** Each consumer's latest figure for an event in kWh, or NaN. */
export async function deliveriesOf({ folder, fleet }: Season, { settlements }: RecordedEvent): Promise<Float64Array> {
  const figures = new Float64Array(fleet.id.length).fill(Number.NaN);
  for (const settlement of settlements) {
    const path = join(folder, entryFile(settlement.entry));
    const { rank, delivered } = await readSealedTable(path, settlement, "settlement", ["rank", "delivered"]);
    for (let row = 0; row < rank.length; row++) figures[rank[row] as number] = delivered[row] as number;
  }
  return figures;
}

/** How many called consumers have no figure, and so count as having delivered in full. */
export function unsettledIn({ dispatch, settlements }: RecordedEvent): number {
  return settlements.at(-1)?.unsettled ?? dispatch.called;
}

export function unsettledEvents(events: RecordedEvent[]): string[] {
  return events.filter((event) => unsettledIn(event) > 0).map(({ dispatch }) => dispatch.event);
}

export function eventIdOf(event: unknown): string {
  const id = typeof event === "string" || typeof event === "number" ? textOf(event) : "";
  if (id !== "" && id.length <= LONGEST_EVENT_ID) return id;
  throw new InputError(
    `The event is ${id ? quoted(id) : "not named"}. Give it an id of 1 to ${LONGEST_EVENT_ID} characters.`,
  );
}
