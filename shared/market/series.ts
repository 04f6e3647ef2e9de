import { least, min, pairs, sort } from "d3-array";
import { InputError } from "../model/errors.ts";
import { HOUR } from "../series/times.ts";
import { listed, quoted } from "../tables/cells.ts";
import { keyOf } from "../tables/columns.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { counted } from "../text/numbers.ts";
import { MEANING } from "./columns.ts";
import type { Export, Value } from "./export.ts";

/** The readings of several files of one quantity, and the files that they came from. */
export interface Series {
  used: Export[];
  readings: Map<number, Value>;
}

/** Where files overlap, the one that starts later wins: it holds the fresher forecast, or the corrected figure. */
export function mergeExports(exports: Export[], options: TableOptions): Series {
  const actual = exports.filter(({ isForecast }) => !isForecast);
  const used = actual.length > 0 ? actual : exports;
  if (used.length < exports.length) {
    const names = listed(
      exports.filter(({ isForecast }) => isForecast).map(({ name }) => name),
      3,
    );
    warn(options, `Left out ${names}: only a forecast is there, and it is never mixed with actual load.`);
  }
  requireAlike(used, "zones", ({ zone }) => zone);
  requireAlike(used, "currencies", ({ column }) => /([A-Z]{3})\s*\/\s*MWh/i.exec(column)?.[1].toUpperCase());

  const readings = new Map<number, Value>();
  const sources = new Map<number, { name: string; start: number }>();
  const byStart = used
    .map((file) => ({ ...file, start: min(file.readings.keys()) ?? 0 }))
    .sort((a, b) => a.start - b.start);
  for (const file of byStart) {
    let revised = 0;
    for (const [instant, reading] of file.readings) {
      const earlier = readings.get(instant)?.value ?? Number.NaN;
      if (Number.isNaN(reading.value) && !Number.isNaN(earlier)) continue;
      if (!Number.isNaN(earlier) && earlier !== reading.value) {
        revised++;
        if (sources.get(instant)?.start === file.start) {
          throw new InputError(
            `${file.name}, row ${reading.rowNumber}: ${reading.value}, but ${sources.get(instant)?.name} has ${earlier} for the same time. Give only one of the two files.`,
          );
        }
      }
      readings.set(instant, reading);
      sources.set(instant, file);
    }
    if (revised > 0 && !file.isForecast) {
      warn(
        options,
        `${file.name} differs from a file that starts earlier in ${counted(revised, "reading")}; its own were taken.`,
      );
    }
  }
  const energy = used.find(
    ({ column }) => /(?<!\/ ?|per[ _])(?<![a-z])[kmg]wh/i.test(column) && !MEANING.price.test(column),
  );
  if (energy) requireOneLength(energy, readings);
  return { used, readings };
}

/** The mean of an hour's energies would fall to a quarter where hours give way to quarter hours. */
function requireOneLength({ name, column }: Export, readings: Map<number, Value>): void {
  const steps = pairs(sort(readings.keys()), (before, after) => after - before);
  const lasting = new Set(
    steps.filter((step, at) => step <= HOUR && at >= 3 && steps.slice(at - 3, at).every((one) => one === step)),
  );
  if (lasting.size <= 1) return;
  throw new InputError(
    `${name}: ${quoted(column)} is energy, and its intervals change in length. Convert it to MW and rename it, or use one length.`,
  );
}

function requireAlike(exports: Export[], what: string, labelOf: (file: Export) => string | undefined): void {
  const labelled = exports.filter((file) => labelOf(file) !== undefined);
  const odd = labelled.find((file) => keyOf(labelOf(file) ?? "") !== keyOf(labelOf(labelled[0]) ?? ""));
  if (!odd) return;
  throw new InputError(
    `${labelled[0].name} and ${odd.name} are of different ${what}, ${labelOf(labelled[0])} and ${labelOf(odd)}. Give files of one kind.`,
  );
}

/** Where hours start, as milliseconds past UTC's hour: 0 except in places such as India. */
export function hourPhase({ readings }: Series): number {
  const [instant, { offset }] = least(readings, ([start]) => start) ?? [0, { offset: 0 }];
  return (instant + offset) % HOUR === 0 ? instant % HOUR : 0;
}

/** Each hour's mean of the readings that it has, by the hour's start. NaN if all are missing. */
export function hourlyMeans({ readings }: Series, phase: number): Map<number, { mean: number; offset: number }> {
  const hours = new Map<number, { sum: number; count: number; offset: number }>();
  for (const [instant, { value, offset }] of [...readings].sort(([a], [b]) => a - b)) {
    const start = instant - ((instant - phase) % HOUR);
    const hour = hours.get(start) ?? { sum: 0, count: 0, offset };
    if (!Number.isNaN(value)) {
      hour.sum += value;
      hour.count++;
    }
    hours.set(start, hour);
  }
  return new Map([...hours].map(([start, { sum, count, offset }]) => [start, { mean: sum / count, offset }]));
}
