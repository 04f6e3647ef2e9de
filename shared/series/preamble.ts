/** What the lines above a header say. */

import { isBlank, type Table, textOf } from "../tables/cells.ts";
import { wordsOf } from "../tables/columns.ts";
import { zoneNamedIn } from "./time-zone.ts";

/** The value that is given for a name: after a colon, in the next cell, or under it in a small table. */
export function factAbove({ preamble = [] }: Table, isName: (words: string) => boolean): string | undefined {
  const rows = preamble.map((row) => row.map(textOf));
  for (const [index, row] of rows.entries()) {
    const isHeader = row.filter((cell) => !isBlank(cell)).length > 2 && !row.some((cell) => /\d/.test(cell));
    for (const [column, cell] of row.entries()) {
      const [name, ...rest] = cell.split(/[:=]/);
      if (!isName(wordsOf(name))) continue;
      const value = rest.join(":").trim() || (isHeader ? rows[index + 1]?.[column] : row[column + 1]);
      if (value) return value;
    }
  }
  return undefined;
}

/** The zone of a line such as "All times are in EST". A line with a time of day tells when the file was made. */
export function zoneAbove({ preamble = [] }: Table): string | undefined {
  return preamble
    .map((row) => row.map(textOf).join(" "))
    .filter((line) => /time ?zone|zeitzone|\b(times|hours)\b/i.test(line) && !/(?<![-+\d])\d\d?:\d\d/.test(line))
    .map((line) => zoneNamedIn(line.replace(/\b[a-z]{3,4}\b/g, "")))
    .find(Boolean);
}
