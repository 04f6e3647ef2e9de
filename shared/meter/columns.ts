import { InputError } from "../model/errors.ts";
import { showsMidnight, timeCellOf } from "../series/time-column.ts";
import { mayBeEitherOrder, orderShownBy, settleDateOrder } from "../series/times.ts";
import { type Cell, detached, listed, type Table, type Wanted } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn, requireKwh } from "../tables/columns.ts";
import { type OpenTable, openTable } from "../tables/open.ts";
import type { DateOrder, TableOptions } from "../tables/options.ts";
import type { Source } from "../tables/source.ts";
import { type Condition, ID_NAMES } from "./selection.ts";

/** The iFlex experiment's name comes first in each list. */
const USUAL_NAMES = {
  id: ID_NAMES,
  time: ["from", "timestamp", "datetime", "start", "start_time", "date", "time"],
  consumption: ["demand_kwh", "consumption", "kwh", "demand", "energy", "usage"],
  price: ["experiment_price_nok_kwh", "incentive_price", "incentive", "price"],
  signal: ["price_signal"],
  temperature: ["temperature"],
};

type Role = keyof typeof USUAL_NAMES;

export type MeterOptions = TableOptions & {
  [R in Role as `${R}Column`]?: string;
} & {
  /** Only these households. */
  ids?: Set<string>;
  where?: Condition[];
  /** Those of `where` that the table of ids has seen to, and that a meter file therefore need not have. */
  appliedToIds?: Condition[];
};

export type MeterColumns = Record<Exclude<Role, "price" | "signal" | "temperature">, number> & {
  price?: number;
  signal?: number;
  temperature?: number;
};

export function wantedColumns(options: MeterOptions): Wanted {
  const roles = Object.keys(USUAL_NAMES) as Role[];
  return anyOf(roles.flatMap((role) => options[`${role}Column`] ?? USUAL_NAMES[role]));
}

export function findMeterColumns(table: Table, options: MeterOptions): MeterColumns {
  const optional = (role: Role): number | undefined => {
    const given = options[`${role}Column`];
    if (given !== undefined) return requireColumn(table, given, `Check --${role}-column.`);
    for (const name of USUAL_NAMES[role]) {
      const column = findColumn(table, name);
      if (column !== undefined) return column;
    }
    return undefined;
  };
  const price = optional("price");
  const [id, time, consumption] = (["id", "time", "consumption"] as const).map((role) => {
    const column = optional(role);
    if (column !== undefined) return column;
    throw new InputError(
      `${table.name}: no column is known as the ${role}. The columns are ${listed(table.header)}. Name it with --${role}-column.`,
    );
  });
  requireKwh(table, consumption, "kWh", "Convert its numbers and rename it.");
  if (price !== undefined) requireKwh(table, price, "money per kWh", "Convert its numbers and rename it.");
  return { id, time, consumption, price, signal: optional("signal"), temperature: optional("temperature") };
}

/** The rows that show how a file writes its times: its head and, if that has no midnight, the first batch that has. */
export async function timeSample(source: Source, head: Table, time: number): Promise<Table> {
  if (showsMidnight(head, time)) return head;
  for await (const { rows } of await batchesAgain(source, head)) {
    if (showsMidnight({ ...head, rows }, time)) return { ...head, rows: [...head.rows, ...rows] };
  }
  return head;
}

async function batchesAgain(source: Source, head: Table): Promise<OpenTable["batches"]> {
  const options = { ...head.options, warn: (): void => undefined };
  return (await openTable(source, wantedColumns(options), options)).batches;
}

/** A file in order of time may show its first 13th of a month far down, so its dates are looked through if need be. */
export async function meterDateOrder(source: Source, head: Table, time: number): Promise<DateOrder> {
  const timeOf = timeCellOf(head, time);
  const cells = new Set<Cell>(head.rows.map(timeOf));
  if (!head.options.dateOrder && !orderShownBy(cells) && [...cells].some(mayBeEitherOrder)) {
    for await (const { rows } of await batchesAgain(source, head)) {
      const fresh = new Set(rows.map(timeOf).filter((cell) => !cells.has(cell)));
      const order = orderShownBy(fresh);
      if (order) return order;
      for (const cell of fresh) cells.add(detached(cell));
    }
  }
  return settleDateOrder(head, time, [...cells]);
}
