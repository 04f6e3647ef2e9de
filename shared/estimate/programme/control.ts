import { maxIndex, sum } from "d3-array";
import { ID_NAMES } from "../../meter/columns.ts";
import type { Meter } from "../../meter/read.ts";
import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Cell, quoted, textOf, truthOf } from "../../tables/cells.ts";
import { anyOf, keyOf } from "../../tables/columns.ts";
import { readInputFile } from "../../tables/input-file.ts";
import type { TableOptions } from "../../tables/options.ts";
import { readTable } from "../../tables/read.ts";
import { counted } from "../../text/numbers.ts";
import { checkIds } from "./calendar.ts";

/** A tariff called "standard" marks the controls only if nothing says so outright. */
const MARKS = [/^(is)?(control(group)?|holdout)$/, /^(is)?(std|standard)$/];

/** The households that were never called: a list of them, or a table of all with a column that marks them. */
export async function readControl(
  path: string,
  meter: Meter,
  options: TableOptions,
): Promise<{ ids: Set<string>; note: string }> {
  const limit = { most: LIMITS.consumers, of: "ids", mayBeEmpty: true };
  const table = await readTable(await readInputFile(path), anyOf(ID_NAMES), options, limit);
  const { header, rows, name } = table;
  const { households } = meter.panel;
  const named = header.findIndex(anyOf(ID_NAMES));
  const id =
    named >= 0 ? named : maxIndex(header, (_, at) => sum(rows, (row) => Number(households.has(textOf(row[at])))));
  const isMarked = (mark: RegExp, row: Cell[], at: number): boolean =>
    mark.test(keyOf(textOf(row[at]))) || (mark.test(keyOf(header[at])) && truthOf(row[at]) === true);
  const columnWith = (mark: RegExp): number =>
    header.findIndex((_, at) => at !== id && rows.some((row) => isMarked(mark, row, at)));
  const mark = MARKS.find((one) => columnWith(one) >= 0) ?? MARKS[0];
  const group = columnWith(mark);
  const listed = rows.filter((row) => group < 0 || isMarked(mark, row, group)).map((row) => textOf(row[id]));
  // A bare list has no header, so what was taken for one is its first id.
  const all = [...new Set([...(households.has(header[id]) ? [header[id]] : []), ...listed])].filter(Boolean);
  if (all.length === 0) throw new InputError(`${name}: there are no ids in it. List one to a row.`);
  checkIds(all, name, meter, options);
  const ids = new Set(all.filter((one) => households.has(one)));
  if (ids.size === households.size) {
    throw new InputError(
      `${name} lists every household, so nobody would be called. List only the controls, or add a column that says "control" for them.`,
    );
  }
  const which = group < 0 ? "" : `, as marked in ${quoted(header[group])}`;
  return { ids, note: `${name}: took ${counted(ids.size, "household")} as never called${which}.` };
}
