/** What a season's folder holds, as `docs/season.md` describes it. A change here is a new format, with a migration. */

import type { Rules, Scenario, Strategy } from "../model/types.ts";
import type { EventDispatch } from "../simulate/event.ts";
import type { Schema } from "../tables/typed-parquet.ts";

export const FORMAT_VERSION = 1;

export const LAYOUT = {
  start: "start",
  record: "record",
  cache: "cache",
  page: "season.html",
  calendar: "events.csv",
} as const;

/** What `start` fixes. */
export interface SeasonSettings extends Omit<Strategy, "lambda">, Scenario, Rules {
  /** `null` is infinite. */
  lambda: number | null;
  /** The most coming events that the policy is shown. Default: all that are given. */
  lookahead?: number;
  /** How many events the season is expected to have. */
  periods?: number;
  /** The part of the fleet that is left out of each event. */
  holdout: number;
  seed: number;
  /** How long an event lasts. */
  hours: number;
  currency?: string;
}

/** `start/season.json`. */
export interface Start {
  formatVersion: number;
  settings: SeasonSettings;
  /** The id of the run whose decision this carries out. */
  run: string | null;
  synthetic: boolean;
}

interface EntryBase {
  /** Its place in the record, from 1. */
  entry: number;
  event: string;
  /** Whether it replaces figures of an earlier entry. */
  correction: boolean;
  /** When it was written, in UTC. */
  recorded: string;
}

/** All that the operator says of an event. Two commands are the same if these are. */
export interface EventInputs {
  price: number;
  demand: number;
  time: string | null;
  ahead: { price: number; demand: number }[];
  /** The SHA-256 of the availability that devices reported. */
  reports: string | null;
}

export interface DispatchEntry extends EntryBase, EventInputs {
  kind: "dispatch";
  /** Whether the inputs were corrected too late to change the list, which `totals` still describes. */
  amended: boolean;
  /** How many consumers the list asks for energy. */
  called: number;
  totals: Omit<EventDispatch, "energy">;
}

export interface SettlementEntry extends EntryBase {
  kind: "settlement";
  /** How many of the event's called consumers have no figure even now. */
  unsettled: number;
}

/** `record/NNNNNN/entry.json`. */
export type Entry = DispatchEntry | SettlementEntry;

/** Each is a Parquet file of that name. Consumers are in merit order, and `rank` is a place in that order. */
export const TABLES = {
  fleet: {
    id: "text",
    row: "integer",
    cost: "number",
    capacity: "number",
    rho: "number",
    state: "number",
    season_cap: "optional number",
    group: "text",
  },
  market: { price: "number", demand: "number" },
  dispatch: {
    entry: "integer",
    event: "text",
    id: "text",
    energy: "number",
    share: "number",
    expected: "number",
    reported: "optional number",
    held_out: "integer",
  },
  settlement: { entry: "integer", event: "text", id: "text", rank: "integer", delivered: "number" },
} as const satisfies Record<string, Schema>;

export type TableName = keyof typeof TABLES;
