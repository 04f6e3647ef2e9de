/** Green Button XML (NAESB ESPI): an Atom feed whose entries describe the readings or hold them, in any order. */

import { SaxesParser } from "saxes";
import { InputError } from "../model/errors.ts";
import { DAY, HOUR, isoMinute } from "../series/times.ts";
import type { Rows } from "../tables/cells.ts";
import { type Grid, gridOf, type Progress, streamText } from "../tables/grid.ts";
import type { TableOptions } from "../tables/options.ts";
import { damaged, type Source } from "../tables/source.ts";

/** By their codes in the standard. */
const UNITS: Record<string, string> = { 72: "Wh", 38: "W" };
const FLOWS: Record<string, string> = { 1: "import", 4: "net", 19: "export" };
const DEEPEST = 100;

/** The text of an element's leaves, by their names. */
type Fields = Record<string, string | undefined>;

interface Entry {
  index: number;
  links: { rel: string; href: string }[];
  /** The names of its elements. */
  holds: Set<string>;
  fields: Fields;
}

/** A row for each reading. The file is read twice: for what describes the readings, and then for them. */
export async function fromGreenButton(
  source: Source,
  name: string,
  options: TableOptions,
  onProgress?: Progress,
): Promise<Grid> {
  const entries: Entry[] = [];
  for await (const _ of readingsOf(source, options, entries));
  const holding = (element: string): Entry[] => entries.filter(({ holds }) => holds.has(element));
  const [types, meters] = [holding("ReadingType"), holding("MeterReading")];
  const unit = types.some(({ fields }) => fields.uom === "72") ? "72" : "38";
  const typeOf = new Map(holding("IntervalReading").map((block) => [block.index, describe(block, meters, types)]));
  const used = [...typeOf.values()].filter(({ type }) => type?.uom === unit && FLOWS[type.flowDirection ?? 1]);
  if ([...typeOf.values()].some(({ type }) => !type) || used.length === 0) {
    throw new InputError(
      `${source.name}: this XML file has no Green Button readings of electricity with their unit. Download the usage again.`,
    );
  }
  const homes = [...new Set(used.map(({ home }) => home))];
  const localTime = holding("LocalTimeParameters")[0]?.fields ?? {};

  async function* batches(): AsyncGenerator<Rows> {
    yield {
      rows: [["Green Button XML"], ["id", "channel", "interval start", "length", "value", "unit"]],
      rowNumbers: [0, 0],
    };
    for await (const readings of readingsOf(source, options, [], onProgress)) {
      const batch: Rows = { rows: [], rowNumbers: [] };
      for (const { entry, fields, line } of readings) {
        const { type = {}, home = "" } = typeOf.get(entry) ?? {};
        const [start, seconds] = [1000 * Number(fields.start), Number(fields.duration ?? type.intervalLength)];
        // Daily and monthly sums often come beside the intervals.
        if (type.uom !== unit || !FLOWS[type.flowDirection ?? 1] || 1000 * seconds >= DAY - HOUR) continue;
        if (!(start > 0 && start < 4e12 && Number.isInteger(seconds) && seconds > 0)) {
          throw new InputError(
            `${source.name}, line ${line}: a reading has no start or no duration. Download the usage again.`,
          );
        }
        const value = Number(`${fields.value}e${type.powerOfTenMultiplier ?? 0}`);
        const id = homes.length > 1 ? `${name} ${homes.indexOf(home) + 1}` : name;
        const flow = FLOWS[type.flowDirection ?? 1];
        batch.rows.push([
          id,
          flow,
          stampOf(start, localTime),
          `PT${seconds}S`,
          Number.isFinite(value) ? value : (fields.value ?? ""),
          UNITS[unit],
        ]);
        batch.rowNumbers.push(line);
      }
      yield batch;
    }
  }
  return gridOf({ name: source.name, headerAt: 1 }, batches());
}

/** A block belongs to the MeterReading above it in the links' paths, which links to its type. Without links, the last type before it. */
function describe(block: Entry, meters: Entry[], types: Entry[]): { type?: Fields; home: string } {
  const hrefs = (entry: Entry, ...rels: string[]): string[] =>
    entry.links.filter(({ rel }) => rels.includes(rel)).map(({ href }) => href);
  const own = hrefs(block, "self", "up");
  const isAbove = (href: string): boolean => own.some((path) => path === href || path.startsWith(`${href}/`));
  const owner = meters.find((entry) => hrefs(entry, "self", "related").some(isAbove));
  const linked =
    owner && types.find((type) => hrefs(type, "self").some((href) => hrefs(owner, "related").includes(href)));
  const type = linked ?? (types.length === 1 ? types[0] : types.findLast((one) => one.index <= block.index));
  return { type: type?.fields, home: /UsagePoint\/([^/]+)/.exec(own[0] ?? "")?.[1] ?? "" };
}

/** Streams the readings, each with its entry's place in `entries`, which this fills. */
async function* readingsOf(
  source: Source,
  options: TableOptions,
  entries: Entry[],
  onProgress?: Progress,
): AsyncGenerator<{ entry: number; fields: Fields; line: number }[]> {
  const parser = new SaxesParser();
  const readings: { entry: number; fields: Fields; line: number }[] = [];
  const begin = (): number =>
    entries.push({ index: entries.length, links: [], holds: new Set(), fields: Object.create(null) }) - 1;
  let [entry, text, depth] = [begin(), "", 0];
  let reading: Fields | undefined;
  const localOf = (name: string): string => name.slice(name.indexOf(":") + 1);
  parser.on("opentag", ({ name, attributes }) => {
    const element = localOf(name);
    if (++depth > DEEPEST) throw new Error("it is nested too deeply");
    if (element === "entry") entry = begin();
    if (element === "link") entries[entry].links.push({ rel: attributes.rel, href: attributes.href ?? "" });
    if (element === "IntervalReading") reading = Object.create(null);
    entries[entry].holds.add(element);
    text = "";
  });
  parser.on("text", (piece) => {
    text += piece;
  });
  parser.on("closetag", ({ name }) => {
    depth--;
    if (text.trim() !== "") (reading ?? entries[entry].fields)[localOf(name)] ??= text.trim();
    text = "";
    if (localOf(name) !== "IntervalReading" || !reading) return;
    readings.push({ entry, fields: reading, line: parser.line });
    reading = undefined;
  });
  try {
    let isFirst = true;
    for await (const piece of streamText(source, options, onProgress)) {
      parser.write(isFirst ? piece.trimStart() : piece);
      isFirst &&= piece.trim() === "";
      yield readings.splice(0);
    }
    parser.close();
  } catch (error) {
    throw damaged(source.name, "XML", error);
  }
}

/** An instant on the clock that the file describes, with its offset. */
function stampOf(instant: number, { tzOffset = "0", dstOffset = "0", dstStartRule, dstEndRule }: Fields): string {
  const [standard, extra] = [tzOffset, dstOffset].map((seconds) =>
    Math.abs(Number(seconds)) <= 14 * 3600 ? 1000 * Number(seconds) : 0,
  );
  const year = new Date(instant + standard).getUTCFullYear();
  const [from, to] = [changeIn(year, dstStartRule) - standard, changeIn(year, dstEndRule) - standard - extra];
  const isSummer = from < to ? instant >= from && instant < to : from > to && (instant >= from || instant < to);
  const offset = standard + (isSummer ? extra : 0);
  return `${isoMinute(instant + offset)}${offset < 0 ? "-" : "+"}${isoMinute(Math.abs(offset)).slice(11)}`;
}

/** The wall time that a rule's bits name: month, kind of rule, day, weekday, hour and second. NaN for no change. */
function changeIn(year: number, rule = "FFFFFFFF"): number {
  const bits = Number.parseInt(rule, 16);
  const [month, kind, day, weekday] = [bits >>> 28, (bits >>> 25) & 7, (bits >>> 20) & 31, (bits >>> 17) & 7];
  if (month < 1 || month > 12) return Number.NaN;
  const earliest =
    kind <= 1
      ? Date.UTC(year, month - 1, day)
      : kind === 7
        ? Date.UTC(year, month, -6)
        : Date.UTC(year, month - 1, 7 * (kind - 2) + 1);
  const wait = kind === 0 ? 0 : (weekday - new Date(earliest).getUTCDay() + 7) % 7;
  return earliest + wait * DAY + ((bits >>> 12) & 31) * HOUR + (bits & 4095) * 1000;
}
