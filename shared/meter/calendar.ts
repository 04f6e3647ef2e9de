/** Puts the times of calendars and tariffs on the readings' clock. */

import { InputError } from "../model/errors.ts";
import { type Moment, placed, shortestStep } from "../series/place.ts";
import { type Clock, clockOf, offsetOfTag, zoneNamedIn } from "../series/time-zone.ts";
import { DAY, MINUTE, notATime, parseStamp, settleDateOrder } from "../series/times.ts";
import { badTime } from "../series/timing.ts";
import { onlyMemberOf } from "../tables/archive.ts";
import { listed, type Table } from "../tables/cells.ts";
import { wholeTable } from "../tables/read.ts";
import type { Source } from "../tables/source.ts";
import { type MeterFile, openMeterFile, tariffColumn } from "./open.ts";
import type { MeterOptions } from "./options.ts";

/** A table of time and price. `start` and `end` (exclusive) are each row's, in minutes on the readings' clock. */
export interface Tariff {
  table: Table;
  /** Of the price, which may be words such as "High". */
  column: number;
  start: number[];
  end: number[];
}

/** What a `Meter` knows of its clock. */
interface Zones {
  timeZone?: string;
  operatorZone?: string;
  lacksZone?: boolean;
}

/** A column's times as minutes since 1970 on the clock of the readings. A date alone is its midnight. */
export function localMinutes(table: Table, column: number, { timeZone, operatorZone, lacksZone }: Zones): number[] {
  const cells = table.rows.map((row) => row[column]);
  const order = settleDateOrder(table, column, cells);
  const zone = zoneNamedIn(table.header[column]) ?? operatorZone;
  return cells.map((cell, index) => {
    const stamp = parseStamp(cell, order);
    if (!stamp) throw notATime(table, table.rowNumbers[index], column, cell);
    const offset = stamp.offset ?? offsetOfTag(stamp.tag ?? "");
    if (lacksZone && (offset === 0 || (offset === undefined && zone === "UTC"))) {
      throw new InputError(
        `${table.name}: its times are in UTC, and the readings' name no zone. Say what theirs is, as in --time-zone Europe/Oslo or --time-zone UTC.`,
      );
    }
    const instant = offset === undefined ? zone && clockOf(zone).instantsOf(stamp.wall)[0] : stamp.wall - offset;
    return Math.round((timeZone && instant ? clockOf(timeZone).wallOf(instant) : stamp.wall) / MINUTE);
  });
}

/** Reads a file that is known to be a tariff. Of the options, those that name a meter file's columns do not apply. */
export async function tariffOf(source: Source, zones: Zones, options: MeterOptions): Promise<Tariff> {
  const { decimal, encoding, sheet, dateOrder, setIn, warn, timeZone } = options;
  return tariffIn(
    await openMeterFile(await onlyMemberOf(source), "", { decimal, encoding, sheet, dateOrder, setIn, warn, timeZone }),
    zones,
  );
}

export async function tariffIn(file: MeterFile, { timeZone, operatorZone }: Zones): Promise<Tariff> {
  const { timing, head } = file;
  const column = tariffColumn(file);
  if (column === undefined) {
    throw new InputError(
      `${head.name}: a tariff has a time and a column "price" or "tariff", and no readings. The columns are ${listed(head.header)}.`,
    );
  }
  const table = await wholeTable(file, { most: 2_000_000, of: "rows" });
  const moments = table.rows.map((row, index): Moment => {
    const moment = timing.momentOf(row);
    if (!moment) throw badTime(table, timing, row, table.rowNumbers[index]);
    return moment;
  });
  const step = shortestStep(moments.map(({ wall }) => wall));
  const [start, end] = [moments.map(({ wall }) => wall / MINUTE), moments.map(({ wall }) => wall / MINUTE)];
  // Times without a zone are on the readings' clock already.
  const own: Clock | undefined = timing.stated ?? (operatorZone ? clockOf(operatorZone) : undefined);
  for (const { start: instant, length, offset, index } of placed(
    moments,
    moments.map((_, at) => at),
    own,
  ).readings) {
    const isInstant = own !== undefined || moments[index].offset !== undefined;
    start[index] = Math.round((timeZone && isInstant ? clockOf(timeZone).wallOf(instant) : instant + offset) / MINUTE);
    end[index] = start[index] + Math.min(length || step, 366 * DAY) / MINUTE;
  }
  return { table, column, start, end };
}
