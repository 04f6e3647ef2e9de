import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { NOT_NEGATIVE, RHO } from "../model/ranges.ts";
import type { Fleet } from "../model/types.ts";
import { type Money, moneyOf } from "../series/money.ts";
import { type Cell, isMissing, place, quoted, type Table, textOf } from "../tables/cells.ts";
import { anyOf, findColumn, isSynthetic, keyOf, requireColumn, requireKwh } from "../tables/columns.ts";
import type { InputFile } from "../tables/input-file.ts";
import { looseNumber, numberColumn } from "../tables/numbers.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { formatCount } from "../text/numbers.ts";

const RULES = {
  cost: undefined,
  capacity: { expected: "above 0", accepts: (value: number) => value > 0 },
  rho: RHO,
  available: NOT_NEGATIVE,
  state: { expected: "from 0 to 1", accepts: (value: number) => value >= 0 && value <= 1 },
};

const MOST_GROUPS = 50;
const COUNTS = ["count", "households", "homes", "consumers", "customers"];

export interface FleetFile extends Fleet {
  synthetic: boolean;
  /** The unit that the header of `cost` names. */
  money?: Money;
}

/** A table of `id`, `cost`, `capacity` and `rho`, and perhaps `group` and `season_cap`, in the file's order. */
export async function readFleet(file: InputFile, options: TableOptions = {}): Promise<FleetFile> {
  const table = await readFleetTable(file, options);
  return {
    id: fleetIds(table),
    cost: checkedColumn(table, "cost"),
    capacity: fleetColumn(table, "capacity"),
    rho: fleetColumn(table, "rho"),
    ...optionalColumns(table),
    synthetic: isSynthetic(table),
    money: moneyOf(table, requireColumn(table, "cost")),
  };
}

/** For commands that need only some of a fleet's columns. */
export async function readFleetTable(file: InputFile, options: TableOptions): Promise<Table> {
  const wanted = anyOf(["id", ...Object.keys(RULES)]);
  const table = await readTable(file, wanted, options, { most: LIMITS.consumers, of: "consumers" });
  refuseSegments(table);
  return table;
}

/** `defaults`, by row, stand in for empty cells. */
export function fleetColumn(table: Table, name: keyof typeof RULES, defaults?: Float64Array): Float64Array {
  const money = name === "cost" ? moneyOf(table, requireColumn(table, name)) : undefined;
  if (money?.worth === 0.01)
    warn(table.options, `${money.column} is in hundredths of the currency. Prices must be too.`);
  return checkedColumn(table, name, defaults);
}

function checkedColumn(table: Table, name: keyof typeof RULES, defaults?: Float64Array): Float64Array {
  const column = requireColumn(table, name);
  requireKwh(table, column, name === "cost" ? "money per kWh" : "kWh", "Convert its numbers and rename it.");
  return numberColumn(table, column, RULES[name], defaults);
}

/** `season_cap` and `group`, where the table has them. */
export function optionalColumns(table: Table): Pick<Fleet, "seasonCap" | "group"> {
  const [seasonCap, group] = [seasonCaps(table), groups(table)];
  return { ...(seasonCap && { seasonCap }), ...(group && { group }) };
}

function seasonCaps(table: Table): Float64Array | undefined {
  const column = findColumn(table, "season_cap");
  if (column === undefined || table.rows.every((row) => isMissing(row[column]))) return undefined;
  if (table.rows.every((row) => !/\d/.test(textOf(row[column])))) {
    warn(table.options, `${table.name}: ${quoted(table.header[column])} holds no numbers, so it sets no cap.`);
    return undefined;
  }
  if (/wh/i.test(table.header[column])) {
    throw new InputError(
      `${table.name}: ${quoted(table.header[column])} is in energy, but a cap counts events at full capacity. Divide it by the capacity and rename it.`,
    );
  }
  const rows = table.rows.map((row) => (isMissing(row[column]) ? row.with(column, "") : row));
  return numberColumn({ ...table, rows }, column, NOT_NEGATIVE, new Float64Array(rows.length).fill(Number.NaN));
}

/** A fleet may have a column of this name for ends of its own, so one that cannot serve is passed over. */
function groups(table: Table): string[] | undefined {
  const column = table.header.findIndex((name) => keyOf(name) === "group");
  if (column < 0) return undefined;
  const group = table.rows.map((row) => textOf(row[column]));
  const [count, blank] = [new Set(group).size, group.indexOf("")];
  if (count <= MOST_GROUPS && blank < 0) return group;
  const fault =
    blank >= 0
      ? `${place(table, table.rowNumbers[blank], column)} is empty, so groups are left out. Give every consumer one`
      : `${table.name}: ${quoted(table.header[column])} has ${formatCount(count)} values, so groups are left out. Use at most ${MOST_GROUPS}`;
  warn(table.options, `${fault} to have results by group.`);
  return undefined;
}

function refuseSegments(table: Table): void {
  // Beside ids, only a plain `count` says so: "customers" may be a fact about one site.
  const names = findColumn(table, "id") === undefined ? COUNTS : COUNTS.slice(0, 1);
  const column = table.header.findIndex((name) => names.includes(keyOf(name)));
  const isMany = (cell: Cell): boolean => looseNumber(cell, ".") > 1 || looseNumber(cell, ",") > 1;
  const index = column < 0 ? -1 : table.rows.findIndex((row) => isMany(row[column]));
  if (index < 0) return;
  throw new InputError(
    `${place(table, table.rowNumbers[index], column)}: this row stands for ${textOf(table.rows[index][column])} consumers, but a fleet has a row for each. Turn segments into a fleet with "fairvpp fleet SEGMENTS --out FLEET". If the column means something else, rename it.`,
  );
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
