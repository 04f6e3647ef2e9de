import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { NOT_NEGATIVE, RHO } from "../model/ranges.ts";
import type { Fleet } from "../model/types.ts";
import { place, quoted, type Table, textOf } from "../tables/cells.ts";
import { anyOf, isSynthetic, requireColumn, requireKwh } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import type { TableOptions } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";

const RULES = {
  cost: undefined,
  capacity: { expected: "above 0", accepts: (value: number) => value > 0 },
  rho: RHO,
  available: NOT_NEGATIVE,
  state: { expected: "from 0 to 1", accepts: (value: number) => value >= 0 && value <= 1 },
};

/** A table of `id`, `cost`, `capacity` and `rho`, in the file's order. */
export async function readFleet(file: InputFile, options: TableOptions = {}): Promise<Fleet & { synthetic: boolean }> {
  const table = await readFleetTable(file, options);
  return {
    id: fleetIds(table),
    cost: fleetColumn(table, "cost"),
    capacity: fleetColumn(table, "capacity"),
    rho: fleetColumn(table, "rho"),
    synthetic: isSynthetic(table),
  };
}

/** For commands that need only some of a fleet's columns. */
export function readFleetTable(file: InputFile, options: TableOptions): Promise<Table> {
  return readTable(file, anyOf(["id", ...Object.keys(RULES)]), options, { most: LIMITS.consumers, of: "consumers" });
}

/** `defaults`, by row, stand in for empty cells. */
export function fleetColumn(table: Table, name: keyof typeof RULES, defaults?: Float64Array): Float64Array {
  const column = requireColumn(table, name);
  requireKwh(table, column, name === "cost" ? "money per kWh" : "kWh", "Convert its numbers and rename it.");
  return numberColumn(table, column, RULES[name], defaults);
}

export function fleetIds(table: Table): string[] {
  const column = requireColumn(table, "id");
  const ids = table.rows.map((row) => textOf(row[column]));
  const seen = new Set<string>();
  ids.forEach((id, index) => {
    if (id !== "" && seen.add(id).size > index) return;
    const fault = id === "" ? "the id is empty" : `${quoted(id)} is also in row ${table.rowNumbers[ids.indexOf(id)]}`;
    throw new InputError(`${place(table, table.rowNumbers[index], column)}: ${fault}. Give each consumer its own id.`);
  });
  return ids;
}
