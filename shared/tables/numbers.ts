import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import type { Range } from "../model/ranges.ts";
import { type Cell, isBlank, isMissing, place, quoted, type Table, textOf } from "./cells.ts";
import { type DecimalMark, spellOption } from "./options.ts";

const PLAIN = { ".": /^-?\d+(\.\d+)?$/, ",": /^-?\d+(,\d+)?$/ };
const SPELLING = {
  ".": /^(\d*|[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ '’]\d{3})+))(?:\.(\d*))?(?:e([-+]?\d+))?$/i,
  ",": /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’]\d{3})+))(?:,(\d*))?(?:e([-+]?\d+))?$/i,
};
const MONEY = String.raw`(?:[$€£¥]|kr\.?|EUR|GBP|USD|NOK|SEK|DKK|CHF|PLN|CZK|HUF|RON|BGN)`;
const CURRENCY = new RegExp(`^${MONEY} ?| ?${MONEY}$`, "i");
const LABEL_NAME = /(?<![a-z])(id|name|household|meter|customer|zone)$/i;

/** A cell's value with this decimal mark, allowing for thousands, currency signs and accountants' minuses; else NaN. */
export function looseNumber(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === "number") return cell;
  if (PLAIN[mark].test(cell)) return Number(mark === "." ? cell : cell.replace(",", "."));
  const text = cell.normalize("NFKC").trim().replace(/[−–]/g, "-").replace(CURRENCY, "");
  const negative = /^(?:-(.*)|\((.*)\)|(.*)-)$/.exec(text);
  const unsigned = (negative ? (negative[1] ?? negative[2] ?? negative[3]) : text.replace(/^\+/, "")).replace(
    CURRENCY,
    "",
  );
  const [, whole, fraction = "", exponent = "0"] = SPELLING[mark].exec(unsigned.replace(/ ?%$/, "")) ?? [];
  if (!whole && !fraction) return Number.NaN;
  const power = Number(exponent) - (unsigned.endsWith("%") ? 2 : 0);
  return Number(`${negative ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}e${power}`);
}

/**
 * Reads one column's cells, giving NaN for a missing value. A cell such as `1,234` is settled by the rest of its
 * column, then by the other columns in use, then by the user's option.
 */
export function numberReader(table: Table, column: number): (cell: Cell, rowNumber: number) => number {
  let mark = markOfColumn(table, column);
  return (cell, rowNumber) => {
    if (cell === "" || cell === "NA") return Number.NaN;
    mark ??=
      markShownBy(cell) ?? (isAmbiguous(cell) ? settle(table, cell, place(table, rowNumber, column)) : undefined);
    const value = looseNumber(cell, mark ?? ".");
    if (Math.abs(value) <= LIMITS.magnitude || isMissing(cell)) return value;
    throw new InputError(`${place(table, rowNumber, column)}: ${quoted(cell)} ${faultOf(cell, value, mark)}`);
  };
}

/** A number with a unit after it counts, so that reading it can say what is wrong with it. */
export function holdsNumbers(table: Table, column: number): boolean {
  return table.rows.some((row) => {
    const cell = textOf(row[column]).replace(/ ?[a-z/]+$/i, "");
    return !Number.isNaN(looseNumber(cell, ".")) || !Number.isNaN(looseNumber(cell, ","));
  });
}

/** A column in which every row has a number. */
export function numberColumn(table: Table, column: number, rule?: Range, defaults?: Float64Array): Float64Array {
  const read = numberReader(table, column);
  return Float64Array.from(table.rows, (row, index) => {
    const cell = row[column];
    if (defaults && isBlank(cell)) return defaults[index];
    const value = read(cell, table.rowNumbers[index]);
    if (!Number.isNaN(value) && (rule?.accepts(value) ?? true)) return value;
    const fault = Number.isNaN(value)
      ? `the value is missing${isBlank(cell) ? "" : ` (${quoted(cell)})`}. Fill in a number or delete the row.`
      : `${quoted(cell)} is out of range. It must be ${rule?.expected}.`;
    throw new InputError(`${place(table, table.rowNumbers[index], column)}: ${fault}`);
  });
}

function faultOf(cell: Cell, value: number, mark: DecimalMark | undefined): string {
  if (!Number.isNaN(value)) return `is too large. The limit is ${LIMITS.magnitude.toExponential()}.`;
  if (!markShownBy(cell)) return "is not a number. Write the number alone, without a unit or a note.";
  return `does not fit the column's other numbers, which have a decimal ${mark === "." ? "point" : "comma"}. Write them all one way.`;
}

function markShownBy(cell: Cell): DecimalMark | undefined {
  if (typeof cell === "number" || !/[.,]/.test(cell)) return undefined;
  const withPoint = !Number.isNaN(looseNumber(cell, "."));
  const withComma = !Number.isNaN(looseNumber(cell, ","));
  return withPoint === withComma ? undefined : withPoint ? "." : ",";
}

function isAmbiguous(cell: Cell): boolean {
  return Math.abs(looseNumber(cell, ".") - looseNumber(cell, ",")) > 0;
}

function markOfColumn(table: Table, column: number): DecimalMark | undefined {
  for (const row of table.rows) {
    const mark = markShownBy(row[column]);
    if (mark) return mark;
  }
  return undefined;
}

/** Ids, and columns that the reader has no use for, can look like 1.2 and say nothing of how numbers are written. */
function marksOfQuantities(table: Table): Set<DecimalMark> {
  const isQuantity = (name: string): boolean => table.wanted(name) && !LABEL_NAME.test(name);
  return new Set(table.header.flatMap((name, column) => (isQuantity(name) && markOfColumn(table, column)) || []));
}

function settle(table: Table, cell: Cell, where: string): DecimalMark {
  // In a workbook or Parquet file, text that looks like a number follows no convention of the file.
  const marks = table.delimiter ? marksOfQuantities(table) : new Set<DecimalMark>();
  if (marks.size === 1) return [...marks][0];
  const isPlainCsv = table.delimiter === "," && String(cell).includes(".");
  if (isPlainCsv && (marks.has(".") || !table.options.decimal)) return ".";
  if (table.options.decimal) return table.options.decimal;
  const [point, comma] = ([".", ","] as const).map(
    (mark) => `${looseNumber(cell, mark)} (${spellOption(table.options, "decimal", mark)})`,
  );
  throw new InputError(
    `${where}: ${quoted(cell)} is ambiguous, as nothing in the file shows its decimal mark. Say whether it is ${point} or ${comma}.`,
  );
}
