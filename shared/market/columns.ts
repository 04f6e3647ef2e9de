/** Finds the column of an export's price or load. */

import { InputError } from "../model/errors.ts";
import { OPERATORS, type Operator } from "../series/operators.ts";
import { TIME_NAME } from "../series/time-words.ts";
import { listed, quoted, type Table, type Wanted } from "../tables/cells.ts";
import { anyOf, keyOf, requireColumn } from "../tables/columns.ts";
import { holdsNumbers } from "../tables/numbers.ts";
import type { ExportOptions, Quantity } from "./options.ts";

export const MEANING = {
  price: /price|lb?mp|spot|preis|prix|pris|prijs|precio|preço|prezzo|hinta|(\/|per[ _])[km]wh/i,
  load: /load|demand|consum|\blast\b|netzlast|verbrauch|forbruk|förbrukning|kulutus|(?<!\/)\b[gm]wh?\b/i,
};
const FORECAST = /forecast|day.?ahead|predict|progno|prévision/i;
export const SIDE_ISSUE = /intra.?day|residu|loss|congestion|component|imbalance|update|creat|publi/i;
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
  return (name) => named(name) || [TIME_NAME, MEANING.price, MEANING.load].some((meaning) => meaning.test(name));
}

/** The names that the user, or else some operator, has for a quantity. */
export function knownColumns(quantity: Quantity, options: ExportOptions): Wanted {
  return anyOf([options[`${quantity}Column`] ?? OPERATORS.flatMap((operator) => operator[quantity] ?? [])].flat());
}

/** Whether a cell or header has the zone's name as whole words, as `N.Y.C.` has NYC and `DE_LU_load` has DE-LU. */
export function namesZone(text: string, zone: string): boolean {
  const words = text.split(/[\s|_()[\]]+/, 30).map(keyOf);
  const key = keyOf(zone);
  return words.some((_, first) => words.some((_, last) => words.slice(first, last + 1).join("") === key));
}

/** Finds the quantity by what the headers mean, by the zone's name, or as the only numbers that there are. */
export function findValueColumn(
  table: Table,
  quantity: Quantity,
  taken: number[],
  operator: Operator | undefined,
  options: ExportOptions,
): number {
  const flag = `--${quantity}-column`;
  const named = options[`${quantity}Column`];
  if (named !== undefined) return requireColumn(table, named, `Check ${flag}.`);

  const { zone } = options;
  const having = (columns: number[], test: (name: string) => boolean): number[] =>
    columns.filter((column) => test(table.header[column]));
  const preferring = (columns: number[], test: (name: string) => boolean): number[] =>
    having(columns, test).length > 0 ? having(columns, test) : columns;
  const columns = having(
    [...table.header.keys()].filter((column) => !taken.includes(column)),
    (name) => !SIDE_ISSUE.test(name),
  );
  const isOfZone = (name: string): boolean => zone !== undefined && namesZone(name, zone);
  const [known] = (operator?.[quantity] ?? []).flatMap((name) =>
    having(columns, (header) => keyOf(header) === keyOf(name)),
  );
  if (known !== undefined && having(columns, isOfZone).length === 0) return known;

  const other = quantity === "price" ? "load" : "price";
  const meansIt = (name: string): boolean =>
    MEANING[quantity].test(name) &&
    !/area|zone/i.test(name.slice(-4)) &&
    (quantity === "price" || !MEANING.price.test(name));
  const mayBeIt = (name: string): boolean =>
    !MEANING[other].test(name) &&
    !NOT_A_QUANTITY.test(keyOf(name)) &&
    !(quantity === "price" && operator?.zonesAreForecasts);
  // A column that is named for the quantity but empty must not send the search on to unrelated numbers.
  const usable = having(columns, table.header.some(meansIt) ? meansIt : mayBeIt);
  const candidates = preferring(usable, isOfZone).filter((column) => holdsNumbers(table, column));
  if (candidates.length === 0) {
    throw new InputError(
      `${table.name}: no column has numbers that look like a ${quantity}. The columns are ${listed(table.header)}. Check that this is the file for --${quantity}, or name the column with ${flag}.`,
    );
  }

  // In DE_load and DE_LU_load, the zone DE is all that precedes the quantity in the first alone.
  const isZoneAlone = (name: string): boolean =>
    zone !== undefined && keyOf(name.slice(0, Math.max(0, name.search(MEANING[quantity])))) === keyOf(zone);
  const best = [...PREFERENCES[quantity], isZoneAlone].reduce(preferring, candidates);
  if (best.length === 1) return best[0];
  const lacking = zone === undefined ? "" : `, and the zone ${quoted(zone)} does not single one out`;
  throw new InputError(
    `${table.name}: the ${quantity} could be any of ${listed(best.map((column) => table.header[column]))}${lacking}. Choose one with --zone or ${flag}.`,
  );
}

export function isLoadForecast(name: string, operator: Operator | undefined): boolean {
  return FORECAST.test(name) || (operator?.zonesAreForecasts === true && !MEANING.load.test(name));
}
