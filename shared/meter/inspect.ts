import { median } from "d3-array";
import { InputError } from "../model/errors.ts";
import type { Moment } from "../series/place.ts";
import { rowFilter, whatParts } from "../series/selection.ts";
import { allColumns } from "../series/time-columns.ts";
import { isoMinute } from "../series/times.ts";
import { type Cell, quoted, textOf } from "../tables/cells.ts";
import { warn } from "../tables/options.ts";
import { counted, rounded } from "../text/numbers.ts";
import { type MeterFile, tariffColumn } from "./open.ts";
import type { MeterOptions } from "./options.ts";
import { noFindings, type Panel } from "./panel.ts";
import { momentNumbers } from "./rows.ts";

/** What the middle household's mean hour may be, in kWh, before a wrong unit is the likelier story. */
const PLAUSIBLE = { least: 0.01, most: 15 };

interface Conflict {
  id: string;
  moments: Moment[];
}

/** Works out every household's hours once, to tell of what is odd in them. */
export function inspect(panel: Panel, options: MeterOptions): Conflict | undefined {
  const findings = noFindings();
  const means: number[] = [];
  let conflict: Conflict | undefined;
  for (const [id, household] of panel.households) {
    const { kwh } = panel.netOf(household, findings, (moments) => {
      conflict ??= { id, moments };
    });
    if (conflict) return conflict;
    let [sum, count] = [0, 0];
    for (const value of kwh) {
      sum += Math.abs(value) || 0;
      count += Number(!Number.isNaN(value));
    }
    if (sum > 0) means.push(sum / count);
  }
  const { repeats, strays, resets, spread, unchanging } = findings;
  const size = median(means) ?? 1;
  const warnings = [
    repeats > 0 &&
      `${counted(repeats, "row")} repeated a household's reading for the same time. Each reading was counted once.`,
    strays > 0 && `Left out ${counted(strays, "stray reading")}, off the meter's regular times or its running total.`,
    resets > 0 &&
      `Running totals fall ${counted(resets, "time")}, as when a meter is reset. Those hours were left out.`,
    spread > 0 &&
      `${counted(spread, "reading")} of more than an hour: up to 12 hours they were spread evenly, and beyond left out.`,
    unchanging > 0 &&
      `Some readings lie in the hour that spring skips, so their times were kept as written. If they have no summer time, name their zone in the header, as in "time (UTC+1)".`,
    (size < PLAUSIBLE.least || size > PLAUSIBLE.most) &&
      `The middle household uses ${rounded(size, 3)} kWh an hour, which is implausible for a home. Check --unit${size > PLAUSIBLE.most ? " and --cumulative" : ""}.`,
  ];
  for (const text of warnings) if (text) warn(options, text);
  return undefined;
}

/** Goes through the files again for the rows at fault, since a panel keeps no row numbers. */
export async function explained(
  { id, moments }: Conflict,
  panel: Panel,
  files: AsyncIterable<MeterFile>,
): Promise<InputError> {
  const places: string[] = [];
  let parts: string | undefined;
  for await (const file of files) {
    const { head, roles, values, timing } = file;
    if (tariffColumn(file) !== undefined) continue;
    const [momentOf, isSelected] = [momentNumbers(panel, file), rowFilter(head, file.where)];
    const isOwn = (row: Cell[]): boolean =>
      roles.id === undefined
        ? [file.id, ...values.map((value) => value.id)].includes(id)
        : textOf(row[roles.id]) === id;
    const found: Cell[][] = [];
    for await (const { rows, rowNumbers } of file.batches) {
      for (const [index, row] of rows.entries()) {
        if (!isOwn(row) || !isSelected(row) || !moments.includes(panel.moments[momentOf(row, rowNumbers[index]) ?? -1]))
          continue;
        places.push(`${found.length === 0 ? `${head.name}, ` : ""}row ${rowNumbers[index]}`);
        found.push(row);
      }
    }
    parts ??= whatParts(head, found, [...allColumns(timing.columns), ...values.map(({ column }) => column)]);
    if (parts && roles.id === undefined) parts += ", or name the households' column with --id-column";
    if (places.length > 1) break;
  }
  return new InputError(
    `${places.slice(0, 2).join(" and ")}: ${quoted(id)} has different readings for ${isoMinute(moments[0].wall)}. ${parts ?? "Keep one of them; if this is a clock change, check --time-zone"}.`,
  );
}
