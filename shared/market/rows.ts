/** Narrows an export's rows to one series. */

import { InputError } from "../model/errors.ts";
import type { OpenSeries } from "../series/open.ts";
import { type Condition, conditionsOf, conditionsOn, nothingMatches, rowFilter } from "../series/selection.ts";
import { type Cell, distinct, listed, quoted, rowsWhere, type Table, textOf } from "../tables/cells.ts";
import { columnsNamed, findColumn, keyOf } from "../tables/columns.ts";
import { warn } from "../tables/options.ts";
import { noRows, wholeTable } from "../tables/read.ts";
import { MEANING, namesZone, SIDE_ISSUE } from "./columns.ts";
import type { ExportOptions, Quantity } from "./options.ts";

const MOST_ROWS = 2_000_000;
const ZONE_COLUMN =
  /^((bidding|price|load|delivery)?(zone|area)(name)?|name|region(id)?|country|mapcode|location|node)$/;
const PLACE_COLUMN = /zone|area|region|node|location|settlementpoint(name)?$|authority|hub/;
/** Where a column's values say what each row measures. */
const KIND_COLUMN = /^$|^(value|variable|item|kind|series|metric|measure|indicator|quantity)(name)?$|type$/;
/** ENTSO-E writes a zone after its kind, as in `BZN|DE-LU`. */
const ZONE_IN_HEADER = /\b(?:bzn|cta|cty|mba)\|([\w-]+)/i;

export interface Chosen {
  table: Table;
  /** The zone's name, if the file gives it. */
  zone?: string;
  /** The conditions of the user and of the operator that the rows meet. */
  where: Condition[];
}

export async function chooseRows(series: OpenSeries, quantity: Quantity, options: ExportOptions): Promise<Chosen> {
  const { head, operator } = series;
  const given = conditionsOn(head, conditionsOf(options.where));
  const filtered = given.map(({ column }) => findColumn(head, column) as number);
  const usual = conditionsOn(
    head,
    Object.entries(operator?.rows ?? {}).map(([column, value]) => ({ column, value })),
  );
  const where = [...given, ...usual.filter(({ column }) => !filtered.includes(findColumn(head, column) as number))];
  const zone = options.zone === undefined ? undefined : withoutKind(options.zone);

  // A file of all nodes can be far over the limit, so other zones' rows are let go as they stream by.
  const early = zone === undefined ? undefined : columnWith(head, zone, series);
  const [meets, keys] = [rowFilter(head, where), new Map<Cell, boolean>()];
  const isOfZone = (cell: Cell): boolean =>
    keys.get(cell) ?? (keys.set(cell, isZone(textOf(cell), zone ?? "")).get(cell) as boolean);
  const limit = { most: MOST_ROWS, of: "rows", mayBeEmpty: true };
  const whole = await wholeTable(series, limit, (row) => meets(row) && (early === undefined || isOfZone(row[early])));
  if (whole.rows.length === 0)
    throw head.rows.length > 0 && where.length > 0 ? nothingMatches(head, where) : noRows(head.name);

  const kind = rowsOfQuantity(whole, quantity, filtered);
  const ofZone = rowsOfZone(kind.table, zone, filtered, series);
  return { table: rowsOfFirstAuction(ofZone.table), zone: ofZone.zone, where: [...where, ...kind.where] };
}

function withoutKind(zone: string): string {
  return ZONE_IN_HEADER.exec(zone)?.[1] ?? zone;
}

function isZone(text: string, zone: string): boolean {
  return keyOf(withoutKind(text)) === keyOf(zone);
}

/** The columns that may hold zones, those named so first. Numbers can be a zone's only under a name that says so. */
function placeColumns(table: Table, { across }: OpenSeries): number[] {
  const rank = (column: number): number => {
    const key = keyOf(table.header[column]);
    return ZONE_COLUMN.test(key) ? 0 : PLACE_COLUMN.test(key) || key.endsWith("id") ? 1 : 2;
  };
  const hasText = (column: number): boolean =>
    table.rows.slice(0, 50).some((row) => /^\D*\p{L}/u.test(String(row[column])));
  return [...table.header.keys()]
    .filter((column) => column !== across && (rank(column) < 2 || hasText(column)))
    .sort((a, b) => rank(a) - rank(b));
}

function columnWith(table: Table, zone: string, series: OpenSeries): number | undefined {
  return placeColumns(table, series).find((column) => distinct(table, column).some((value) => isZone(value, zone)));
}

/** `filtered` are the columns that `--where` has seen to. */
function rowsOfZone(
  table: Table,
  zone: string | undefined,
  filtered: number[],
  series: OpenSeries,
): Omit<Chosen, "where"> {
  const [named] = columnsNamed(table, (name) => ZONE_COLUMN.test(keyOf(name))).filter(
    (column) => !filtered.includes(column) && distinct(table, column).length > 0,
  );
  const inHeader = [...new Set(table.header.flatMap((name) => ZONE_IN_HEADER.exec(name)?.[1] ?? []))];
  const zones = named === undefined ? inHeader : distinct(table, named);
  const refusal = (fault: string, choices: string[]): InputError =>
    new InputError(
      `${table.name}: ${fault}. Give --zone one of ${listed(choices, 20)}.${zone === undefined ? "" : " For a zone that each file names differently, use --where COLUMN=VALUE."}`,
    );
  if (zone === undefined) {
    if (zones.length > 1 && named !== undefined)
      throw refusal(`it has several zones in ${quoted(table.header[named])}`, zones);
    return { table, zone: zones.length === 1 ? withoutKind(zones[0]) : undefined };
  }

  const columns = placeColumns(table, series);
  for (const matches of [isZone, namesZone]) {
    for (const column of columns) {
      const found = distinct(table, column).filter((value) => matches(value, zone));
      if (found.length > 1) throw refusal(`it has no single zone ${quoted(zone)}`, found);
      if (found.length === 0) continue;
      return {
        table: rowsWhere(table, (index) => textOf(table.rows[index][column]) === found[0]),
        zone: withoutKind(found[0]),
      };
    }
  }
  const ofHeader = inHeader.find((name) => isZone(name, zone)) ?? inHeader.find((name) => namesZone(name, zone));
  if (named === undefined && (ofHeader || inHeader.length === 0)) {
    const places = columns.filter(
      (column) => PLACE_COLUMN.test(keyOf(table.header[column])) && !filtered.includes(column),
    );
    const values = places.flatMap((column) => distinct(table, column)).filter((value) => /\p{L}/u.test(value));
    if (values.length > 0 && !table.header.some((name) => namesZone(name, zone))) {
      warn(
        table.options,
        `${table.name} has no zone ${quoted(zone)}, only ${listed(values, 6)}. Check that you meant that.`,
      );
    }
    return { table, zone: ofHeader };
  }
  throw refusal(`it has no single zone ${quoted(zone)}`, zones);
}

/** In a table with a row for each kind of figure, those that are the quantity. */
function rowsOfQuantity(table: Table, quantity: Quantity, filtered: number[]): Omit<Chosen, "zone"> {
  const meansIt = (text: string): boolean =>
    MEANING[quantity].test(text) && !SIDE_ISSUE.test(text) && (quantity === "price" || !MEANING.price.test(text));
  // Beside a column of the quantity, a "type" such as "Load Zone" is a kind of place.
  const columns = table.header.some((name) => meansIt(name) && !KIND_COLUMN.test(keyOf(name)))
    ? []
    : columnsNamed(table, (name) => KIND_COLUMN.test(keyOf(name)));
  for (const column of columns.filter((one) => !filtered.includes(one))) {
    const values = distinct(table, column);
    const kept = values.filter(meansIt);
    if (kept.length === 0 || kept.length === values.length) continue;
    const where = kept.length === 1 ? [{ column: table.header[column], value: kept[0] }] : [];
    return { table: rowsWhere(table, (index) => kept.includes(textOf(table.rows[index][column]))), where };
  }
  return { table, where: [] };
}

/** Some zones have two day-ahead auctions, which ENTSO-E lists as sequences. The first is the coupled market's. */
function rowsOfFirstAuction(table: Table): Table {
  const column = table.header.findIndex((name) => keyOf(name) === "sequence");
  const sequences = column < 0 ? [] : distinct(table, column);
  if (sequences.length < 2 || !sequences.every((name) => /sequence|^[123]$/i.test(name))) return table;
  const later = sequences.filter((name) => /[2-9]$/.test(name));
  if (later.length > 0) warn(table.options, `${table.name}: took the first auction and left out ${listed(later)}.`);
  return rowsWhere(table, (index) => !later.includes(textOf(table.rows[index][column])));
}
