/** Streams a meter file's rows into a panel. */

import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { rowFilter } from "../series/selection.ts";
import { anyStamp, MINUTE } from "../series/times.ts";
import { badTime } from "../series/timing.ts";
import { type Cell, detached, isMissing, listed, place, quoted, type Table, textOf, truthOf } from "../tables/cells.ts";
import { wordsOf } from "../tables/columns.ts";
import { numberReader } from "../tables/numbers.ts";
import { isLabelledTotal } from "../tables/totals.ts";
import { formatCount } from "../text/numbers.ts";
import type { MeterFile } from "./open.ts";
import type { MeterOptions } from "./options.ts";
import type { Household, Panel } from "./panel.ts";
import { flowOfChannel, isTotalOf, OTHER_QUANTITY, registerOf, unitOf } from "./quantities.ts";

/** Up to 4 GB of memory. */
const MOST_READINGS = 300_000_000;
const MOST_TIMES = 5_000_000;
const MOST_REMEMBERED_TIMES = 200_000;

export interface Streamed {
  /** The rows that meet `--where`, and those of them that are of the households wanted. */
  matches: number;
  rows: number;
  /** Readings of gas, reactive energy and the like. */
  others: number;
  /** The first and last time as written, and whether all are on a clock that never changes. */
  first: number;
  last: number;
  isUtc: boolean;
}

export async function addRows(panel: Panel, file: MeterFile, options: MeterOptions): Promise<Streamed> {
  const { head, roles, timing } = file;
  const done: Streamed = { matches: 0, rows: 0, others: 0, first: Number.POSITIVE_INFINITY, last: 0, isUtc: true };
  const isSelected = rowFilter(head, file.where);
  const momentOf = momentNumbers(panel, file, done);
  const householdOf = (id: string): Household | undefined =>
    options.ids?.has(id) === false ? undefined : (panel.households.get(id) ?? panel.addHousehold(detached(id)));
  const columns = file.values.map((value) => ({
    ...value,
    read: numberReader(head, value.column),
    trackOf: trackReader(panel, file, value),
    own: value.id === undefined ? undefined : householdOf(value.id),
  }));
  const priceOf = sideReader(head, roles.price);
  const temperatureOf = sideReader(head, roles.temperature, (cell) => /\d/.test(String(cell)));
  const [prices, temperatures, signals] = (["price", "temperature", "signal"] as const).map((of) =>
    panel.trackNumber(of, { clock: timing.clock }),
  );
  const isWide = columns[0].id !== undefined;
  let lastId: Cell | undefined;
  let household = roles.id === undefined && !isWide ? householdOf(file.id) : undefined;

  for await (const { rows, rowNumbers } of file.batches) {
    for (let index = 0; index < rows.length; index++) {
      const [row, rowNumber] = [rows[index], rowNumbers[index]];
      if (!isSelected(row)) continue;
      done.matches++;
      const moment = momentOf(row, rowNumber);
      if (moment === undefined) continue;
      if (roles.id !== undefined && row[roles.id] !== lastId) {
        lastId = row[roles.id];
        const id = textOf(lastId);
        if (id === "")
          throw new InputError(`${place(head, rowNumber, roles.id)}: the id is empty. Fill it in or delete the row.`);
        household = householdOf(id);
      }
      if (!household && !isWide) continue;
      const price = priceOf(row, rowNumber);
      const hasPrice = !Number.isNaN(price);
      const temperature = temperatureOf(row, rowNumber);
      if (!Number.isNaN(temperature)) panel.noteTemperature(temperatures, moment, temperature);
      const keepsTemperature = (hasPrice || options.allTemperatures) && !Number.isNaN(temperature);
      const signal = roles.signal === undefined || hasPrice ? "" : row[roles.signal];
      const hasSignal = signal !== "" && !isMissing(signal) && truthOf(signal) !== false;
      for (const { column, read, trackOf, own } of columns) {
        const target = isWide ? own : household;
        if (!target) continue;
        const value = read(row[column], rowNumber);
        // A blank among many households is no more than a row that a long table lacks.
        const track = isWide && Number.isNaN(value) ? undefined : trackOf(row, rowNumber);
        if (track) panel.append(target, track.number, moment, value / track.perKilo);
        else if (!Number.isNaN(value)) done.others++;
        if (!isWide && column !== columns[0].column) continue;
        done.rows++;
        if (hasPrice) panel.append(target, prices, moment, price);
        if (hasSignal) panel.append(target, signals, moment, 1);
        if (keepsTemperature) panel.append(target, temperatures, moment, temperature);
      }
    }
    if (
      panel.store.size > MOST_READINGS ||
      panel.households.size > LIMITS.consumers ||
      panel.moments.length > MOST_TIMES
    ) {
      throw new InputError(
        `${head.name}: the limits are ${formatCount(LIMITS.consumers)} households, ${formatCount(MOST_READINGS)} readings and ${formatCount(MOST_TIMES)} different times. Select fewer with --ids or --where.`,
      );
    }
  }
  timing.checkSpan(done.first, done.last);
  return done;
}

/** Gives the number of a row's time in the panel, or undefined for a row of totals or notes. Each time is parsed once. */
export function momentNumbers(
  panel: Panel,
  { head, timing, values }: MeterFile,
  done?: Streamed,
): (row: Cell[], rowNumber: number) => number | undefined {
  const known = new Map<Cell, number>();
  let [lastKey, lastNumber]: [Cell | undefined, number | undefined] = [undefined, undefined];
  const parse = (row: Cell[], rowNumber: number): number | undefined => {
    const moment = timing.momentOf(row);
    const isNote = (): boolean =>
      isLabelledTotal(row) ||
      (values.every(({ column }) => isMissing(row[column])) && row.filter((cell) => !isMissing(cell)).length <= 2);
    if (!moment && !anyStamp(row[timing.columns.date[0]]) && isNote()) return undefined;
    if (!moment) throw badTime(head, timing, row, rowNumber);
    // To the nearest minute, because meters' clocks drift by seconds.
    const wall = timing.countsSeconds ? moment.wall : Math.round(moment.wall / MINUTE) * MINUTE;
    if (done)
      Object.assign(done, {
        first: Math.min(done.first, wall),
        last: Math.max(done.last, wall),
        isUtc: done.isUtc && moment.offset === 0,
      });
    if (known.size >= MOST_REMEMBERED_TIMES) known.clear();
    const number = panel.momentNumber({ ...moment, wall });
    known.set(detached(timing.keyOf(row)), number);
    return number;
  };
  return (row, rowNumber) => {
    const key = timing.keyOf(row);
    if (key !== lastKey || lastNumber === undefined)
      [lastKey, lastNumber] = [key, known.get(key) ?? parse(row, rowNumber)];
    return lastNumber;
  };
}

/** Gives the track of a row's reading, or undefined if that is not active electrical energy. */
function trackReader(
  panel: Panel,
  { head, channels, isCumulative, timing }: MeterFile,
  value: MeterFile["values"][number],
): (row: Cell[], rowNumber: number) => { number: number; perKilo: number } | undefined {
  const labels = [...new Set(head.rows.map((row) => channels.map((column) => row[column]).join(" ")))];
  const trackOf = (
    label: string,
    unitText: string,
    rowNumber: number,
  ): { number: number; perKilo: number } | undefined => {
    if (OTHER_QUANTITY.test(wordsOf(`${label} ${unitText}`)) || OTHER_QUANTITY.test(unitText.toLowerCase()))
      return undefined;
    const unit =
      unitOf(head.header[value.column]) ??
      (isMissing(unitText) ? (unitOf(label) ?? value.defaultUnit) : unitOf(unitText));
    if (!unit)
      throw new InputError(
        `${place(head, rowNumber, value.unit as number)}: ${quoted(unitText)} is not kWh, Wh, kW or W. Leave such rows out with --where.`,
      );
    if (isCumulative && unit.kind === "power")
      throw new InputError(
        `${head.name}: readings in ${unit.name} cannot be running totals. Check --cumulative and --unit.`,
      );
    const flow = (value.flow === "import" && flowOfChannel(label)) || value.flow;
    const parts = labels.filter((other) => registerOf(other) !== "" && (flowOfChannel(other) ?? value.flow) === flow);
    if (parts.length > 0 && registerOf(label) === "" && !isTotalOf(label, parts)) {
      throw new InputError(
        `${place(head, rowNumber, channels[0])}: ${quoted(label)} could be the total of ${listed(parts)}, or add to that. Call it "total" or "T9", or choose rows with --where.`,
      );
    }
    const register = `${value.register} ${registerOf(label)}`.trim();
    const number = panel.trackNumber("consumption", {
      flow,
      register,
      kind: isCumulative ? "total" : unit.kind,
      clock: timing.clock,
    });
    return { number, perKilo: unit.perKilo };
  };
  if (channels.length === 0 && value.unit === undefined) {
    const track = trackOf("", "", 0);
    return () => track;
  }
  const known = new Map<string, ReturnType<typeof trackOf>>();
  return (row, rowNumber) => {
    const [label, unit] = [channels.map((column) => row[column]).join(" "), String(row[value.unit ?? -1] ?? "")];
    const key = `${label}\t${unit}`;
    if (!known.has(key)) known.set(detached(key), trackOf(label, unit.trim(), rowNumber));
    return known.get(key);
  };
}

/** Reads a column that goes with the readings, whose cells come in long runs. Cells that are not `worthReading` are missing. */
function sideReader(
  table: Table,
  column: number | undefined,
  worthReading = (_: Cell): boolean => true,
): (row: Cell[], rowNumber: number) => number {
  if (column === undefined) return () => Number.NaN;
  const read = numberReader(table, column);
  const last: { cell?: Cell; value: number } = { value: Number.NaN };
  return (row, rowNumber) => {
    if (row[column] === last.cell) return last.value;
    last.cell = row[column];
    last.value = worthReading(last.cell) ? read(last.cell, rowNumber) : Number.NaN;
    return last.value;
  };
}
