import { extent, fsum, median } from "d3-array";
import { fleetColumn, readFleetTable } from "../fleet/read.ts";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { POSITIVE } from "../model/ranges.ts";
import { alike } from "../series/notes.ts";
import { checkSeriesOptions, dayOf, hoursOf, numberOf, pathOf, pathsOf } from "../series/options.ts";
import { conditionsOf } from "../series/selection.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { membersOf } from "../tables/archive.ts";
import { quoted } from "../tables/cells.ts";
import { findColumn, isSynthetic } from "../tables/columns.ts";
import { readInputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { diskSource } from "../tables/source.ts";
import { toLabelledCsv } from "../tables/write-csv.ts";
import { formatCount, rounded } from "../text/numbers.ts";
import { demandFromLoad } from "./demand.ts";
import { type Export, readExport } from "./export.ts";
import { type DropReason, droppedLine, type HourFilter, joinHours } from "./join.ts";
import { DEFAULT_SCALES, type ExportOptions, type Quantity } from "./options.ts";
import { mergeExports, type Series } from "./series.ts";

/** The flags of `fairvpp market`, in camel case. */
export interface BuildMarketOptions extends Omit<ExportOptions, "setIn"> {
  price: string | string[];
  load: string | string[];
  /** The fleet whose total capacity sizes the required energy, or else that `capacity` in kWh. */
  fleet?: string;
  capacity?: number;
  out: string;
  /** The first and last day in local time, as in `2021-02-01`. */
  from?: string;
  to?: string;
  /** The hours at which events start, as in `7-21`. */
  hours?: string;
  weekdays?: boolean;
  priceScale?: number;
  demandAtMedian?: number;
  demandAtP95?: number;
}

export interface BuiltMarket {
  /** The rows that were written. */
  events: { time: string; price: number; demand: number; load: number }[];
  /** How many hours were left out, by reason. */
  dropped: Record<DropReason, number>;
  /** How the files of each quantity were read, in words. */
  notes: Record<Quantity, string[]>;
  capacity: number;
  localTime: string;
  synthetic: boolean;
}

type Checked = ExportOptions &
  HourFilter &
  Pick<BuildMarketOptions, "fleet" | "capacity" | "out"> &
  Record<Quantity, string[]> &
  Record<keyof typeof DEFAULT_SCALES, number>;

/** Turns exports of price and load into a market's hourly events, and writes them to `out`. */
export async function buildMarket(given: BuildMarketOptions): Promise<BuiltMarket> {
  const options = checked(given);
  const fleet = await sizeOfFleet(options);
  const exports = { price: await readExports("price", options), load: await readExports("load", options) };
  checkConditions([...exports.price, ...exports.load], options);
  const [prices, loads] = [mergeExports(exports.price, options), mergeExports(exports.load, options)];
  const { hours, dropped, localTime } = joinHours(prices, loads, options);
  if (hours.length === 0) {
    throw new InputError(
      `No hour is left. ${droppedLine(dropped)} Prices run ${spanOf(prices)} and load ${spanOf(loads)}. Check that files and filters cover the same days.`,
    );
  }
  if (hours.length > LIMITS.periods) {
    throw new InputError(
      `${formatCount(hours.length)} hours, and a market may have ${formatCount(LIMITS.periods)}. Narrow it with --from, --to or --hours.`,
    );
  }

  const demand = demandFromLoad(
    hours.map(({ load }) => load),
    { atMedian: options.demandAtMedian * fleet.capacity, atP95: options.demandAtP95 * fleet.capacity },
  );
  const synthetic = fleet.synthetic || [...prices.used, ...loads.used].some((file) => file.synthetic);
  // Twelve digits drop the noise that averaging leaves in the last bits.
  const events = hours.map(({ time, price, load }, index) => ({
    time: isoTime(time),
    price: rounded(price * options.priceScale, 12),
    demand: rounded(demand[index], 12),
    load: rounded(load, 12),
  }));
  await writeAtomically(options.out, toLabelledCsv(Object.keys(events[0]), events.map(Object.values), synthetic));
  warnOfScale(prices.used[0].column, median(events, ({ price }) => price) as number, fleet.cost, options);
  return {
    events,
    dropped,
    notes: { price: notesOf(prices), load: notesOf(loads) },
    capacity: fleet.capacity,
    localTime,
    synthetic,
  };
}

function checked(given: BuildMarketOptions): Checked {
  const positive = (key: keyof typeof DEFAULT_SCALES, flag: string): number =>
    numberOf(given[key] ?? DEFAULT_SCALES[key], flag, POSITIVE);
  const options: Checked = {
    ...given,
    setIn: "command",
    price: pathsOf(given.price, "--price"),
    load: pathsOf(given.load, "--load"),
    out: pathOf(given.out, "--out"),
    capacity: given.capacity === undefined ? undefined : numberOf(given.capacity, "--capacity", POSITIVE),
    from: given.from === undefined ? undefined : dayOf(given.from, "--from"),
    to: given.to === undefined ? undefined : dayOf(given.to, "--to"),
    hours: given.hours === undefined ? undefined : hoursOf(given.hours, "--hours"),
    priceScale: positive("priceScale", "--price-scale"),
    demandAtMedian: positive("demandAtMedian", "--demand-at-median"),
    demandAtP95: positive("demandAtP95", "--demand-at-p95"),
  };
  checkSeriesOptions(options);
  checkOutput(options.out, [...options.price, ...options.load, options.fleet]);
  if (options.from !== undefined && options.to !== undefined && options.from > options.to) {
    throw new InputError("--from is later than --to. Swap them.");
  }
  if (options.demandAtP95 < options.demandAtMedian) {
    throw new InputError(`--demand-at-p95 is ${options.demandAtP95}, which is below --demand-at-median. Raise it.`);
  }
  if (options.zone && /^((Africa|America|Asia|Australia|Europe)\/|UTC$|CET$)/i.test(options.zone)) {
    throw new InputError(
      `--zone is for a bidding or load zone, and ${quoted(options.zone)} is a time zone. Use --time-zone.`,
    );
  }
  return options;
}

async function sizeOfFleet(options: Checked): Promise<{ capacity: number; cost?: number; synthetic: boolean }> {
  if ((options.fleet === undefined) === (options.capacity === undefined)) {
    throw new InputError(
      "Required energy is sized to a fleet. Give --fleet FILE, or its total capacity as --capacity KWH.",
    );
  }
  if (options.capacity !== undefined) return { capacity: options.capacity, synthetic: false };
  const table = await readFleetTable(await readInputFile(options.fleet as string), options);
  return {
    capacity: fsum(fleetColumn(table, "capacity")),
    cost: findColumn(table, "cost") === undefined ? undefined : median(fleetColumn(table, "cost")),
    synthetic: isSynthetic(table),
  };
}

async function readExports(quantity: Quantity, options: Checked): Promise<Export[]> {
  const exports: Export[] = [];
  for (const path of options[quantity]) {
    for await (const member of membersOf(await diskSource(path)))
      exports.push(await readExport(member, quantity, options));
  }
  return exports;
}

function checkConditions(exports: Export[], options: Checked): void {
  const applied = new Set(exports.flatMap(({ where }) => where.map(({ column }) => column)));
  const idle = conditionsOf(options.where).find(({ column }) => !applied.has(column));
  if (idle) throw new InputError(`--where: no file has a column ${quoted(idle.column)}. Check its name.`);
}

/** Exports are per MWh and costs per kWh, so a forgotten factor is the likeliest mistake. */
function warnOfScale(column: string, price: number, cost: number | undefined, options: Checked): void {
  if (options.priceScale === 1 && /mwh/i.test(column)) {
    warn(
      options,
      `${quoted(column)} is per MWh, but a study reads prices per kWh. Unless you mean that, set --price-scale: 0.001 changes the unit alone.`,
    );
  } else if (cost !== undefined && cost > 0 && (price <= cost || price >= 100 * cost)) {
    warn(
      options,
      `The median price is ${rounded(price, 4)} and the fleet's median cost ${rounded(cost, 4)}. Both must be in the same money per kWh: check --price-scale.`,
    );
  }
}

/** One for each way in which files were read. */
function notesOf({ used }: Series): string[] {
  return alike(used, ({ column, zone, where, isForecast, times }) => {
    const series = [
      zone && `zone ${quoted(zone)}`,
      ...where.map(({ column, value }) => quoted(`${column}=${value}`)),
      isForecast && "a forecast",
    ];
    return `${[quoted(column), ...series].filter(Boolean).join(", ")}; times ${times}`;
  });
}

function spanOf({ readings }: Series): string {
  const [first = 0, last = 0] = extent(readings.keys());
  return `from ${isoTime(first)} to ${isoTime(last)}`;
}

function isoTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}
