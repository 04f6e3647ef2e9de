import { basename } from "node:path";
import { rollup } from "d3-array";
import { InputError } from "../model/errors.ts";
import { type Money, moneyOf, shareCurrency } from "../series/money.ts";
import { alike } from "../series/notes.ts";
import { nothingMatches } from "../series/selection.ts";
import { clockOf, USUAL_ZONES } from "../series/time-zone.ts";
import { DAY } from "../series/times.ts";
import { membersOf } from "../tables/archive.ts";
import { listed, quoted } from "../tables/cells.ts";
import { isSynthetic } from "../tables/columns.ts";
import type { Progress } from "../tables/grid.ts";
import { warn } from "../tables/options.ts";
import { noRows } from "../tables/read.ts";
import type { Source } from "../tables/source.ts";
import { counted } from "../text/numbers.ts";
import { type Tariff, tariffIn } from "./calendar.ts";
import { explained, inspect } from "./inspect.ts";
import { noteOf } from "./note.ts";
import { type MeterFile, noReadings, openMeterFile, tariffColumn } from "./open.ts";
import type { MeterOptions } from "./options.ts";
import { Panel } from "./panel.ts";
import { addRows, type Streamed } from "./rows.ts";

export interface Meter {
  panel: Panel;
  /** The rows that were selected. */
  rows: number;
  synthetic: boolean;
  /** How the files were read, in words. */
  notes: string[];

  /** Whether some file has a price column. */
  hasPrice: boolean;
  /** The unit that its header names. */
  priceMoney?: Money;
  /** Files that hold a tariff in place of readings. */
  tariffs: Tariff[];
  /** The homes' local time, if it was given. */
  timeZone?: string;
  /** The zone that an operator's times have without saying so, and its calendars with them. */
  operatorZone?: string;
  /** Whether some readings are on a clock that nothing names. */
  lacksZone?: boolean;
}

/** Streams meter files of any layout into a panel. `onProgress` counts bytes. */
export async function readMeter(
  sources: Source[],
  options: MeterOptions,
  onProgress?: (done: number, total: number) => void,
): Promise<Meter> {
  const { timeZone } = options;
  const panel = new Panel(timeZone === undefined ? undefined : clockOf(timeZone));
  const meter: Meter = {
    panel,
    rows: 0,
    synthetic: false,
    notes: [],

    hasPrice: false,
    tariffs: [],
    timeZone,
  };
  const read: { name: string; note: string }[] = [];
  const tariffs: MeterFile[] = [];
  let whyEmpty: InputError | undefined;
  let unmoved: string | undefined;
  for await (const file of filesOf(sources, options, onProgress)) {
    const { head, operator, roles, timing } = file;
    if (tariffColumn(file) !== undefined) {
      tariffs.push(file);
      whyEmpty ??= noReadings(head);
      continue;
    }
    if (file.values.length === 0) throw noReadings(head);
    const done = await addRows(panel, file, options);
    read.push({
      name: head.name,
      note: noteOf(file, done.isUtc || timing.stated ? timeZone : undefined),
    });
    meter.rows += done.rows;
    meter.synthetic ||= isSynthetic(head);
    meter.lacksZone ||= !file.timing.hasZone;
    meter.hasPrice ||= roles.price !== undefined;
    if (roles.price !== undefined) meter.priceMoney = sameMoney(meter.priceMoney, moneyOf(head, roles.price));
    if (operator?.timeZone === "UTC") meter.operatorZone = operator.timeZone;
    if (done.rows === 0) whyEmpty = whyNoRows(file, done, options);
    if (done.others > 0)
      warn(options, `${head.name}: left out ${counted(done.others, "reading")} of gas, reactive energy or the like.`);
    if (!timeZone && (done.isUtc || timing.stated?.name.startsWith("UTC")) && spansClockChange(done))
      unmoved ??= head.name;
  }
  if (meter.rows === 0) throw whyEmpty;
  for (const file of tariffs) meter.tariffs.push(await tariffIn(file, meter));
  meter.notes = alike(read, ({ note }) => note).map((note) => `Read ${note}.`);

  if (unmoved) {
    warn(
      options,
      `${unmoved}: its times have no summer time and span a clock change, but homes live by the local clock. Name that, as in --time-zone Europe/Oslo.`,
    );
  }
  const absent = [...(options.ids ?? [])].filter((id) => !panel.households.has(id));
  if (absent.length > 0)
    warn(options, `No readings for ${counted(absent.length, "id")} of --ids: ${listed(absent, 5)}.`);
  const conflict = inspect(panel, options);
  if (conflict) throw await explained(conflict, panel, filesOf(sources, { ...options, warn: () => undefined }));
  return meter;
}

/** Each table of each source, opened. */
async function* filesOf(
  sources: Source[],
  options: MeterOptions,
  onProgress?: (done: number, total: number) => void,
): AsyncGenerator<MeterFile> {
  const stemOf = (path: string): string => path.replace(/(\.[a-z]\w{0,6})?(\.gz)?$/i, "");
  const paths = rollup(
    sources,
    (same) => new Set(same.map(({ name }) => name)).size,
    ({ name }) => stemOf(basename(name)),
  );
  const total = sources.reduce((bytes, { size }) => bytes + size, 0);
  let before = 0;
  for (const source of sources) {
    const progress: Progress = (bytes) => onProgress?.(before + bytes, total);
    for await (const member of membersOf(source)) {
      const stem = stemOf(member.name.slice(member === source ? 0 : source.name.length + 1));
      // Files of one name in different folders are different homes.
      const name = member !== source || (paths.get(basename(stem)) ?? 0) > 1 ? stem : basename(stem);
      yield await openMeterFile(member, name, options, member === source ? progress : undefined);
    }
    progress(source.size);
    before += source.size;
  }
}

function sameMoney(earlier: Money | undefined, money: Money | undefined): Money | undefined {
  if (!earlier || !money || (earlier.worth === money.worth && shareCurrency(earlier, money))) return earlier ?? money;
  throw new InputError(`${earlier.column} and ${money.column} are in different units. Convert one and rename it.`);
}

function whyNoRows(
  { head, where, roles, id, values }: MeterFile,
  { matches }: Streamed,
  { ids }: MeterOptions,
): InputError {
  if (matches === 0) return nothingMatches(head, where);
  if (!ids) return noRows(head.name);
  const first = roles.id === undefined ? (values[0].id ?? id) : head.rows[0][roles.id];
  return new InputError(
    `${head.name}: none of --ids is in it. They begin with ${listed([...ids], 3)}, and the file with ${quoted(first)}.`,
  );
}

/** Europe's and North America's changes fall from 8 March to 7 April and from 25 October to 7 November; the south's in early April and October. */
function spansClockChange({ first, last }: Streamed): boolean {
  const year = new Date(first).getUTCFullYear();
  if (last < Date.UTC(year, 2, 8) || (first > Date.UTC(year, 10, 8) && last < Date.UTC(year + 1, 2, 8))) return false;
  const offsetsDiffer = (zone: string): boolean =>
    clockOf(zone).wallOf(first) - first !== clockOf(zone).wallOf(last) - last;
  return (
    last - first > 150 * DAY ||
    USUAL_ZONES.some(offsetsDiffer) ||
    (last - first > 100 * DAY && new Date(first).getUTCMonth() >= 9)
  );
}
