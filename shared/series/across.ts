/** Tables with a row for each day and a column for each hour, half hour or quarter. */

import { basename } from "node:path";
import { InputError } from "../model/errors.ts";
import { type Cell, isBlank, isMissing, textOf } from "../tables/cells.ts";
import { withoutUnit, wordsOf } from "../tables/columns.ts";
import { type Grid, rewritten } from "../tables/grid.ts";
import { HEADER_SEARCH_ROWS } from "../tables/header.ts";
import type { SeriesOptions } from "./options.ts";
import { clockIn, marksIn, minutesOfPeriods, withoutRepeatMark } from "./time-words.ts";
import { anyStamp, DAY } from "./times.ts";

const FEWEST_COLUMNS = 23;
const PREFIX =
  /^(?:he|hb|hr?|hh|hour(?:[ _]?(?:ending|beginning|starting))?|hora|ora|stunde|heure|period[oe]?|p|sp|tp|int(?:erval)?|slot|qh?|t|v|value|k?wh?)?[ _-]?(?=\d)/i;
const DATE_IN_TEXT = /(?<!\d)(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d{4}\/\d\d?\/\d\d?|20\d{6})(?!\d)/;

/** A column's heading as a cell of the time column that it becomes. */
interface Label {
  text: string;
  isClock: boolean;
  /** Milliseconds from midnight, or the period's number. */
  order: number;
}

/** The same table with a row for each value, which is in its last column. Undefined for a table of another shape. */
export async function turnedDown(grid: Grid, options: SeriesOptions): Promise<Grid | undefined> {
  const { rows, rowNumbers } = grid.top;
  for (const [index, row] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    const run = runOfLabels(row);
    if (!run) continue;
    const { first, labels } = run;
    const others = [...row.keys()].filter(
      (column) => column < first || (column >= first + labels.length && !isBlank(row[column])),
    );
    const below = rows.slice(index + 1, index + 2000);
    const cellsBeside = below.flatMap((cells) => others.map((column) => textOf(cells[column] ?? "")));
    const stamps = [...new Set(cellsBeside)].flatMap((cell) =>
      /^\d{1,7}([.,]\d+)?$/.test(cell) ? [] : (anyStamp(cell) ?? []),
    );
    // Households may be numbered too, but then the rows have the times of day.
    const hasTimes = stamps.some(({ wall }) => wall % DAY !== 0) || cellsBeside.some(clockIn);
    const hasDates =
      stamps.length > 0 || others.some((column) => /\b(date|day|datum|fecha)\b/.test(wordsOf(textOf(row[column]))));
    const hasHours = others.some((column) => /^(hour|hr|he|period)$/.test(wordsOf(textOf(row[column]))));
    if (!labels[0].isClock && (hasTimes || hasHours)) return undefined;

    const date = hasDates ? [] : [dateOfFile(grid, rows.slice(0, index))];
    const [from, to] = [row[first], row[first + labels.length - 1]].map((cell) =>
      textOf(cell).replace(/^1899-12-3[01]T/, ""),
    );
    const header = [
      ...others.map((column) => row[column]),
      ...date.map(() => "date"),
      timeName(from, labels, options),
      `${from} … ${to}`,
    ];
    return rewritten(grid, [...rows.slice(0, index), header], (cells, rowNumber) => {
      if (rowNumber <= rowNumbers[index] || (cells[first] === row[first] && cells.join() === row.join())) return [];
      const beside = [...others.map((column) => cells[column] ?? ""), ...date];
      return labels.flatMap(({ text }, at) =>
        isMissing(cells[first + at] ?? "") ? [] : [[...beside, text, cells[first + at]]],
      );
    });
  }
  return undefined;
}

/** The neighbouring columns whose headings count through a day. */
function runOfLabels(row: Cell[]): { first: number; labels: Label[] } | undefined {
  if (row.length < FEWEST_COLUMNS) return undefined;
  const all = row.map(labelOf);
  for (let first = 0; first + FEWEST_COLUMNS <= all.length; first++) {
    const labels: Label[] = [];
    for (let label = all[first]; label && follows(label, labels.at(-1)); label = all[first + labels.length])
      labels.push(label);
    if (labels.length < FEWEST_COLUMNS) continue;
    const inTime = labels[2].order < labels[1].order ? labels.toReversed() : labels;
    const [start, last] = [inTime[0], inTime[inTime.length - 1]];
    if (start.isClock && start.order > 0 && last.order === 0) last.text = "24:00";
    const count = last.order - start.order + 1;
    if (start.isClock || (start.order <= 1 && minutesOfPeriods(count))) return { first, labels };
    first += labels.length;
  }
  return undefined;
}

function follows(label: Label, before: Label | undefined): boolean {
  if (!before) return true;
  if (label.isClock !== before.isClock) return false;
  return (
    label.isClock || label.order === before.order + 1 || (label.order === before.order && label.text !== before.text)
  );
}

function labelOf(cell: Cell): Label | undefined {
  const name = withoutUnit(textOf(cell).slice(0, 40));
  const [, hour, quarter] = /^H(\d\d?)Q([1-4])$/i.exec(name) ?? [];
  const text = hour ? String(4 * (Number(hour) - 1) + Number(quarter)) : name.replace(PREFIX, "");
  const clock = clockIn(text);
  if (clock) return { text, isClock: true, order: clock.wall };
  const [, number] = /^(\d{1,3})(?:[-–]\d\d?)?$/.exec(withoutRepeatMark(text).replace(/ /g, "")) ?? [];
  return number === undefined ? undefined : { text, isClock: false, order: Number(number) };
}

/** A name from which the time column is understood like any other. */
function timeName(heading: string, labels: Label[], options: SeriesOptions): string {
  const [{ isClock }] = labels;
  const isHours = labels.length <= 25 && labels.at(-1)?.order !== 25;
  const marks =
    marksIn(heading.replace(/[\d:]+.*/, "")) ??
    (labels.some(({ text }) => text === "24:00") &&
    !labels.some(({ text, order }) => order === 0 && text !== "24:00") &&
    !options.stamp
      ? "end"
      : "");
  return `${isClock ? "time" : isHours && marks ? "hour" : "period"} ${marks}`.trim();
}

/** A date that stands alone above the header, else the only one there, else the one in the file's name. */
function dateOfFile({ name }: Grid, above: Cell[][]): string {
  const texts = above.flat().map(textOf);
  const alone = texts.filter((text) => /\D/.test(text) && (anyStamp(text)?.wall ?? 1) % DAY === 0);
  const within = texts.flatMap((text) => (/\d:\d\d/.test(text) ? [] : (DATE_IN_TEXT.exec(text)?.[0] ?? [])));
  for (const dates of [alone, within, DATE_IN_TEXT.exec(basename(name))?.slice(1) ?? []]) {
    if (new Set(dates).size === 1) return dates[0];
  }
  throw new InputError(`${name}: its hours run across, but nothing shows of which day they are. Add a column "date".`);
}
