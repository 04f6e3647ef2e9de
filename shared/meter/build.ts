import { InputError } from "../model/errors.ts";
import { pathOf, pathsOf } from "../series/options.ts";
import { HOUR, isoMinute } from "../series/times.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { warn } from "../tables/options.ts";
import { csvLines } from "../tables/write-csv.ts";
import { counted } from "../text/numbers.ts";
import { type MeterFileOptions, readMeterFiles } from "./files.ts";
import type { HouseholdHours } from "./panel.ts";

/** The flags of `fairvpp meter`, in camel case. */
export interface BuildReadingsOptions extends Omit<MeterFileOptions, "allTemperatures"> {
  out: string;
}

export interface BuiltReadings {
  households: number;
  /** The rows that were written. */
  hours: number;
  /** The first and the last of them, as in `2024-01-15T17:00`. */
  first: string;
  last: string;
  /** How the files were read, in words. */
  notes: string[];
  synthetic: boolean;
}

/** Writes each household's hourly readings to `out`, just as `estimateFleet` understands them. */
export async function buildReadings(paths: string | string[], options: BuildReadingsOptions): Promise<BuiltReadings> {
  checkOutput(pathOf(options?.out, "--out"), [...pathsOf(paths, "The meter file"), options.ids]);
  const { panel, notes, synthetic, hasPrice, tariffs } = await readMeterFiles(paths, {
    ...options,
    allTemperatures: true,
  });
  for (const { table } of tariffs)
    warn(options, `${table.name} is a tariff, and was left out. "fairvpp estimate" takes it with the readings.`);
  const sorted = [...panel.households].sort(([a], [b]) => (a < b ? -1 : 1));

  const total = {
    households: 0,
    hours: 0,
    incomplete: 0,
    first: Number.POSITIVE_INFINITY,
    last: 0,
    hasTemperature: false,
    needsSignal: false,
  };
  for (const [, household] of sorted) {
    const hours = panel.hoursOf(household);
    const known = knownHours(hours);
    total.households += Number(known.length > 0);
    total.hours += known.length;
    total.incomplete += hours.incompleteHours;
    total.first = Math.min(total.first, known[0]?.wall ?? total.first);
    total.last = Math.max(total.last, known.at(-1)?.wall ?? 0);
    total.hasTemperature ||= hours.temperature.some(Number.isFinite);
    total.needsSignal ||= hours.isEventDay.some(
      (is, day) => is && !hours.price.subarray(24 * day, 24 * day + 24).some(Number.isFinite),
    );
  }
  if (total.hours === 0) {
    throw new InputError(
      `No household has a whole hour of import. ${notes.join(" ")} Check that the readings are hourly or finer, and --where.`,
    );
  }
  if (total.incomplete > 0)
    warn(options, `Left out ${counted(total.incomplete, "household-hour")} with only some of their readings.`);

  // Event days without a price are marked, so that the file gives the same estimate as its sources.
  const has = [true, true, true, hasPrice, total.hasTemperature, total.needsSignal, synthetic];
  const header = ["id", "time", "kwh", "price", "temperature", "price_signal", "synthetic"].filter(
    (_, column) => has[column],
  );
  const times = new Map<number, string>();
  function* pieces(): Generator<string> {
    yield csvLines(header, [header]);
    for (const [id, household] of sorted) {
      const hours = panel.hoursOf(household);
      const rows = knownHours(hours).map(({ at, wall }) => {
        if (!times.has(wall)) times.set(wall, isoMinute(wall));
        const numbers = [hours.consumption, hours.price, hours.temperature].map((values) =>
          Number.isNaN(values[at]) ? null : values[at],
        );
        return [id, times.get(wall) as string, ...numbers, Number(hours.isEventDay[Math.floor(at / 24)]), "yes"].filter(
          (_, column) => has[column],
        );
      });
      yield csvLines(header, rows);
    }
  }
  await writeAtomically(options.out, pieces());
  return {
    households: total.households,
    hours: total.hours,
    first: isoMinute(total.first),
    last: isoMinute(total.last),
    notes,
    synthetic,
  };
}

function knownHours({ days, consumption }: HouseholdHours): { at: number; wall: number }[] {
  return [...consumption.keys()]
    .filter((at) => !Number.isNaN(consumption[at]))
    .map((at) => ({ at, wall: (24 * days[Math.floor(at / 24)] + (at % 24)) * HOUR }));
}
