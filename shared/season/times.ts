/** An event's time is kept as the operator's clock showed it, with its offset from UTC if one was given. */

import { InputError } from "../model/errors.ts";
import { HOUR, parseStamp, type Stamp } from "../series/times.ts";
import { quoted } from "../tables/cells.ts";

const ISO = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:00(\.0+)?)?(Z|[-+]\d\d(:?\d\d)?)?$/i;
const CLOCK_LENGTH = "2025-01-15T17:00".length;

const clockAt = (wall: number): string => new Date(wall).toISOString().slice(0, CLOCK_LENGTH);

/** One spelling for each time, so that a repeated command is known as such. */
export function checkedTime(time: unknown): string {
  const text = String(time).trim();
  const stamp = ISO.test(text) ? parseStamp(text, "dmy") : undefined;
  if (!stamp) {
    throw new InputError(
      `The time is ${quoted(text)}. Write the event's start as 2025-01-15T17:00 or 2025-01-15T17:00+01:00.`,
    );
  }
  const { wall, offset } = stamp;
  if (offset === undefined) return clockAt(wall);
  return clockAt(wall) + (offset === 0 ? "Z" : `${offset < 0 ? "-" : "+"}${clockAt(Math.abs(offset)).slice(-5)}`);
}

export function endOf(time: string, hours: number): string {
  return clockAt((parseStamp(time, "dmy") as Stamp).wall + hours * HOUR) + time.slice(CLOCK_LENGTH);
}

export function isBefore(time: string, other: string): boolean {
  const [first, second] = [time, other].map((text) => parseStamp(text, "dmy") as Stamp);
  // A time without an offset is taken to be on the other's clock.
  return first.wall - second.wall < (first.offset ?? second.offset ?? 0) - (second.offset ?? first.offset ?? 0);
}
