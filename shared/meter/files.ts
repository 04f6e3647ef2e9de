import { InputError } from "../model/errors.ts";
import { readInputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { diskSource } from "../tables/source.ts";
import type { MeterOptions } from "./columns.ts";
import { type Meter, readMeter } from "./read.ts";
import { readIds } from "./selection.ts";

/** The flags of `withMeterFlags`, in camel case. */
export interface MeterFileOptions extends Omit<MeterOptions, "ids" | "where" | "appliedToIds" | "setIn"> {
  /** The path of a table of the households to keep. */
  ids?: string;
  /** Conditions such as `Phase=2`. */
  where?: string[];
  timeZone?: string;
  allTemperatures?: boolean;
  /** Hears of the bytes read. */
  progress?: { update(done: number, total: number): void; stop(): void };
}

export async function readMeterFiles(paths: string[], given: MeterFileOptions): Promise<Meter> {
  // Warnings wait for the end, since they would break into the bar.
  const warnings: string[] = [];
  const where = (given.where ?? []).map((text) => {
    const [, column, value] = /^([^=!<>]+)==?(.*)$/s.exec(text) ?? [];
    if (column === undefined) throw new InputError("--where must be COLUMN=VALUE, such as Phase=2.");
    return { column: column.trim(), value };
  });
  const options = { ...given, where, setIn: "command" as const, warn: (text: string) => warnings.push(text) };
  const listed = given.ids === undefined ? undefined : await readIds(await readInputFile(given.ids), where, options);
  const sources = await Promise.all(paths.map(diskSource));
  try {
    return await readMeter(
      sources,
      { ...options, ids: listed?.ids, appliedToIds: listed?.applied },
      given.progress?.update,
    );
  } finally {
    given.progress?.stop();
    for (const text of warnings) warn(given, text);
  }
}
