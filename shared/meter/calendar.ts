import { notATime, parseStamp, settleDateOrder } from "../series/times.ts";
import type { Table } from "../tables/cells.ts";
import type { Meter } from "./read.ts";

/** A table of time and price. `start` and `end` (exclusive) are each row's, in minutes on the readings' clock. */
export interface Tariff {
  table: Table;
  /** Of the price, which may be words such as "High". */
  column: number;
  start: number[];
  end: number[];
}

/** A column's times as minutes since 1970 on the clock of the readings. A date alone is its midnight. */
export function localMinutes(table: Table, column: number, _meter: Pick<Meter, "timeZone">): number[] {
  const cells = table.rows.map((row) => row[column]);
  const order = settleDateOrder(table, column, cells);
  return cells.map((cell, index) => {
    const stamp = parseStamp(cell, order);
    if (!stamp) throw notATime(table, table.rowNumbers[index], column, cell);
    return Math.round(stamp.wall / 60_000);
  });
}
