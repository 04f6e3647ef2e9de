import readWorkbook from "read-excel-file/node";
import { InputError } from "../model/errors.ts";
import { type Cell, isBlank, listed, quoted, type Wanted } from "./cells.ts";
import { findHeader } from "./header.ts";
import { spellOption, type TableOptions } from "./options.ts";
import { damaged, readRange, type Source } from "./source.ts";

/** The rows of the sheet that the user names, or else of the one sheet that has the wanted columns. */
export async function readSheet(source: Source, wanted: Wanted, options: TableOptions): Promise<Cell[][]> {
  const sheets = await readSheets(source);
  const names = sheets.map(({ name }) => name);
  if (options.sheet !== undefined && sheets.length > 1) {
    const named = sheets.find(({ name }) => name.trim().toLowerCase() === options.sheet?.trim().toLowerCase());
    if (named) return named.rows;
    throw new InputError(`${source.name}: no sheet is called ${quoted(options.sheet)}. Name one of ${listed(names)}.`);
  }
  const filled = sheets.filter(({ rows }) => rows.some((row) => !row.every(isBlank)));
  const scores = filled.map(({ rows }) => findHeader(rows, wanted).score);
  const best = filled.filter((_, index) => scores[index] === Math.max(...scores));
  if (best.length <= 1) return best[0]?.rows ?? [];
  throw new InputError(
    `${source.name}: the table could be on any of the sheets ${listed(best.map(({ name }) => name))}. Choose one, as in ${spellOption(options, "sheet", best[0].name)}.`,
  );
}

async function readSheets(source: Source): Promise<{ name: string; rows: Cell[][] }[]> {
  const bytes = await readRange(source, 0, source.size);
  if (!bytes.includes("xl/workbook.xml") && !/\.xlsx$/i.test(source.name)) {
    throw new InputError(
      `${source.name}: this is a zip archive or a workbook other than xlsx. Unpack it, or save it as xlsx or CSV.`,
    );
  }
  try {
    const sheets = await readWorkbook(bytes);
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellOf)) }));
  } catch (error) {
    throw damaged(source.name, "xlsx", error);
  }
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!(value instanceof Date)) return String(value ?? "");
  // A workbook's dates are fractions of a day without a time zone, and fall a hair short of the second meant.
  return new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().slice(0, 19);
}
