/** Registers that count up: telling them, and taking their differences. */

import { groups, median } from "d3-array";
import { type Reading, usualStep } from "../series/place.ts";
import { DAY, HOUR } from "../series/times.ts";
import type { Timing } from "../series/timing.ts";
import { type Cell, type Table, textOf } from "../tables/cells.ts";
import { looseNumber } from "../tables/numbers.ts";

const RUNNING_TOTAL = /cumul|kumul|running total|zählerstand|meterstand|mätarställning|målerstand/;

/** By the names of the columns of energy, or by their numbers. `parting` are the columns that tell series apart. */
export function areRunningTotals(
  table: Table,
  timing: Timing,
  columns: number[],
  parting: number[],
  perKilo: number,
): boolean {
  if (columns.some((column) => RUNNING_TOTAL.test(table.header[column].toLowerCase()))) return true;
  const all = groups(table.rows, (row) => parting.map((column) => row[column]).join("\t")).map(([, rows]) =>
    rows.slice(0, 300),
  );
  const timed = all
    .slice(0, Math.ceil(1000 / (all[0]?.length ?? 1)))
    .map((rows) =>
      rows.map((row) => ({ row, time: timing.momentOf(row)?.wall ?? Number.NaN })).sort((a, b) => a.time - b.time),
    );
  const numberOf = (cell: Cell): number => looseNumber(cell, /,\d*$/.test(textOf(cell)) ? "," : ".");
  const series = columns
    .slice(0, 8)
    .flatMap((column) => timed.map((rows) => rows.map(({ row, time }) => ({ time, value: numberOf(row[column]) }))));
  return onlyRise(
    series.map((one) => one.filter(({ time, value }) => !Number.isNaN(time + value))),
    perKilo,
  );
}

/** As a register's values do and no home's use does: from far above their steps, or unevenly for a whole day. */
function onlyRise(series: { time: number; value: number }[][], perKilo: number): boolean {
  const steps = series.map((one) => one.slice(1).map(({ value }, at) => value - one[at].value));
  const [rises, falls] = [1, -1].map((sign) => steps.flat().filter((step) => Math.sign(step) === sign));
  if (rises.length < 3 || falls.length > Math.max(rises.length < 8 ? 0 : 1, rises.length / 15)) return false;
  const level = median(series.flat(), ({ value }) => value) as number;
  if (level > 30 * perKilo && level > (rises.length < 8 ? 500 : 50) * (median(rises) as number)) return true;
  return series.some(
    (one, at) =>
      one.length > 20 &&
      one[one.length - 1].time - one[0].time >= DAY - HOUR &&
      new Set(steps[at].map((step) => step.toPrecision(6))).size > 5,
  );
}

/** What a running total gains from each reading to the next. Across a reset or a gap within an hour's edge, that is unknown. */
export function risesOf(readings: Reading[], findings: { strays: number; resets: number }): Reading[] {
  for (const reading of readings) reading.start += reading.length;
  const { step } = usualStep(readings);

  const rises: Reading[] = [];
  for (let at = 0, next = 1; next < readings.length; at = next++) {
    const from = readings[at];
    // A dip that comes straight back is a failed reading, not a reset.
    let after = next + 1;
    while (readings[after - 1].value === 0 && readings[after]?.value === 0) after++;
    if (
      readings[next].value < from.value &&
      readings[after]?.value >= from.value &&
      from.value > 10 * (readings[after].value - from.value)
    ) {
      findings.strays += after - next;
      next = after;
    }
    const [length, value] = [readings[next].start - from.start, readings[next].value - from.value];
    // A total at an interval's end has the offset of that interval's start.
    const { offset } = readings[next].length > 0 ? readings[next] : from;
    const isWithinHour =
      Math.floor((from.start + offset) / HOUR) === Math.floor((from.start + offset + length - 1) / HOUR);
    if (value < 0) findings.resets++;
    else if (isWithinHour || (length < 1.5 * step && length <= 13 * HOUR))
      rises.push({ start: from.start, length, isStated: true, offset, value, index: from.index });
  }
  return rises;
}
