/** The tables of kWh by consumer that come in during a season: what devices offer, and what meters saw. */

import { fleetIds } from "../fleet/read.ts";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { NOT_NEGATIVE } from "../model/ranges.ts";
import type { Money } from "../series/money.ts";
import { isMissing, place, quoted, rowsWhere, type Table, textOf } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn, requireKwh } from "../tables/columns.ts";
import { readInputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { counted } from "../text/numbers.ts";
import type { Season } from "./season.ts";

/** Each consumer's kWh in the column `name`, or NaN where the file has none. A delivery may be below 0. */
export async function readFigures(
  { fleet }: Season,
  path: string,
  name: "available" | "delivered",
  event: string,
  options: TableOptions,
): Promise<Float64Array> {
  const whole = await readTable(await readInputFile(path), anyOf(["id", "event", name]), options, {
    most: LIMITS.consumers,
    of: "rows",
  });
  const column = requireColumn(whole, name);
  requireKwh(whole, column, "kWh", "Convert its numbers and rename it.");
  const ofEvent = rowsOfEvent(whole, event);
  const table = rowsWhere(ofEvent, (row) => !isMissing(ofEvent.rows[row][column]));
  const blank = ofEvent.rows.length - table.rows.length;
  if (blank > 0)
    warn(options, `${path}: left out ${counted(blank, "row")} without a figure. Write 0 where it was nothing.`);

  const values = numberColumn(table, column, name === "available" ? NOT_NEGATIVE : undefined);
  const ranks = new Map(fleet.id.map((id, rank) => [id, rank]));
  const figures = new Float64Array(ranks.size).fill(Number.NaN);
  const over: number[] = [];
  for (const [row, id] of fleetIds(table).entries()) {
    const rank = ranks.get(id);
    if (rank === undefined) {
      throw new InputError(
        `${place(table, table.rowNumbers[row], requireColumn(table, "id"))}: ${quoted(id)} is not in the season's fleet, whose ids look like ${quoted(fleet.id[0])}. Correct it or delete the row.`,
      );
    }
    figures[rank] = values[row];
    // The margin lets a figure be rounded.
    if (values[row] > 1.001 * fleet.capacity[rank]) over.push(row);
  }
  if (over.length > 0) {
    const rest = over.length > 1 ? `, and likewise in ${counted(over.length - 1, "more row")}` : "";
    warn(
      options,
      `${place(table, table.rowNumbers[over[0]], column)}: ${values[over[0]]} kWh is more than the capacity, which counts in its place${rest}. Check the unit.`,
    );
  }
  return figures;
}

/** A file with a column `event` may hold several. */
function rowsOfEvent(table: Table, event: string): Table {
  const column = findColumn(table, "event");
  if (column === undefined) return table;
  const own = rowsWhere(table, (row) => textOf(table.rows[row][column]) === event);
  if (own.rows.length > 0) return own;
  throw new InputError(
    `${place(table, table.rowNumbers[0], column)}: it is ${quoted(table.rows[0][column])}, and no row is of the event ${quoted(event)}. Check the file, or delete that column.`,
  );
}

/** A price on the command line names no unit, so nothing can be converted to match it. */
export function warnOfCents({ money }: { money?: Money }, options: TableOptions): void {
  if (money?.worth === 0.01)
    warn(options, `${money.column} is in hundredths of the currency. All the season's costs and prices must be too.`);
}
