/** Australia's meter data file format: 200 records name a channel, 300 records hold its days, 400 records their quality. */

import { InputError } from "../model/errors.ts";
import { isoMinute, MINUTE, parseStamp } from "../series/times.ts";
import { type Cell, quoted, type Rows, textOf } from "../tables/cells.ts";
import { batchesOf, type Grid, gridOf } from "../tables/grid.ts";

const HEADER = ["NMI", "channel", "interval start", "length", "value", "unit"];
/** By the first letter of a channel's suffix. The others are reactive energy and check meters. */
const FLOWS: Record<string, string> = { E: "import", B: "export", N: "net" };

interface Channel {
  id: string;
  suffix: string;
  unit: string;
  minutes: number;
}

type Fault = (what: string) => InputError;

/** A row for each reading. Undefined for a file of another format. */
export function fromNem12(grid: Grid): Promise<Grid> | undefined {
  const [first, second] = grid.top.rows
    .filter((row) => row.length > 1)
    .slice(0, 2)
    .map((row) => row.map(textOf));
  const hasHeader = first?.[0] === "100" && /^NEM1[23]$/i.test(first[1]);
  if (!hasHeader && !(first?.[0] === "200" && second?.[0] === "300" && second.length > 24)) return undefined;
  if (/^NEM13$/i.test(first[1]))
    throw new InputError(`${grid.name}: NEM13 holds totals over months. Ask for the interval data, NEM12.`);
  return gridOf({ name: grid.name, delimiter: grid.delimiter, headerAt: 1 }, daysOf(grid));
}

async function* daysOf(grid: Grid): AsyncGenerator<Rows> {
  let channel: Channel | undefined;
  // A day waits for the records that may declare some of it void.
  let waiting: Rows = { rows: [["NEM12"], HEADER], rowNumbers: [0, 0] };
  let hasBegun = false;
  for await (const { rows, rowNumbers } of batchesOf(grid)) {
    for (const [index, row] of rows.entries()) {
      const cells = row.map(textOf);
      const fault: Fault = (what) =>
        new InputError(`${grid.name}, row ${rowNumbers[index]}: ${what}. Ask for the NEM12 file again.`);
      if (cells[0] === "200") channel = channelOf(cells, fault);
      else if (cells[0] === "300" && channel) {
        yield waiting;
        const day = readingsOf(row, channel, fault);
        waiting = { rows: day, rowNumbers: day.map(() => rowNumbers[index]) };
        hasBegun = true;
      } else if (cells[0] === "400" && hasBegun) {
        if (cells[3]?.startsWith("N"))
          for (const reading of waiting.rows.slice(Number(cells[1]) - 1, Number(cells[2]))) reading[4] = "";
      } else if (!/^(100|500|900|)$/.test(cells[0] ?? ""))
        throw fault(`a record ${quoted(cells[0])} has no place here`);
    }
  }
  yield waiting;
}

function channelOf([, id, , , suffix = "", , , unit, length = ""]: string[], fault: Fault): Channel {
  if (!unit) throw fault("the channel has no unit");
  if (![1, 5, 10, 15, 30, 60].includes(Number(length)))
    throw fault(`${quoted(length)} is not the length of an interval`);
  return { id, suffix: suffix.toUpperCase(), unit, minutes: Number(length) };
}

function readingsOf(row: Cell[], { id, suffix, unit, minutes }: Channel, fault: Fault): Cell[][] {
  const [date, count] = [textOf(row[1] ?? ""), 1440 / minutes];
  const midnight = /^\d{8}$/.test(date) ? parseStamp(date, "dmy") : undefined;
  if (!midnight) throw fault(`${quoted(date)} is not a date`);
  const [values, quality] = [row.slice(2, 2 + count), textOf(row[2 + count] ?? "")];
  if (!/^[AEFNSV]/i.test(quality) || values.some((cell) => /^\s*[a-z]/i.test(String(cell)))) {
    throw fault(`this day does not have ${count} readings followed by their quality`);
  }
  const flow = FLOWS[suffix[0]];
  return (flow ? values : []).map((value, index) => {
    // Market time, all year.
    const start = `${isoMinute(midnight.wall + index * minutes * MINUTE)}+10:00`;
    return [id, `${flow} ${suffix}`, start, `PT${minutes}M`, quality[0] === "N" ? "" : value, unit];
  });
}
