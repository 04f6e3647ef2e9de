import Papa from "papaparse";
import { InputError } from "../model/errors.ts";
import type { Wanted } from "./cells.ts";
import { findHeader, HEADER_SEARCH_ROWS } from "./header.ts";
import { notATable } from "./text.ts";

/** In a tie the earlier one wins: a comma may be a decimal mark, and the others never are. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 2 ** 15;
const LONGEST_ROW_CHARACTERS = 2 ** 20;

export async function splitText(
  name: string,
  text: AsyncGenerator<string>,
  wanted: Wanted,
): Promise<{ batches: AsyncIterable<string[][]>; delimiter: string }> {
  const pieces = withUnixLineEnds(text);
  let sample = "";
  while (sample.length < SAMPLE_CHARACTERS) {
    const next = await pieces.next();
    if (next.done) break;
    sample += next.value;
  }
  if (/^\s*(<[!?a-z]|\{\s*"|\[\s*[{[]|%PDF)/i.test(sample) || sample.slice(0, 16).includes("\0")) {
    throw notATable(name);
  }
  const delimiter = /^"?sep=(.)"?\s*\n/i.exec(sample)?.[1] ?? chooseDelimiter(sample, wanted);

  async function* batches(): AsyncGenerator<string[][]> {
    let rest = sample;
    let rowsBefore = 0;
    const take = (isLast: boolean): string[][] => {
      const parsed = parse(rest, delimiter, isLast);
      const fault = parsed.faultyRow ?? (parsed.rest.length > LONGEST_ROW_CHARACTERS ? parsed.rows.length : undefined);
      if (fault !== undefined) {
        throw new InputError(
          `${name}, row ${rowsBefore + fault + 1}: a quotation mark is not closed. Close it, or double a mark that is part of the text. If this is the last row, the file may be cut short.`,
        );
      }
      rest = parsed.rest;
      rowsBefore += parsed.rows.length;
      return parsed.rows;
    };
    for await (const piece of pieces) {
      rest += piece;
      yield take(false);
    }
    yield take(true);
  }
  return { batches: batches(), delimiter };
}

async function* withUnixLineEnds(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === "") continue;
    yield (afterReturn && piece[0] === "\n" ? piece.slice(1) : piece).replace(/\r\n?/g, "\n");
    afterReturn = piece.endsWith("\r");
  }
}

/** The one that brings out the most wanted columns, and then the most rows as wide as the header. */
function chooseDelimiter(sample: string, wanted: Wanted): string {
  const candidates = DELIMITERS.filter((delimiter) => sample.includes(delimiter)).map((delimiter) => {
    const rows = parse(sample.slice(0, SAMPLE_CHARACTERS), delimiter, true).rows.slice(0, HEADER_SEARCH_ROWS);
    const { index, score } = findHeader(rows, wanted);
    const width = rows[index]?.length ?? 0;
    return { delimiter, score, even: width > 1 ? rows.filter((row) => row.length === width).length : 0 };
  });
  return candidates.sort((a, b) => b.score - a.score || b.even - a.even)[0]?.delimiter ?? ",";
}

function parse(
  text: string,
  delimiter: string,
  isLast: boolean,
): { rows: string[][]; rest: string; faultyRow?: number } {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  // The parser honours a quotation mark only right after the delimiter, and people type a space between.
  const tight = text.includes(`${delimiter} "`)
    ? text.replace(/("[^"]*(?:"|$))|(?<=[,;|\t]) +(?=")/g, (_, inQuotes = "") => inQuotes)
    : text;
  const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(tight, 0, !isLast);
  // A spreadsheet that did not know the delimiter saves each whole line as one quoted cell.
  const rows = data.map((row) =>
    row.length === 1 && row[0].includes(delimiter) ? parser.parse(row[0], 0, false).data[0] : row,
  );
  return { rows, rest: tight.slice(meta.cursor), faultyRow: errors.find(({ row = 0 }) => row < data.length)?.row };
}
