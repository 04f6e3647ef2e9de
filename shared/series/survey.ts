import { type Cell, detached, type Rows, type Table } from "../tables/cells.ts";
import type { SeriesOptions } from "./options.ts";
import { stampReader } from "./row-time.ts";
import { allColumns, findTimeColumns, type TimeColumns, type TimeHints } from "./time-columns.ts";
import { DAY, mayBeEitherOrder, orderShownBy } from "./times.ts";

export interface Survey {
  columns: TimeColumns;
  /** The same for rows with the same time. */
  keyOf(row: Cell[]): Cell;
  /** One for each time, in the order in which they first appear. */
  rows: Cell[][];
}

/** The time columns, and a row for each time: of the head, and of as much more as it takes to settle what they mean. */
export async function survey(
  head: Table,
  options: SeriesOptions & TimeHints,
  again?: () => Promise<AsyncIterable<Rows>>,
): Promise<Survey> {
  let columns = findTimeColumns(head, options);
  const [first] = head.rows;
  const isLike = (row: Cell[]): boolean => row[columns.date[0]] === first[columns.date[0]];
  // The top of a file that is sorted by time can be all one midnight, which looks like a date.
  if (again && String(first[columns.date[0]]).includes(":") && head.rows.every(isLike)) {
    for await (const { rows } of await again()) {
      if (rows.every(isLike)) continue;
      columns = findTimeColumns({ ...head, rows: [...head.rows, ...rows] }, options);
      break;
    }
  }
  const used = allColumns(columns);
  const keyOf =
    used.length === 1
      ? (row: Cell[]): Cell => row[used[0]]
      : (row: Cell[]): Cell => used.map((column) => row[column]).join("\t");
  const seen = new Map<Cell, Cell[]>();
  const known = { order: options.dateOrder !== undefined, midnight: false };
  const isSettledBy = (rows: Cell[][]): boolean => {
    for (const row of rows) {
      if (seen.has(keyOf(row))) continue;
      const copy = again ? row.map((cell, column) => (used.includes(column) ? detached(cell) : "")) : row;
      seen.set(keyOf(copy), copy);
      if (known.order && known.midnight) continue;
      const date = row[columns.date[0]];
      const stamp = stampReader(columns, "dmy")(row) ?? stampReader(columns, "mdy")(row);
      known.order ||= stamp !== undefined && (!mayBeEitherOrder(date) || orderShownBy([date]) !== undefined);
      known.midnight ||= stamp !== undefined && stamp.wall % DAY === 0;
    }
    return known.order && known.midnight && columns.period === undefined;
  };
  if (!isSettledBy(head.rows) && again) for await (const { rows } of await again()) if (isSettledBy(rows)) break;
  return { columns, keyOf, rows: [...seen.values()] };
}
