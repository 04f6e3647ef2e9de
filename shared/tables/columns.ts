import { closest, distance } from "fastest-levenshtein";
import { InputError } from "../model/errors.ts";
import { isMissing, listed, quoted, type Table, truthOf, type Wanted } from "./cells.ts";

/** A unit in brackets, or an energy unit at the end as in `capacity_kWh` and `cost NOK/kWh`. */
const UNIT = /\s*[[(].*[\])]\s*$|[\s_]+(([a-z]{3}|[$€£])([\s_]*\/[\s_]*|[\s_]+(per[\s_]+)?))?[kmg]?wh$/i;
const OTHER_THAN_KWH = /(?<![a-z])[mg]?wh?r?(?![a-z])/i;

/** A name without its letter case, spacing and punctuation. */
export function keyOf(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/^ρ$/, "rho");
}

/** A name's words in small letters with spaces between, however it joins them: `GMTIntervalEnd`, `hour_ending`. */
export function wordsOf(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})/gu, " ")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

export function withoutUnit(name: string): string {
  return name.normalize("NFKC").replace(UNIT, "");
}

function bareKeyOf(name: string): string {
  return keyOf(withoutUnit(name));
}

export function anyOf(names: string[]): Wanted {
  const keys = new Set(names.map(keyOf));
  return (name) => keys.has(keyOf(name)) || keys.has(bareKeyOf(name));
}

/** The column of this name, in any letter case and spacing, and with or without a unit. */
export function findColumn(table: Table, name: string): number | undefined {
  for (const matches of [
    (header: string) => keyOf(header) === keyOf(name),
    (header: string) => bareKeyOf(header) === keyOf(name),
  ]) {
    const found = table.header.flatMap((header, column) => (matches(header) ? [column] : []));
    const exact = found.filter((column) => table.header[column] === name);
    if (found.length === 1) return found[0];
    if (exact.length === 1) return exact[0];
    if (found.length > 1) {
      throw new InputError(
        `${table.name}: the columns ${listed(found.map((column) => table.header[column]))} could each be ${quoted(name)}. Rename or delete all but one.`,
      );
    }
  }
  return undefined;
}

export function requireColumn(table: Table, name: string, remedy = "Add or rename one."): number {
  const column = findColumn(table, name);
  if (column !== undefined) return column;
  const key = keyOf(name);
  const keys = table.header.map(bareKeyOf);
  const nearest = keys.find((other) => other.includes(key)) ?? closest(key, keys);
  const isNear = nearest.includes(key) || distance(key, nearest) <= Math.max(1, Math.floor(key.length / 2));
  const hint = isNear ? ` Did you mean ${quoted(table.header[keys.indexOf(nearest)])}?` : "";
  throw new InputError(
    `${table.name}: there is no column ${quoted(name)}.${hint} The columns are ${listed(table.header)}. ${remedy}`,
  );
}

/** The columns whose names pass a test. */
export function columnsNamed({ header }: Pick<Table, "header">, test: (name: string) => boolean): number[] {
  return header.flatMap((name, column) => (test(name) ? [column] : []));
}

/** Refuses a column that is headed with a unit such as MWh. */
export function requireKwh(table: Table, column: number, unit: "kWh" | "money per kWh", remedy: string): void {
  const header = table.header[column];
  if (OTHER_THAN_KWH.test(UNIT.exec(header.normalize("NFKC"))?.[0] ?? "")) {
    throw new InputError(`${table.name}: the column ${quoted(header)} is in another unit than ${unit}. ${remedy}`);
  }
}

/** Whether the table carries the label of made-up data: anything but a no in a column `synthetic`. */
export function isSynthetic(table: Table): boolean {
  const column = findColumn(table, "synthetic");
  return column !== undefined && table.rows.some((row) => truthOf(row[column]) ?? !isMissing(row[column]));
}
