/** Australia's meter data file format: 200 records name a channel, 300 records hold its days, 400 records their quality. */

import { InputError } from "../model/errors.ts";
import { isoMinute, MINUTE, parseStamp } from "../series/times.ts";
import { type Cell, quoted, type Rows, textOf } from "../tables/cells.ts";
import { type Grid, rewritten } from "../tables/grid.ts";

const HEADER = ["NMI", "channel", "interval start", "length", "value", "unit"];
/** By the first letter of a channel's suffix. The others are reactive energy and check meters. */
const FLOWS: Record<string, string> = { E: "import", B: "export", N: "net" };

/** A row for each reading. Undefined for a file of another format. */
export function fromNem12(grid: Grid): Promise<Grid> | undefined {
  const [first, second] = grid.top.rows.filter((row) => row.length > 1).map((row) => row.map(textOf));
  const hasHeader = first?.[0] === "100" && /^NEM1[23]$/i.test(first[1]);
  if (!hasHeader && !(first?.[0] === "200" && second?.[0] === "300" && second.length > 24)) return undefined;
  if (/^NEM13$/i.test(first[1]))
    throw new InputError(`${grid.name}: NEM13 holds totals over months. Ask for the interval data, NEM12.`);

  let channel: { id: string; suffix: string; unit: string; minutes: number } | undefined;
  // A day waits for the records that may declare some of it void.
  let day: Cell[][] = [];
  const rewrite = (row: Cell[], rowNumber: number): Cell[][] => {
    const cells = row.map(textOf);
    const fault = (what: string): InputError =>
      new InputError(`${grid.name}, row ${rowNumber}: ${what}. Ask for the NEM12 file again.`);
    if (cells[0] === "400") {
      if (cells[3]?.startsWith("N"))
        for (const reading of day.slice(Number(cells[1]) - 1, Number(cells[2]))) reading[4] = "";
      return [];
    }
    const done = day.splice(0);
    if (cells[0] === "200") {
      channel = { id: cells[1], suffix: (cells[4] ?? "").toUpperCase(), unit: cells[7], minutes: Number(cells[8]) };
      if (!channel.unit) throw fault("the channel has no unit");
      if (![1, 5, 10, 15, 30, 60].includes(channel.minutes))
        throw fault(`${quoted(cells[8] ?? "")} is not the length of an interval`);
    } else if (cells[0] === "300") {
      if (!channel) throw fault("a 300 record comes before any 200 record");
      const { id, suffix, unit, minutes } = channel;
      const [midnight, count] = [/^\d{8}$/.test(cells[1]) ? parseStamp(cells[1], "dmy") : undefined, 1440 / minutes];
      if (!midnight) throw fault(`${quoted(cells[1] ?? "")} is not a date`);
      const quality = cells[2 + count] ?? "";
      if (
        !/^[AEFNSV]/i.test(quality) ||
        cells.slice(2, 2 + count).some((cell) => !/^[-\d.,]*(e[-+]?\d+)?$/i.test(cell))
      ) {
        throw fault(`this day does not have ${count} readings followed by their quality`);
      }
      const flow = FLOWS[suffix[0]];
      day = (flow ? row.slice(2, 2 + count) : []).map((value, index) => {
        // Market time, all year.
        const start = `${isoMinute(midnight.wall + index * minutes * MINUTE)}+10:00`;
        return [id, `${flow} ${suffix}`, start, `PT${minutes}M`, quality[0] === "N" ? "" : value, unit];
      });
    } else if (!/^(100|500|900|)$/.test(cells[0] ?? "")) throw fault(`${quoted(cells[0])} is not a kind of record`);
    return done;
  };
  return rewritten({ ...grid, rest: withLastRecord(grid) }, [["NEM12"], HEADER], rewrite);
}

/** Files are often cut before their closing record, which releases the last day. */
async function* withLastRecord({ rest }: Grid): AsyncGenerator<Rows> {
  if (rest) yield* rest;
  yield { rows: [["900"]], rowNumbers: [0] };
}
