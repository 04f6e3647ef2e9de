/** Works out how a file writes its times. */

import { InputError } from "../model/errors.ts";
import { type Cell, quoted, type Rows, type Table } from "../tables/cells.ts";
import { warn } from "../tables/options.ts";
import type { Operator } from "./operators.ts";
import type { SeriesOptions } from "./options.ts";
import { numberingOf } from "./periods.ts";
import { type Moment, shortestStep } from "./place.ts";
import { zoneAbove } from "./preamble.ts";
import { flagOf, isSpan, mainColumn, momentReader, periodOf, stampReader, zoneTagOf } from "./row-time.ts";
import { type Survey, survey } from "./survey.ts";
import type { TimeHints } from "./time-columns.ts";
import { marksIn } from "./time-words.ts";
import { type Clock, clockOf, zoneNamedIn } from "./time-zone.ts";
import { DAY, HOUR, isoMinute, MINUTE, notATime, type Stamp, settleDateOrder } from "./times.ts";

export interface Timing extends Omit<Survey, "rows"> {
  /** The time zone that the file or its operator names. */
  stated?: Clock;
  /** The zone of times that have no offset: that one, or else the user's. */
  clock?: Clock;
  /** Whether anything says what zone the times are in. */
  hasZone: boolean;
  /** How the times were read, in words. */
  note: string;
  /** Whether readings are less than a minute apart. */
  countsSeconds: boolean;
  /** Undefined if the row has no time. */
  momentOf(row: Cell[]): Moment | undefined;
  /** Refuses a file whose first and last times leave it open what they mark. */
  checkSpan(first: number, last: number): void;
}

/** `again` gives all the rows of a file of which `head` is only the top, should that not show enough. */
export async function timingOf(
  head: Table,
  operator: Operator | undefined,
  options: SeriesOptions & TimeHints,
  again?: () => Promise<AsyncIterable<Rows>>,
): Promise<Timing> {
  const { columns, keyOf, rows } = await survey(head, options, again);
  const [[date], main] = [columns.date, mainColumn(columns)];
  const names = [...new Set([...columns.date, ...(columns.clock ?? []), main])].map((column) => head.header[column]);
  const dates = rows.map((row) => row[date]);
  const order = columns.date.length > 1 ? "dmy" : settleDateOrder(head, date, dates, operator?.dateOrder);
  const byRow = rows.map(stampReader(columns, order));
  const stamps = byRow.filter((stamp) => stamp !== undefined);
  const step = shortestStep(stamps.map(({ wall }) => wall));

  const named =
    zoneNamedIn(names.join(" ")) ??
    operator?.timeZone ??
    zoneNamedIn(zoneTagOf(rows[0], columns, byRow[0])) ??
    zoneAbove(head);
  const [stated, clock] = [named, named ?? options.timeZone ?? operator?.usualZone].map((zone) =>
    zone === undefined ? undefined : clockOf(zone),
  );

  const usual = (step < HOUR ? operator?.fineStamp : undefined) ?? operator?.stamp;
  const said = isSpan(rows[0], columns) ? "start" : (marksIn(head.header[main]) ?? marksIn(head.header[date]) ?? usual);
  if (said && options.stamp && said !== options.stamp) {
    warn(
      options,
      `${head.name}: its times are the ${said}s of their intervals, so --stamp ${options.stamp} was not applied to it.`,
    );
  }
  const hasLateMidnight = columns.clock !== undefined && endsWithMidnight(stamps);
  const marks = said ?? options.stamp ?? (hasLateMidnight || runsTo24(stamps) ? "end" : undefined);

  const periods =
    columns.period === undefined ? undefined : rows.flatMap((row, at) => periodOf(row, columns, byRow[at]) ?? []);
  const context = { file: head.name, name: head.header[main], marks, minutes: operator?.periodMinutes, clock };
  const numbering = periods && numberingOf(periods, context);
  const isEnd = marks === "end";
  const endsEarly = isEnd && stamps.every(({ wall }) => wall % (5 * MINUTE) === 4 * MINUTE);
  const form = { columns, order, isEnd, endsEarly, hasLateMidnight, numbering, secondFlag: true };
  // A flag marks either the repeated hour alone, or all of summer time and so the first pass.
  const flagsSummer = rows.some((row) => flagOf(row, columns) && (momentReader(form)(row)?.wall ?? 0) % DAY > 4 * HOUR);

  const kind = numbering
    ? `${numbering.length / MINUTE}-minute periods from ${numbering.first}`
    : `${marks ?? "start"}s`;
  return {
    columns,
    keyOf,
    stated,
    clock,
    hasZone: clock !== undefined || stamps.some(({ offset }) => offset !== undefined),
    note: `${names.map((name) => (name === "" ? "in the unnamed column" : quoted(name))).join(", ")} as ${kind}, ${zoneNote(numbering ? [] : stamps, clock)}`,
    countsSeconds: !numbering && countsSeconds(stamps),
    momentOf: momentReader({ ...form, secondFlag: !flagsSummer }),
    checkSpan(first: number, last: number): void {
      // Days of UTC, moved to a clock an hour ahead, run from 01:00 to 00:00 too.
      const isOpen = !marks && !numbering && stamps[0]?.offset !== step && stamps.length >= 12;
      if (!isOpen || first % DAY !== step || last % DAY !== 0) return;
      throw new InputError(
        `${head.name}: its times run from ${isoMinute(first)} to ${isoMinute(last)}, as the ends of intervals would, but nothing says that they are. Give --stamp end or --stamp start.`,
      );
    },
  };
}

export function badTime(table: Table, { columns }: Timing, row: Cell[], rowNumber: number): InputError {
  const parts = [...columns.date, ...(columns.clock ?? []), columns.period ?? [], columns.part ?? []].flat();
  return notATime(table, rowNumber, parts[0], parts.map((column) => row[column]).join(" "));
}

function runsTo24(stamps: Stamp[]): boolean {
  const midnights = stamps.filter(({ wall }) => wall % DAY === 0);
  return midnights.length > 0 && midnights.every(({ endsDay }) => endsDay);
}

/** Whether a day's clock runs up to 00:00 under that day's own date. */
function endsWithMidnight(stamps: Stamp[]): boolean {
  const at = stamps.findIndex(({ wall }) => wall % DAY === 0);
  const before = stamps.slice(Math.max(0, at - 3), Math.max(0, at)).map(({ wall }) => wall - stamps[at].wall);
  return (
    before.length === 3 && before[0] < before[1] && before[1] < before[2] && before[2] >= 23 * HOUR && before[2] < DAY
  );
}

/** Meters whose clocks drift are seconds apart too, but only around their regular minutes. */
function countsSeconds(stamps: Stamp[]): boolean {
  const close = stamps.filter(({ wall }, at) => Math.abs(wall - stamps[at - 1]?.wall) < 50_000);
  return (
    close.length > 0.9 * stamps.length && new Set(stamps.map(({ wall }) => Math.round(wall / MINUTE) % 5)).size > 3
  );
}

function zoneNote(stamps: Stamp[], clock: Clock | undefined): string {
  if (stamps.length === 0 || stamps.some(({ offset }) => offset === undefined))
    return clock ? `in ${clock.name}` : "as written";
  return stamps.every(({ offset }) => offset === 0) ? "in UTC" : "with their offsets";
}
