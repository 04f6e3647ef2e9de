import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { checkSeriesOptions, invalid, pathOf, pathsOf } from "../series/options.ts";
import { type Condition, conditionsOf, conditionsOn, nothingMatches, rowFilter } from "../series/selection.ts";
import { textOf } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn } from "../tables/columns.ts";
import { type InputFile, readInputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { diskSource } from "../tables/source.ts";
import { ID_NAMES } from "./columns.ts";
import type { MeterOptions } from "./options.ts";
import { type Meter, readMeter } from "./read.ts";

/** The flags with which meter files are read, in camel case. */
export interface MeterFileOptions extends Omit<MeterOptions, "ids" | "appliedToIds" | "setIn"> {
  /** The path of a table of the households to keep. */
  ids?: string;
  /** Hears of the bytes read. */
  progress?: { update(done: number, total: number): void; stop(): void };
}

export async function readMeterFiles(paths: string | string[], given: MeterFileOptions): Promise<Meter> {
  checkSeriesOptions(given);
  if (given.unit !== undefined && !/^k?wh?$/i.test(given.unit)) throw invalid("--unit", given.unit, "kWh, Wh, kW or W");
  // Warnings wait for the end, since they would break into the bar.
  const warnings = new Set<string>();
  const options = { ...given, ids: undefined, setIn: "command" as const, warn: (text: string) => warnings.add(text) };
  try {
    const listed =
      given.ids === undefined ? undefined : await readIds(await readInputFile(pathOf(given.ids, "--ids")), options);
    const sources = await Promise.all(pathsOf(paths, "The meter file").map(diskSource));
    return await readMeter(
      sources,
      { ...options, ids: listed?.ids, appliedToIds: listed?.applied },
      given.progress?.update,
    );
  } finally {
    given.progress?.stop();
    for (const text of [...warnings].slice(0, 20)) warn(given, text);
    if (warnings.size > 20) warn(given, `And ${warnings.size - 20} more.`);
  }
}

/** The ids of a table or a bare list, from the rows that meet those conditions that are on its columns. */
export async function readIds(
  file: InputFile,
  options: MeterOptions,
): Promise<{ ids: Set<string>; applied: Condition[] }> {
  const names = [...(options.idColumn ? [options.idColumn] : []), ...ID_NAMES];
  const limit = { most: LIMITS.consumers, of: "ids", mayBeEmpty: true };
  const table = await readTable(file, anyOf(names), options, limit);
  const named = names.map((name) => findColumn(table, name)).find((column) => column !== undefined);
  const column = named ?? (table.header.length === 1 ? 0 : requireColumn(table, names[0]));
  const applied = conditionsOn(table, conditionsOf(options.where));
  const rows = table.rows.filter(rowFilter(table, applied));
  if (rows.length === 0 && applied.length > 0) throw nothingMatches(table, applied);
  // A bare list has no header, so what was taken for one is its first id.
  const ids = new Set([...(named === undefined ? table.header : []), ...rows.map((row) => textOf(row[column]))]);
  ids.delete("");
  if (ids.size === 0) throw new InputError(`${file.name}: there are no ids in it. List one to a row.`);
  return { ids, applied };
}
