import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { NOT_NEGATIVE } from "../model/ranges.ts";
import type { Market } from "../model/types.ts";
import { type Money, moneyOf } from "../series/money.ts";
import { HOUR, orderShownBy, parseStamp } from "../series/times.ts";
import { place, quoted, rowsWhere, type Table, truthOf } from "../tables/cells.ts";
import { anyOf, findColumn, isSynthetic, keyOf, requireColumn, requireKwh } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import { type DateOrder, type TableOptions, warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { formatCount } from "../text/numbers.ts";

/** Rows that are not events count too. */
const MOST_ROWS = 10 * LIMITS.periods;

export interface MarketOptions extends TableOptions {
  priceColumn: string;
  demandColumn: string;
  priceScale: number;
  demandScale: number;
}

export interface MarketFile extends Market {
  synthetic: boolean;
  /** The unit that the price's header names, before `priceScale`. */
  money?: Money;
}

/** A table's events in the file's order, scaled. Rows with `is_event = 0` are left out. */
export async function readMarket(file: InputFile, options: MarketOptions): Promise<MarketFile> {
  const wanted = anyOf([options.priceColumn, options.demandColumn, "time", "is_event"]);
  const table = await readTable(file, wanted, options, { most: MOST_ROWS, of: "rows" });
  const events = eventsOf(table);
  const market = {
    price: scaledColumn(events, "price", options),
    demand: scaledColumn(events, "demand", options),
    synthetic: isSynthetic(table),
    money: moneyOf(table, requireColumn(table, options.priceColumn)),
  };
  warnOfDisorder(events);
  return market;
}

function eventsOf(table: Table): Table {
  const column = findColumn(table, "is_event");
  const events = rowsWhere(table, (index) => {
    const row = table.rows[index];
    if (column === undefined) return true;
    const truth = truthOf(row[column]);
    if (truth !== undefined) return truth;
    throw new InputError(
      `${place(table, table.rowNumbers[index], column)}: ${quoted(row[column])} is neither yes nor no. Write 1 or 0.`,
    );
  });
  const { rows } = events;
  if (rows.length === 0) throw new InputError(`${table.name}: there are no events. Set is_event to 1 in some rows.`);
  if (rows.length > LIMITS.periods) {
    throw new InputError(
      `${table.name}: ${formatCount(rows.length)} events, and the limit is ${formatCount(LIMITS.periods)}. Use a shorter record.`,
    );
  }
  return events;
}

function scaledColumn(table: Table, quantity: "price" | "demand", options: MarketOptions): Float64Array {
  const name = options[`${quantity}Column`];
  const scale = options[`${quantity}Scale`];
  const column = requireColumn(table, name, `Name the right one with ${quantity}Column in the study.`);
  if (scale === 1 && keyOf(table.header[column]) !== keyOf(name)) {
    const unit = quantity === "price" ? "money per kWh" : "kWh";
    requireKwh(table, column, unit, `Convert it with ${quantity}Scale, or give ${quantity}Column its full name.`);
  }
  const rule = quantity === "demand" ? NOT_NEGATIVE : undefined;
  return numberColumn(table, column, rule).map((value, index) => {
    if (Math.abs(value * scale) <= LIMITS.magnitude) return value * scale;
    throw new InputError(
      `${place(table, table.rowNumbers[index], column)}: ${value} times ${scale} is past the limit of ${LIMITS.magnitude.toExponential()}. Lower ${quantity}Scale.`,
    );
  });
}

function warnOfDisorder(table: Table): void {
  const column = table.header.findIndex((name) => /^(date[ _]?)?time([ _]?stamp)?([ _(]+utc\)?)?$|^date$/i.test(name));
  if (column < 0) return;
  const cells = table.rows.map((row) => row[column]);
  const firstStepBack = (order: DateOrder): number => {
    const stamps = cells.map((cell) => parseStamp(cell, order));
    return stamps.findIndex((stamp, index) => {
      const before = stamps[index - 1];
      if (!stamp || !before) return false;
      const step = stamp.wall - (stamp.offset ?? 0) - (before.wall - (before.offset ?? 0));
      // A local clock steps back by up to an hour each autumn.
      return stamp.offset === undefined ? step <= -HOUR : step < 0;
    });
  };
  const index = firstStepBack(orderShownBy(cells) ?? "dmy");
  if (index < 0 || firstStepBack(orderShownBy(cells) ?? "mdy") < 0) return;
  warn(
    table.options,
    `${place(table, table.rowNumbers[index], column)}: ${quoted(cells[index])} is earlier than the row above. Events run in the file's order; sort it by time if that is not what you want.`,
  );
}
