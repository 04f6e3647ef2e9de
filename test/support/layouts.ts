import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildMarket } from "../../shared/market/build.ts";
import { readExport } from "../../shared/market/export.ts";
import { buildReadings } from "../../shared/meter/build.ts";
import { readMeter } from "../../shared/meter/read.ts";
import { memorySource } from "../../shared/tables/source.ts";
import { scratch } from "./command.ts";
import { file, listening, records } from "./tables.ts";

export const iso = (time) => new Date(time).toISOString().slice(0, 16);

/** An export's values as "UTC time=value", in order of time. */
export async function exported(quantity, content, options = {}) {
  const { readings } = await readExport(
    memorySource(file(content)),
    quantity,
    listening({ setIn: "command", ...options }),
  );
  return [...readings].sort(([a], [b]) => a - b).map(([time, { value }]) => `${iso(time)}=${value}`);
}

/** The hours of meter files given as `{ name: content }`, as "id local time=kWh". */
export async function metered(files, given = {}) {
  const options = listening({ setIn: "command", ...given });
  const { panel, notes } = await readMeter(
    Object.entries(files).map(([name, content]) => memorySource(file(content, name))),
    options,
  );
  const hours = [...panel.households].sort().flatMap(([id, household]) => {
    const { days, consumption } = panel.hoursOf(household);
    return [...consumption].flatMap((kwh, at) =>
      Number.isNaN(kwh) ? [] : `${id} ${iso((24 * days[Math.floor(at / 24)] + (at % 24)) * 3_600_000)}=${kwh}`,
    );
  });
  return { hours, notes, warnings: options.warnings };
}

/** Writes files into a scratch folder, and gives their paths. */
export function saved(files) {
  const folder = scratch();
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), file(content).bytes);
    return join(folder, name);
  });
}

/** Runs the library function of `market` or `meter`, and reads back what it wrote. */
export async function built(command, paths, given) {
  const options = listening({ ...given, out: join(scratch(), "out.csv") });
  const result = await (command === "meter"
    ? buildReadings(paths, options)
    : buildMarket({ capacity: 100, ...options }));
  const text = readFileSync(options.out, "utf8");
  return { ...result, text, rows: records(text), warnings: options.warnings };
}
