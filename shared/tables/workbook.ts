import { unzipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { InputError } from "../model/errors.ts";
import { type Cell, isBlank, listed, quoted, type Wanted } from "./cells.ts";
import { findHeader } from "./header.ts";
import { spellOption, type TableOptions } from "./options.ts";
import { damaged, readRange, type Source } from "./source.ts";

/** A sheet is read as a full rectangle, so one far cell can cost gigabytes. */
const MOST_EMPTY_CELLS = 10_000_000;
const LAST_ROW = 2 ** 20;
const LARGEST_PART_BYTES = 500e6;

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
  try {
    checkExtent(source.name, bytes);
    const sheets = await readWorkbook(bytes);
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellOf)) }));
  } catch (error) {
    throw damaged(source.name, "xlsx", error);
  }
}

function checkExtent(name: string, bytes: Uint8Array): void {
  const sheets = unzipSync(bytes, {
    filter: (part) => {
      if (part.originalSize <= LARGEST_PART_BYTES) return /worksheets\/[^/]+\.xml$/.test(part.name);
      throw new InputError(
        `${name}: the workbook unpacks to more than ${LARGEST_PART_BYTES / 1e6} MB. Save it as CSV.`,
      );
    },
  });
  for (const xml of Object.values(sheets)) {
    const last = { row: 0, column: 0, below: "", right: "" };
    let filled = 0;
    const text = Buffer.from(xml.buffer, xml.byteOffset, xml.length).toString("latin1");
    for (const [tag, letters, digits] of text.matchAll(
      /<(?:\w+:)?(?:c|row)\s[^<>]*?\br=["']([A-Z]*)(\d+)["'][^<>]*>/g,
    )) {
      const row = Number(digits);
      if (row > LAST_ROW || letters.length > 3) throw new Error(`there is no cell ${letters}${digits}`.slice(0, 60));
      if (letters === "" || tag.endsWith("/>")) continue;
      const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
      if (row > last.row) Object.assign(last, { row, below: letters + digits });
      if (column > last.column) Object.assign(last, { column, right: letters + digits });
      filled++;
    }
    if (last.row * last.column <= Math.max(MOST_EMPTY_CELLS, 10 * filled)) continue;
    throw new InputError(
      `${name}: a sheet has few cells but reaches as far as ${[...new Set([last.below, last.right])].join(" and ")}. Delete the stray cells there, or save the table as CSV.`,
    );
  }
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!(value instanceof Date)) return String(value ?? "");
  // A workbook's dates are fractions of a day without a time zone, and fall a hair short of the second meant.
  return new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().slice(0, 19);
}
