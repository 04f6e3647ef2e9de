import { InputError } from "../model/errors.ts";
import { isBlank, listed, quoted, rowsWhere, type Table, textOf } from "../tables/cells.ts";
import { keyOf } from "../tables/columns.ts";
import { warn } from "../tables/options.ts";

const ZONE_COLUMN = /^((bidding|price|load|delivery)?(zone|area)(name)?|name|region|country|mapcode|location|node)$/;
/** ENTSO-E writes a zone after its kind, as in `BZN|DE-LU`. */
const ZONE_IN_HEADER = /\b(?:bzn|cta|cty|mba)\|([\w-]+)/i;

/** Whether a cell or header names the zone, as `N.Y.C.` does NYC and `BZN|FI` does FI. */
export function namesZone(text: string, zone: string): boolean {
  const keys = [text, ...text.split(/[\s|_()[\]]+/)].map(keyOf);
  return keys.includes(keyOf(withoutKind(zone)));
}

function withoutKind(zone: string): string {
  return ZONE_IN_HEADER.exec(zone)?.[1] ?? zone;
}

/** The rows of one zone, and the zone's name if the file gives it. */
export function rowsOfZone(table: Table, zone: string | undefined): { table: Table; zone?: string } {
  const column = table.header.findIndex((name) => ZONE_COLUMN.test(keyOf(name)));
  const inRows = column < 0 ? [] : distinct(table, column);
  const zones =
    inRows.length > 0 ? inRows : [...new Set(table.header.flatMap((name) => ZONE_IN_HEADER.exec(name)?.[1] ?? []))];
  if (zones.length === 0) return { table };
  const exact = zones.filter((name) => keyOf(withoutKind(name)) === keyOf(withoutKind(zone ?? "")));
  const chosen = zone === undefined ? zones : exact.length > 0 ? exact : zones.filter((name) => namesZone(name, zone));
  if (chosen.length === 1) {
    return { table: inRows.length > 1 ? rowsWith(table, column, chosen[0]) : table, zone: withoutKind(chosen[0]) };
  }
  if (zone === undefined && inRows.length === 0) return { table };
  const fault = zone === undefined ? "it has several zones" : `it has no single zone ${quoted(zone)}`;
  throw new InputError(`${table.name}: ${fault}. Give --zone one of ${listed(zones, 20)}.`);
}

/** Some zones have two day-ahead auctions, which ENTSO-E lists as sequences. The first is the coupled market's. */
export function rowsOfFirstAuction(table: Table): Table {
  const column = table.header.findIndex((name) => keyOf(name) === "sequence");
  const sequences = column < 0 ? [] : distinct(table, column);
  if (sequences.length < 2 || !sequences.every((name) => /sequence|^[123]$/i.test(name))) return table;
  const later = sequences.filter((name) => /[2-9]$/.test(name));
  if (later.length > 0) warn(table.options, `${table.name}: took the first auction and left out ${listed(later)}.`);
  return rowsWhere(table, (index) => !later.includes(textOf(table.rows[index][column])));
}

function distinct(table: Table, column: number): string[] {
  return [...new Set(table.rows.flatMap((row) => (isBlank(row[column]) ? [] : textOf(row[column]))))];
}

function rowsWith(table: Table, column: number, value: string): Table {
  return rowsWhere(table, (index) => textOf(table.rows[index][column]) === value);
}
