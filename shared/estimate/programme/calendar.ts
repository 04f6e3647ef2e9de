import { localMinutes, type Tariff, tariffOf } from "../../meter/calendar.ts";
import { ID_NAMES } from "../../meter/columns.ts";
import type { Meter } from "../../meter/read.ts";
import { InputError } from "../../model/errors.ts";
import { ENERGY, MONEY } from "../../model/ranges.ts";
import { type Money, moneyOf } from "../../series/money.ts";
import { isMissing, listed, place, quoted, type Table, textOf, truthOf } from "../../tables/cells.ts";
import { anyOf, findColumn, isSynthetic, requireKwh } from "../../tables/columns.ts";
import { readInputFile } from "../../tables/input-file.ts";
import { numberColumn } from "../../tables/numbers.ts";
import { type TableOptions, warn } from "../../tables/options.ts";
import { readTable } from "../../tables/read.ts";
import { memorySource } from "../../tables/source.ts";
import { counted } from "../../text/numbers.ts";
import { type Booking, departures, levelOf } from "./bookings.ts";

const MOST_ROWS = 5_000_000;
const NAMES = {
  start: ["start", "from", "start_time", "event_start", "begin"],
  end: ["end", "to", "end_time", "event_end", "until", "stop"],
  price: ["price", "incentive", "incentive_price", "rate", "pence_per_kwh", "cents_per_kwh"],
  requested: ["requested"],
  called: ["called", "dispatched", "selected", "treated"],
};

/** Who was called when. */
export interface Calendar {
  everyone: Booking[];
  byId: Map<string, Booking[]>;
  /** How it was read. */
  notes: string[];
  synthetic: boolean;
  /** The unit of its prices, if their header names one. */
  money?: Money;
}

/** A table of events from start to end, or a tariff. */
export async function readCalendar(
  path: string,
  meter: Meter,
  options: TableOptions & { idColumn?: string },
): Promise<Calendar> {
  const file = await readInputFile(path);
  const ids = [...(options.idColumn ? [options.idColumn] : []), ...ID_NAMES];
  const wanted = anyOf([...Object.values(NAMES).flat(), ...ids, "time", "tariff"]);
  const table = await readTable(file, wanted, options, { most: MOST_ROWS, of: "events" });
  const columnOf = (names: string[]): number | undefined =>
    names.map((name) => findColumn(table, name)).find((column) => column !== undefined);
  const [start, end, price, requested, called, named] = [...Object.values(NAMES), ids].map(columnOf);
  const id = named ?? columnOfIds(table, meter, [start, end, price, requested, called]);
  if (start === undefined || end === undefined) {
    if (id === undefined && end === undefined && (price ?? levelColumn(table)) !== undefined)
      return calendarOfTariffs([await tariffOf(memorySource(file), meter, options)]);
    throw new InputError(
      `${table.name}: a calendar needs the columns "start" and "end", and a tariff a time and a price. The columns are ${listed(table.header)}. Add or rename them.`,
    );
  }

  const bookings = bookingsOf(table, meter, { start, end, price, requested });
  const level = levelColumn(table);
  const roles = Object.entries({
    start,
    end,
    price,
    "kWh requested": requested,
    household: id,
    call: called,
    tariff: level,
  });
  const taken = roles.flatMap(([role, column]) =>
    column === undefined ? [] : `${quoted(table.header[column])} as the ${role}`,
  );
  const calendar = {
    ...noCalendar(),
    notes: [`${table.name}: took ${taken.join(", ")}.`],
    synthetic: isSynthetic(table),
    money: price === undefined ? undefined : moneyOf(table, price),
  };
  if (level !== undefined) {
    calendar.notes.push(`${table.name}: high tariffs are the events, and days with a low one are no baseline.`);
  } else if (id === undefined && price !== undefined && coversAllTime(bookings)) {
    return calendarOfTariffs([
      { table, column: price, start: bookings.map((one) => one.start), end: bookings.map((one) => one.end) },
    ]);
  }
  for (const [row, booking] of bookings.entries()) {
    const direction = level === undefined ? 1 : (levelOf(table.rows[row][level]) as number);
    if (direction === 0 || booking.requested === 0) continue;
    if (called !== undefined && truthOf(table.rows[row][called]) === false) continue;
    const household = id === undefined ? "" : textOf(table.rows[row][id]);
    if (household !== "" && !calendar.byId.has(household)) calendar.byId.set(household, []);
    (calendar.byId.get(household) ?? calendar.everyone).push({ ...booking, isCall: direction > 0 });
  }
  checkIds([...calendar.byId.keys()], table.name, meter, options);
  return calendar;
}

/** A calendar whose households went unseen would call everyone. Small numbers, each at a time of its own, count events. */
function columnOfIds({ header, rows }: Table, { panel }: Meter, taken: (number | undefined)[]): number | undefined {
  const [start] = taken;
  if (start === undefined) return undefined;
  const isShared = new Set(rows.map((row) => textOf(row[start]))).size < rows.length;
  const areIds = (column: number): boolean => {
    const known = rows.map((row) => textOf(row[column])).filter((text) => panel.households.has(text));
    return known.length > rows.length / 2 && (isShared || known.some((text) => !/^\d{1,3}$/.test(text)));
  };
  return [...header.keys()].find((column) => !taken.includes(column) && areIds(column));
}

const noCalendar = (): Calendar => ({ everyone: [], byId: new Map(), notes: [], synthetic: false });

function bookingsOf(
  table: Table,
  meter: Meter,
  columns: { start: number; end: number; price?: number; requested?: number },
): Booking[] {
  const [starts, ends] = [columns.start, columns.end].map((column) => localMinutes(table, column, meter));
  const [price, requested] = [columns.price, columns.requested].map((column) =>
    column !== undefined && table.rows.every((row) => isMissing(row[column]) || levelOf(row[column]) !== undefined)
      ? undefined
      : column,
  );
  if (price !== undefined) requireKwh(table, price, "money per kWh", "Convert its numbers and rename it.");
  if (requested !== undefined) requireKwh(table, requested, "kWh", "Convert its numbers and rename it.");
  const unlimited = new Float64Array(table.rows.length).fill(Number.POSITIVE_INFINITY);
  const prices = price === undefined ? undefined : numberColumn(table, price, MONEY);
  const requests = requested === undefined ? unlimited : numberColumn(table, requested, ENERGY, unlimited);
  return starts.map((start, row) => {
    if (ends[row] <= start) {
      throw new InputError(
        `${place(table, table.rowNumbers[row], columns.end)}: the event does not end after its start. Give the date and time at which it is over.`,
      );
    }
    return { start, end: ends[row], price: prices?.[row] ?? Number.NaN, requested: requests[row], isCall: true };
  });
}

/** The column that says High, Normal or Low in every row. */
function levelColumn({ header, rows }: Table): number | undefined {
  const column = header.findIndex(
    (name, at) => /tariff|price|rate|band|signal/i.test(name) && rows.every((row) => levelOf(row[at]) !== undefined),
  );
  return column < 0 ? undefined : column;
}

/** Events leave gaps between them, and a tariff does not. */
function coversAllTime(bookings: Booking[]): boolean {
  const sorted = bookings.toSorted((a, b) => a.start - b.start);
  const gaps = sorted.slice(1).reduce((total, { start }, at) => total + Math.max(0, start - sorted[at].end), 0);
  const span = sorted[sorted.length - 1].end - sorted[0].start;
  return span > 14 * 1440 && gaps < span / 20;
}

export function calendarOfTariffs(tariffs: Tariff[]): Calendar {
  const calendar = noCalendar();
  const spans = tariffs.flatMap(({ table, column, start, end }) => {
    const levels = table.rows.map((row) => levelOf(row[column]));
    const isWords = levels.some((level) => level !== undefined);
    const strange = isWords ? levels.indexOf(undefined) : -1;
    if (strange >= 0) {
      throw new InputError(
        `${place(table, table.rowNumbers[strange], column)}: ${quoted(table.rows[strange][column])} is no tariff that is known. Write High, Normal or Low, or prices in every row.`,
      );
    }
    const prices = isWords ? (levels as number[]) : numberColumn(table, column, MONEY);
    calendar.money ??= moneyOf(table, column);
    calendar.synthetic ||= isSynthetic(table);
    calendar.notes.push(
      `${table.name}: took ${quoted(table.header[column])} as a tariff. Hours above the usual one are the events${isWords ? "" : ", the excess is the incentive,"} and days with a lower one are no baseline.`,
    );
    return start.map((from, row) => ({ start: from, end: end[row], price: prices[row], isWords }));
  });
  const bookings = departures(spans);
  calendar.everyone = spans.some(({ isWords }) => isWords)
    ? bookings.map((one) => ({ ...one, price: Number.NaN }))
    : bookings;
  return calendar;
}

/** Refuses a file of which no id has readings, and warns if some have none. */
export function checkIds(ids: string[], name: string, { panel }: Meter, options: TableOptions): void {
  const absent = ids.filter((id) => !panel.households.has(id));
  if (absent.length === 0) return;
  if (absent.length < ids.length)
    warn(options, `${name}: no readings for ${counted(absent.length, "id")}: ${listed(absent, 5)}.`);
  else {
    throw new InputError(
      `${name}: none of its ids has readings. They begin with ${listed(ids, 3)}, and the readings' with ${listed([...panel.households.keys()], 3)}. Spell them alike, or rename the column if it does not name households.`,
    );
  }
}
