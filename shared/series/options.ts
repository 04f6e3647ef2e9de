/** The options that `market` and `meter` share, and the checks of options as a user writes them. */

import { InputError } from "../model/errors.ts";
import type { Range } from "../model/ranges.ts";
import { quoted } from "../tables/cells.ts";
import type { TableOptions } from "../tables/options.ts";
import { listed } from "../text/words.ts";
import { clockOf } from "./time-zone.ts";
import { DAY } from "./times.ts";

export type Marks = "start" | "end";

export interface SeriesOptions extends TableOptions {
  /** Local time, such as `Europe/Oslo`. It is also the zone of times that name none. */
  timeZone?: string;
  /** Which end of its interval a time marks, where the file does not say. */
  stamp?: Marks;
  timeColumn?: string;
  /** Conditions on rows, such as `Phase=2`. */
  where?: string[];
}

export function checkSeriesOptions(options: SeriesOptions): void {
  checkChoice("--stamp", options.stamp, ["start", "end"]);
  checkChoice("--decimal", options.decimal, [".", ","]);
  checkChoice("--date-order", options.dateOrder, ["dmy", "mdy"]);
  if (options.timeZone !== undefined) clockOf(String(options.timeZone));
}

export function invalid(flag: string, value: unknown, expected: string): InputError {
  return new InputError(
    `${flag} is ${value === undefined ? "missing" : quoted(String(value))}. It must be ${expected}.`,
  );
}

export function checkChoice(flag: string, value: string | undefined, choices: string[]): void {
  if (value !== undefined && !choices.includes(value)) throw invalid(flag, value, listed(choices.map(quoted), "or"));
}

export function numberOf(value: number, flag: string, { expected, accepts }: Range): number {
  if (typeof value === "number" && accepts(value)) return value;
  throw invalid(flag, value, expected);
}

export function pathOf(given: string, flag: string): string {
  if (typeof given === "string") return given;
  throw invalid(flag, given, "a file's path");
}

/** One path or several. */
export function pathsOf(given: string | string[], flag: string): string[] {
  const paths = [given].flat();
  if (paths.length === 0) throw invalid(flag, undefined, "a file's path");
  return paths.map((path) => pathOf(path, flag));
}

/** A date as days since 1970-01-01. */
export function dayOf(text: string, flag: string): number {
  const date = String(text).trim();
  const time = Date.parse(date);
  if (!Number.isNaN(time) && new Date(time).toISOString() === `${date}T00:00:00.000Z`) return time / DAY;
  throw invalid(flag, text, "a date such as 2021-02-01");
}

/** Hours of the day such as `7-21`, `22-5` or `7-9,17-20`. Both ends are included. */
export function hoursOf(text: string, flag: string): number[] {
  return String(text)
    .split(",")
    .flatMap((part) => {
      const [, first, last = first] = /^\s*(\d\d?)\s*(?:[-–]\s*(\d\d?)\s*)?$/.exec(part) ?? [];
      const [from, to] = [Number(first), Number(last)];
      if (!(from <= 23 && to <= 23)) throw invalid(flag, text, "hours from 0 to 23, such as 7-21 or 7-9,17-20");
      return Array.from({ length: ((to - from + 24) % 24) + 1 }, (_, step) => (from + step) % 24);
    });
}
