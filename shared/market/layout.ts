import { InputError } from "../model/errors.ts";
import { anyStamp } from "../series/time-column.ts";
import { END_OF_INTERVAL } from "../series/times.ts";
import { listed, quoted, type Table, textOf, type Wanted } from "../tables/cells.ts";
import { anyOf, keyOf, requireColumn } from "../tables/columns.ts";
import { looseNumber } from "../tables/numbers.ts";
import type { ExportOptions, Quantity } from "./options.ts";
import { namesZone } from "./zones.ts";

const MEANING = {
  price: /price|lb?mp|spot|preis|prix|pris|prijs|precio|prezzo|hinta|(\/|per[ _])[km]wh/i,
  load: /load|demand|consum|\blast\b|netzlast|verbrauch|forbruk|förbrukning|kulutus|(?<!\/)\b[gm]wh?\b/i,
};
const TIME = /time|date|mtu|period|hour|interval|utc|zeit|datum|dato|\b(from|start|tid|ts)\b/i;
const FORECAST = /forecast|day.?ahead|predict|progno|prévision/i;
const SIDE_ISSUE = /intra.?day|losses|congestion|imbalance|update|creat|publi/i;
const NOT_A_QUANTITY = /^(|ptid|id|index|unnamed\d*|indexlevel\d*|year|month|day|hour(ending)?|he|isevent|synthetic)$/;

/** Among several columns of the right meaning, in order of weight. */
const PREFERENCES: Record<Quantity, ((name: string) => boolean)[]> = {
  price: [(name) => /day.?ahead/i.test(name)],
  load: [(name) => !FORECAST.test(name), (name) => /load|demand/i.test(name), (name) => /actual/i.test(name)],
};

export function wantedColumns(options: ExportOptions): Wanted {
  const named = anyOf(
    [options.timeColumn, options.priceColumn, options.loadColumn].filter((name) => name !== undefined),
  );
  return (name) => named(name) || [TIME, MEANING.price, MEANING.load].some((meaning) => meaning.test(name));
}

/** NYISO's files name no time zone, so they are known by their columns. */
export function isNyiso(table: Table): boolean {
  const keys = table.header.map(keyOf);
  return keys.includes("ptid") || (keys.includes("nyc") && keys.includes("timestamp")) || keys.includes("nyiso");
}

export function isEntsoe(table: Table): boolean {
  return table.header.some((name) => /^mtu\b|total load|bzn\|/i.test(name));
}

/** The column with each reading's start, preferring one that says its time zone. */
export function findTimeColumn(table: Table, options: ExportOptions): number {
  if (options.timeColumn) return requireColumn(table, options.timeColumn, "Check --time-column.");
  const ranked = table.header.flatMap((name, column) => {
    const cells = table.rows.slice(0, 50).map((row) => row[column]);
    const stamps = cells.flatMap((cell) => anyStamp(cell) ?? []);
    // A load of 45,000 MW would pass for a spreadsheet's date.
    const isBareNumber = cells.some((cell) => /^\d+([.,]\d+)?$/.test(textOf(cell)));
    const isQuantity = MEANING.price.test(name) || MEANING.load.test(name);
    if (stamps.length < cells.length / 2 || (isBareNumber && (isQuantity || !(TIME.test(name) || column === 0))))
      return [];
    const isZoned = stamps[0].offset !== undefined || /utc|gmt/i.test(name);
    const varies = new Set(stamps.map(({ wall }) => wall)).size > stamps.length / 20;
    const rank = 8 * Number(SIDE_ISSUE.test(name)) + 4 * Number(END_OF_INTERVAL.test(name)) + 2 * Number(!varies);
    return [{ column, rank: rank + Number(!isZoned) }];
  });
  if (ranked.length > 0) return ranked.sort((a, b) => a.rank - b.rank)[0].column;
  throw new InputError(
    `${table.name}: no column holds times such as 2025-01-31 13:00. The columns are ${listed(table.header)}. Name it with --time-column.`,
  );
}

/** Finds the quantity by what the headers mean, by the zone's name, or as the only numbers that there are. */
export function findValueColumn(table: Table, quantity: Quantity, time: number, options: ExportOptions): number {
  const flag = `--${quantity}-column`;
  const named = options[`${quantity}Column`];
  if (named !== undefined) return requireColumn(table, named, `Check ${flag}.`);

  const other = quantity === "price" ? "load" : "price";
  const having = (columns: number[], test: (name: string) => boolean): number[] =>
    columns.filter((column) => test(table.header[column]));
  const preferring = (columns: number[], test: (name: string) => boolean): number[] =>
    having(columns, test).length > 0 ? having(columns, test) : columns;
  const meansIt = (name: string): boolean =>
    MEANING[quantity].test(name) &&
    !/area|zone/i.test(name.slice(-4)) &&
    (quantity === "price" || !MEANING.price.test(name));
  const mayBeIt = (name: string): boolean =>
    !MEANING[other].test(name) && !NOT_A_QUANTITY.test(keyOf(name)) && !(quantity === "price" && isNyiso(table));
  const columns = having(
    [...table.header.keys()].filter((column) => column !== time),
    (name) => !SIDE_ISSUE.test(name),
  );
  // A column that is named for the quantity but empty must not send the search on to unrelated numbers.
  const usable = having(columns, table.header.some(meansIt) ? meansIt : mayBeIt);
  const { zone } = options;
  const candidates = preferring(usable, (name) => zone !== undefined && namesZone(name, zone)).filter((column) =>
    holdsNumbers(table, column),
  );
  if (candidates.length === 0) {
    throw new InputError(
      `${table.name}: no column has numbers that look like a ${quantity}. The columns are ${listed(table.header)}. Check that this is the file for --${quantity}, or name the column with ${flag}.`,
    );
  }

  const best = PREFERENCES[quantity].reduce(preferring, candidates);
  if (best.length === 1) return best[0];
  const lacking = zone === undefined ? "" : `, and the zone ${quoted(zone)} does not single one out`;
  throw new InputError(
    `${table.name}: the ${quantity} could be any of ${listed(best.map((column) => table.header[column]))}${lacking}. Choose one with --zone or ${flag}.`,
  );
}

/** In NYISO's load forecast the columns bear only the zones' names. */
export function isLoadForecast(table: Table, column: number): boolean {
  const name = table.header[column];
  return FORECAST.test(name) || (isNyiso(table) && !MEANING.load.test(name));
}

/** A number with a unit after it counts, so that reading it can say what is wrong with it. */
function holdsNumbers(table: Table, column: number): boolean {
  return table.rows.some((row) => {
    const cell = textOf(row[column]).replace(/ ?[a-z/]+$/i, "");
    return !Number.isNaN(looseNumber(cell, ".")) || !Number.isNaN(looseNumber(cell, ","));
  });
}
