import { InputError } from "../model/errors.ts";
import type { Scenario } from "../model/types.ts";
import type { EventFleet } from "../simulate/event.ts";
import { participation } from "../simulate/participation.ts";
import { isBlank, place, type Table, textOf } from "../tables/cells.ts";
import { findColumn, isSynthetic, requireColumn } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { toCsv } from "../tables/write-csv.ts";
import { fleetColumn, fleetIds, readFleetTable } from "./read.ts";

/** A fleet between two events, with the table that it came from. */
export interface LiveFleet extends Required<EventFleet> {
  table: Table;
  synthetic: boolean;
}

/** Availability is the column `available`; where that is absent or empty, what `state` implies, or else the capacity. */
export async function readLiveFleet(file: InputFile, scenario: Scenario, options: TableOptions): Promise<LiveFleet> {
  const table = await readFleetTable(file, options);
  const [id, cost, capacity] = [fleetIds(table), fleetColumn(table, "cost"), fleetColumn(table, "capacity")];
  const expected = hasEngagement(table)
    ? participation({ capacity, rho: capacity.map(() => 1) }, scenario, statesOf(table)).available
    : capacity;
  const column = findColumn(table, "available");
  const available = column === undefined ? expected : fleetColumn(table, "available", expected);

  const over = available.findIndex((kwh, row) => kwh > capacity[row]);
  if (column !== undefined && over >= 0) {
    throw new InputError(
      `${place(table, table.rowNumbers[over], column)}: ${available[over]} kWh is more than the capacity of ${capacity[over]}. Lower the one or raise the other.`,
    );
  }
  const similar = column === undefined ? table.header.find((name) => /^avail/i.test(name)) : undefined;
  if (similar)
    warn(options, `${file.name}: the column "${similar}" was not used. If it holds kWh on offer, call it "available".`);
  return { id, cost, capacity, available, table, synthetic: isSynthetic(table) };
}

/** The user's table after a dispatch of `energy`, with `state` and `available` ready for the next event. */
export function nextFleetCsv({ table, cost, capacity }: LiveFleet, scenario: Scenario, energy: Float64Array): string {
  requireColumn(table, "rho", "The next state depends on it: add one, with values above 0 and at most 1.");
  if (findColumn(table, "state") !== undefined && !hasEngagement(table)) {
    throw new InputError(
      `${table.name}: the column "state" holds no engagement, and would be overwritten with it. Rename it.`,
    );
  }
  const rho = fleetColumn(table, "rho");
  const next = participation({ capacity, rho }, scenario, statesOf(table), energy);

  const width = table.rows.reduce(
    (most, row) => Math.max(most, row.findLastIndex((cell) => !isBlank(cell)) + 1),
    table.header.length,
  );
  const header = Array.from({ length: width }, (_, column) => table.header[column] ?? "");
  // Numbers are written afresh, because the file's own decimal commas would not do in CSV.
  const numbers = new Map<number, Float64Array>();
  for (const [name, values] of Object.entries({ cost, capacity, rho, ...next })) {
    numbers.set(findColumn(table, name) ?? header.push(name) - 1, values);
  }
  const rows = table.rows.map((row, index) =>
    header.map((_, column) => numbers.get(column)?.[index] ?? textOf(row[column] ?? "")),
  );
  return toCsv(header, rows);
}

/** A column `state` may as well hold New York or "active". */
function hasEngagement(table: Table): boolean {
  const column = findColumn(table, "state");
  if (column === undefined) return false;
  const filled = table.rows.map((row) => textOf(row[column])).filter((text) => text !== "");
  return filled.length === 0 || !filled.every((text) => /^\p{L}/u.test(text));
}

/** A consumer without a state is new, and starts fully engaged. */
function statesOf(table: Table): Float64Array {
  const engaged = new Float64Array(table.rows.length).fill(1);
  return findColumn(table, "state") === undefined ? engaged : fleetColumn(table, "state", engaged);
}
