import { InputError } from "../model/errors.ts";
import { SCENARIO_RANGES } from "../model/ranges.ts";
import { DEFAULT_SCENARIO, type Scenario } from "../model/types.ts";
import type { EventFleet } from "../simulate/event.ts";
import { participation } from "../simulate/participation.ts";
import { isBlank, place, quoted, rowsWhere, type Table, textOf } from "../tables/cells.ts";
import { anyOf, findColumn, isSynthetic, requireColumn } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { toCsv } from "../tables/write-csv.ts";
import { counted, rounded } from "../text/numbers.ts";
import { fleetColumn, fleetIds, readFleetTable } from "./read.ts";

/** A fleet between two events, with the table that it came from. */
export interface LiveFleet extends Required<EventFleet> {
  table: Table;
  scenario: Scenario;
  synthetic: boolean;
}

/** The columns in which a fleet remembers its scenario. Plain `eta` may well be the user's own. */
const REMEMBERED = { eta: "dispatch_eta", rhoScale: "dispatch_rho_scale" } as const;

/** Columns that only a season acts on. */
const SEASONAL = {
  delivered: "a single dispatch takes it that everyone delivers",
  season_cap: "a single dispatch knows nothing of earlier events",
};

/** Availability is the column `available`; where that is absent or empty, what `state` implies, or else the capacity. */
export async function readLiveFleet(file: InputFile, options: TableOptions & Partial<Scenario>): Promise<LiveFleet> {
  const table = await readFleetTable(file, options);
  const [id, cost, capacity] = [fleetIds(table), fleetColumn(table, "cost"), fleetColumn(table, "capacity")];
  const scenario = { eta: parameterOf(table, "eta", options), rhoScale: parameterOf(table, "rhoScale", options) };
  const states = statesIn(table);
  const implied = states && participation({ capacity, rho: capacity.map(() => 1) }, scenario, states).available;
  const available = availabilityOf(table, capacity, implied);
  for (const [name, reason] of Object.entries(SEASONAL)) {
    const column = table.header.find(anyOf([name]));
    if (column)
      warn(options, `${file.name}: the column ${quoted(column)} was not used, as ${reason}. See "fairvpp season".`);
  }
  return { id, cost, capacity, available, table, scenario, synthetic: isSynthetic(table) };
}

/** What is given, else what the file remembers, else the default. */
function parameterOf(table: Table, name: keyof Scenario, options: TableOptions & Partial<Scenario>): number {
  const given = options[name];
  const column = findColumn(table, REMEMBERED[name]);
  if (column === undefined) return given ?? DEFAULT_SCENARIO[name];
  const filled = rowsWhere(table, (row) => !isBlank(table.rows[row][column]));
  const values = numberColumn(filled, column, SCENARIO_RANGES[name]);
  const other = values.findIndex((value) => value !== (given ?? values[0]));
  if (other < 0) return given ?? values[0] ?? DEFAULT_SCENARIO[name];
  const where = place(table, filled.rowNumbers[other], column);
  if (given === undefined) {
    throw new InputError(
      `${where}: ${values[other]} differs from the ${values[0]} above. Give the whole fleet one value.`,
    );
  }
  warn(options, `${where}: the file's ${values[other]} gives way to the ${given} that you gave.`);
  return given;
}

function availabilityOf(table: Table, capacity: Float64Array, implied?: Float64Array): Float64Array {
  const column = findColumn(table, "available");
  if (column === undefined) {
    const similar = table.header.find((name) => /^avail/i.test(name));
    if (similar) {
      warn(
        table.options,
        `${table.name}: the column ${quoted(similar)} was not used. If it holds kWh on offer, call it "available".`,
      );
    }
    return implied ?? capacity;
  }
  const available = fleetColumn(table, "available", implied ?? capacity);
  const over = available.findIndex((kwh, row) => kwh > capacity[row]);
  if (over >= 0) {
    throw new InputError(
      `${place(table, table.rowNumbers[over], column)}: ${available[over]} kWh is more than the capacity of ${capacity[over]}. Lower the one or raise the other.`,
    );
  }
  if (!implied) return available;
  const state = requireColumn(table, "state");
  // The margin lets a spreadsheet round both columns.
  const [first, ...others] = [...available.keys()].filter(
    (row) => !isBlank(table.rows[row][state]) && Math.abs(available[row] - implied[row]) > 1e-5 * capacity[row],
  );
  if (first !== undefined) {
    const rest = others.length > 0 ? `, and likewise in ${counted(others.length, "more row")}` : "";
    warn(
      table.options,
      `${place(table, table.rowNumbers[first], column)}: ${rounded(available[first])} kWh was used, not the ${rounded(implied[first])} that "state" implies${rest}. That is right for what devices report. If you corrected a state, empty its cell in "available".`,
    );
  }
  return available;
}

/** The user's table after a dispatch of `energy`, with `state`, `available` and a scenario other than the default. */
export function nextFleetCsv({ table, cost, capacity, scenario }: LiveFleet, energy: Float64Array): string {
  requireColumn(table, "rho", "The next state depends on it: add one, with values above 0 and at most 1.");
  const states = statesIn(table);
  if (findColumn(table, "state") !== undefined && !states) {
    throw new InputError(
      `${table.name}: the column "state" holds no engagement, and would be overwritten with it. Rename it.`,
    );
  }
  const rho = fleetColumn(table, "rho");
  const next = participation({ capacity, rho }, scenario, states ?? rho.map(() => 1), energy);

  const remembered = (["eta", "rhoScale"] as const)
    .filter((name) => scenario[name] !== DEFAULT_SCENARIO[name] || findColumn(table, REMEMBERED[name]) !== undefined)
    .map((name): [string, Float64Array] => [REMEMBERED[name], rho.map(() => scenario[name])]);

  const width = table.rows.reduce(
    (most, row) => Math.max(most, row.findLastIndex((cell) => !isBlank(cell)) + 1),
    table.header.length,
  );
  const header = Array.from({ length: width }, (_, column) => table.header[column] ?? "");
  // Numbers are written afresh, because the file's own decimal commas would not do in CSV.
  const numbers = new Map<number, Float64Array>();
  for (const [name, values] of [...Object.entries({ cost, capacity, rho, ...next }), ...remembered]) {
    numbers.set(findColumn(table, name) ?? header.push(name) - 1, values);
  }
  const rows = table.rows.map((row, index) =>
    header.map((_, column) => numbers.get(column)?.[index] ?? textOf(row[column] ?? "")),
  );
  return toCsv(header, rows);
}

/** The column `state`, if it holds engagement rather than New York or "active". Whoever has none is new, and starts at 1. */
export function statesIn(table: Table): Float64Array | undefined {
  const column = findColumn(table, "state");
  if (column === undefined) return undefined;
  const filled = table.rows.map((row) => textOf(row[column])).filter((text) => text !== "");
  if (filled.length > 0 && filled.every((text) => /^\p{L}/u.test(text))) return undefined;
  return fleetColumn(table, "state", new Float64Array(table.rows.length).fill(1));
}
