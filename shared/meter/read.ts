import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { anyStamp, timeCellOf } from "../series/time-column.ts";
import { marksEnds, notATime, parseStamp } from "../series/times.ts";
import { type Cell, detached, isMissing, listed, place, quoted, type Table, textOf, truthOf } from "../tables/cells.ts";
import { isSynthetic } from "../tables/columns.ts";
import { numberReader } from "../tables/numbers.ts";
import { openTable } from "../tables/open.ts";
import { type DateOrder, warn } from "../tables/options.ts";
import { noRows } from "../tables/read.ts";
import type { Source } from "../tables/source.ts";
import { isLabelledTotal } from "../tables/totals.ts";
import { counted, formatCount } from "../text/numbers.ts";
import type { Tariff } from "./calendar.ts";
import { findMeterColumns, type MeterOptions, meterDateOrder, timeSample, wantedColumns } from "./columns.ts";
import { type Household, type MeterReading, Panel } from "./panel.ts";
import { conditionsOn, nothingMatches, rowFilter } from "./selection.ts";

/** About 4 GB of hourly readings in memory. */
const MOST_HOUSEHOLD_DAYS = 10_000_000;
const MOST_REMEMBERED_TIMES = 200_000;

export interface Meter {
  panel: Panel;
  /** The rows that were selected. */
  rows: number;
  synthetic: boolean;
  /** Which column was taken for what, in words. */
  columns: Set<string>;
  /** How the files were read, in words. */
  notes: string[];
  /** Whether some file has a price column. */
  hasPrice: boolean;
  /** Files that hold a tariff in place of readings. */
  tariffs: Tariff[];
  /** The homes' local time, if it was given. */
  timeZone?: string;
}

/** Streams long tables of household, time, consumption and price into hours. `onProgress` counts bytes. */
export async function readMeter(
  sources: Source[],
  options: MeterOptions,
  onProgress: (done: number, total: number) => void = () => undefined,
): Promise<Meter> {
  const meter: Meter = {
    panel: new Panel(),
    rows: 0,
    synthetic: false,
    columns: new Set(),
    notes: [],
    hasPrice: false,
    tariffs: [],
  };
  const total = sources.reduce((bytes, { size }) => bytes + size, 0);
  let before = 0;
  let whyEmpty: InputError | undefined;
  for (const source of sources) {
    whyEmpty = await addFile(meter, source, options, (bytes) => onProgress(before + bytes, total));
    before += source.size;
  }
  if (meter.rows === 0) throw whyEmpty;
  meter.notes = [...meter.columns].map((taken) => `Took ${taken}.`);
  const absent = [...(options.ids ?? [])].filter((id) => !meter.panel.households.has(id));
  if (absent.length > 0)
    warn(options, `No readings for ${counted(absent.length, "id")} of --ids: ${listed(absent, 5)}.`);
  return meter;
}

/** Returns what to tell the user should no file have a row to offer. */
async function addFile(
  meter: Meter,
  source: Source,
  options: MeterOptions,
  onProgress: (bytes: number) => void,
): Promise<InputError> {
  const { head, batches } = await openTable(source, wantedColumns(options), options, onProgress);
  if (head.rows.length === 0) throw noRows(source.name);
  const columns = findMeterColumns(head, options);
  const roles = Object.entries(columns).filter(([, column]) => column !== undefined);
  meter.columns.add(roles.map(([role, column]) => `${quoted(head.header[column])} as the ${role}`).join(", "));
  meter.hasPrice ||= columns.price !== undefined;
  const present = conditionsOn(head, options.where ?? []);
  const where = (options.where ?? []).filter((one) => present.includes(one) || !options.appliedToIds?.includes(one));
  const isSelected = rowFilter(head, where);
  const sample = await timeSample(source, head, columns.time);
  const minuteOf = minuteReader(sample, columns.time, await meterDateOrder(source, sample, columns.time));
  const [consumptionOf, priceOf, temperatureOf] = [columns.consumption, columns.price, columns.temperature].map(
    (column) => {
      if (column === undefined) return (): number => Number.NaN;
      const read = numberReader(head, column);
      return (row: Cell[], rowNumber: number): number => read(row[column], rowNumber);
    },
  );
  const { panel } = meter;
  const repeats = { count: 0, firstRow: 0 };
  let last: { cell?: Cell; household?: Household } = {};
  let matches = 0;

  for await (const { rows, rowNumbers } of batches) {
    for (let index = 0; index < rows.length; index++) {
      const [row, rowNumber] = [rows[index], rowNumbers[index]];
      if (!isSelected(row)) continue;
      matches++;
      const minute = minuteOf(row, rowNumber);
      if (minute === undefined) continue;
      const cell = row[columns.id];
      if (cell !== last.cell) {
        const id = textOf(cell);
        if (id === "")
          throw new InputError(`${place(head, rowNumber, columns.id)}: the id is empty. Fill it in or delete the row.`);
        last = {
          cell,
          household:
            options.ids?.has(id) === false ? undefined : (panel.households.get(id) ?? panel.addHousehold(detached(id))),
        };
      }
      if (!last.household) continue;
      const price = priceOf(row, rowNumber);
      const signal = columns.signal === undefined ? "" : row[columns.signal];
      const reading: MeterReading = {
        minute,
        consumption: consumptionOf(row, rowNumber),
        price,
        temperature: Number.isNaN(price) ? Number.NaN : temperatureOf(row, rowNumber),
        hasSignal: signal !== "" && !isMissing(signal) && truthOf(signal) !== false,
      };
      meter.rows++;
      const outcome = panel.add(last.household, reading);
      if (outcome === "new" || mayBeAutumnHour(minute)) continue;
      if (outcome === "conflict") {
        throw new InputError(
          `${place(head, rowNumber, columns.consumption)}: ${quoted(cell)} has another reading for this time. If there are several series for a household, choose one with --where.`,
        );
      }
      if (repeats.count++ === 0) repeats.firstRow = rowNumber;
    }
    if (panel.blocks > MOST_HOUSEHOLD_DAYS || panel.households.size > LIMITS.consumers) {
      throw new InputError(
        `${source.name}: the limits are ${formatCount(LIMITS.consumers)} households and ${formatCount(MOST_HOUSEHOLD_DAYS)} household-days. Select fewer with --ids or --where.`,
      );
    }
  }
  onProgress(source.size);
  meter.synthetic ||= isSynthetic(head);
  if (repeats.count > 0) {
    const what = `${counted(repeats.count, "row")} for a household and minute that had a reading already`;
    warn(options, `${source.name}, from row ${repeats.firstRow}: ${what}. Repeats were averaged, not added.`);
  }
  if (panel.isFine && /(?<![a-z])kw(?![a-z])/i.test(head.header[columns.consumption])) {
    throw new InputError(
      `${source.name}: the column ${quoted(head.header[columns.consumption])} is power, and finer readings are summed to hours. Convert it to kWh per reading and rename it.`,
    );
  }
  if (matches === 0) return nothingMatches(head, where);
  if (!options.ids) return noRows(source.name);
  return new InputError(
    `${source.name}: none of --ids is in it. They begin with ${listed([...options.ids], 3)}, and the file with ${quoted(head.rows[0][columns.id])}.`,
  );
}

/** Every household has the same times, so each is parsed once. Gives undefined for a row of totals. */
function minuteReader(
  head: Table,
  column: number,
  order: DateOrder,
): (row: Cell[], rowNumber: number) => number | undefined {
  const timeOf = timeCellOf(head, column);
  const stamps = [...new Set(head.rows.map(timeOf))].flatMap((cell) => parseStamp(cell, order) ?? []);
  const areEnds = marksEnds(head.header[column], stamps);
  const known = new Map<Cell, number>();
  return (row, rowNumber) => {
    const cell = timeOf(row);
    const remembered = known.get(cell);
    if (remembered !== undefined) return remembered;
    const stamp = parseStamp(cell, order);
    if (!stamp && !anyStamp(cell) && isLabelledTotal(row)) return undefined;
    if (!stamp) throw notATime(head, rowNumber, column, cell);
    if (known.size >= MOST_REMEMBERED_TIMES) known.clear();
    // To the nearest minute, because meters' clocks drift by seconds.
    const written = Math.round(stamp.wall / 60_000);
    // A reading that ends on the hour belongs to the hour before, whose minute 0 no other ending reading takes.
    const minute = areEnds && written % 60 === 0 ? written - 60 : written;
    known.set(detached(cell), minute);
    return minute;
  };
}

/** The small hours of a Sunday when some country's clocks go back: April in the south, October or November in the north. */
function mayBeAutumnHour(minute: number): boolean {
  const time = new Date(minute * 60_000);
  return time.getUTCDay() === 0 && time.getUTCHours() <= 3 && [3, 9, 10].includes(time.getUTCMonth());
}
