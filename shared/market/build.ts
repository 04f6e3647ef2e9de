import { extent, fsum, median } from "d3-array";
import { fleetColumn, readFleetTable } from "../fleet/read.ts";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { quoted } from "../tables/cells.ts";
import { findColumn, isSynthetic } from "../tables/columns.ts";
import { readInputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { toLabelledCsv } from "../tables/write-csv.ts";
import { counted, formatCount, rounded } from "../text/numbers.ts";
import { demandFromLoad } from "./demand.ts";
import { type Export, readExport } from "./export.ts";
import { type DropReason, type HourFilter, type Joined, joinHours } from "./join.ts";
import type { ExportOptions, Quantity } from "./options.ts";
import { mergeExports, type Series } from "./series.ts";

interface MarketFlags extends ExportOptions, HourFilter {
  price: string[];
  load: string[];
  fleet?: string;
  capacity?: number;
  out: string;
  priceScale: number;
  demandAtMedian: number;
  demandAtP95: number;
}

const REASONS: Record<DropReason, string> = {
  dates: "outside --from and --to",
  weekend: "on weekends",
  hours: "outside --hours",
  neither: "with neither price nor load",
  price: "without a price",
  load: "without a load",
};

export async function market(given: MarketFlags): Promise<void> {
  const flags: MarketFlags = { ...given, setIn: "command" };
  checkFlags(flags);
  const fleet = await sizeOfFleet(flags);
  const [prices, loads] = [await readSeries("price", flags), await readSeries("load", flags)];
  const joined = joinHours(prices, loads, flags);
  const { hours } = joined;
  if (hours.length === 0) {
    throw new InputError(
      `No hour is left. ${droppedLine(joined)} Prices run ${spanOf(prices)} and load ${spanOf(loads)}. Check that files and filters cover the same days.`,
    );
  }
  if (hours.length > LIMITS.periods) {
    throw new InputError(
      `${formatCount(hours.length)} hours, and a market may have ${formatCount(LIMITS.periods)}. Narrow it with --from, --to or --hours.`,
    );
  }

  const price = hours.map((hour) => hour.price * flags.priceScale);
  const demand = demandFromLoad(
    hours.map(({ load }) => load),
    { atMedian: flags.demandAtMedian * fleet.capacity, atP95: flags.demandAtP95 * fleet.capacity },
  );
  const synthetic = fleet.synthetic || [...prices.used, ...loads.used].some((file) => file.synthetic);
  // Twelve digits drop the noise that averaging leaves in the last bits.
  const rows = hours.map(({ time, load }, index) => [
    isoTime(time),
    ...[price[index], demand[index], load].map((value) => rounded(value, 12)),
  ]);
  await writeAtomically(flags.out, toLabelledCsv(["time", "price", "demand", "load"], rows, synthetic));

  console.log(`Wrote ${counted(hours.length, "hour")} to ${flags.out}, from ${rows[0][0]} to ${rows.at(-1)?.[0]}.`);
  console.log(droppedLine(joined));
  console.log(`Price:      ${sourceOf(prices)} times ${flags.priceScale}; ${rangeOf(price)}`);
  console.log(`Load:       ${sourceOf(loads)}`);
  console.log(`Demand:     ${rangeOf(demand)} kWh, for a capacity of ${rounded(fleet.capacity)} kWh`);
  console.log(`Local time: ${joined.localTime}`);
  if (synthetic) console.log("Made from synthetic data, and labelled so.");
  const priceColumn = prices.used[0].column;
  if (flags.priceScale === 1 && /mwh/i.test(priceColumn)) {
    warn(
      flags,
      `${quoted(priceColumn)} is per MWh, but a study reads prices per kWh. Unless you mean that, set --price-scale: 0.001 changes the unit alone.`,
    );
  } else if (fleet.cost) warnOfScale(median(price) as number, median(fleet.cost) as number, flags);
}

function checkFlags(flags: MarketFlags): void {
  checkOutput(flags.out, [...flags.price, ...flags.load, flags.fleet]);
  if (flags.from !== undefined && flags.to !== undefined && flags.from > flags.to) {
    throw new InputError("--from is later than --to. Swap them.");
  }
  if (flags.demandAtP95 < flags.demandAtMedian) {
    throw new InputError(`--demand-at-p95 is ${flags.demandAtP95}, which is below --demand-at-median. Raise it.`);
  }
  if (flags.zone && /^((Africa|America|Asia|Australia|Europe)\/|UTC$|CET$)/i.test(flags.zone)) {
    throw new InputError(
      `--zone is for a bidding or load zone, and ${quoted(flags.zone)} is a time zone. Use --time-zone.`,
    );
  }
}

async function sizeOfFleet(flags: MarketFlags): Promise<{ capacity: number; cost?: Float64Array; synthetic: boolean }> {
  if (flags.capacity !== undefined) return { capacity: flags.capacity, synthetic: false };
  if (flags.fleet === undefined) {
    throw new InputError(
      "Required energy is sized to a fleet. Give --fleet FILE, or its total capacity as --capacity KWH.",
    );
  }
  const table = await readFleetTable(await readInputFile(flags.fleet), flags);
  return {
    capacity: fsum(fleetColumn(table, "capacity")),
    cost: findColumn(table, "cost") === undefined ? undefined : fleetColumn(table, "cost"),
    synthetic: isSynthetic(table),
  };
}

async function readSeries(quantity: Quantity, flags: MarketFlags): Promise<Series> {
  const exports: Export[] = [];
  for (const path of flags[quantity]) exports.push(await readExport(await readInputFile(path), quantity, flags));
  return mergeExports(exports, flags);
}

/** Exports are per MWh and costs per kWh, so a forgotten factor is the likeliest mistake. */
function warnOfScale(price: number, cost: number, flags: MarketFlags): void {
  if (cost <= 0 || (price > cost && price < 100 * cost)) return;
  warn(
    flags,
    `The median price is ${rounded(price, 4)} and the fleet's median cost ${rounded(cost, 4)}. Both must be in the same money per kWh: check --price-scale.`,
  );
}

function droppedLine({ dropped }: Joined): string {
  const counts = Object.entries(dropped).filter(([, count]) => count > 0);
  const reasons = counts.map(([reason, count]) => `${formatCount(count)} ${REASONS[reason as DropReason]}`);
  return `Dropped ${counted(fsum(Object.values(dropped)), "hour")}${reasons.length > 0 ? ": " : ""}${reasons.join(", ")}.`;
}

function sourceOf({ used }: Series): string {
  const [{ column, zone, isForecast }] = used;
  const notes = [zone && `zone ${zone}`, used.length > 1 && `${used.length} files`, isForecast && "a forecast"].filter(
    Boolean,
  );
  return `${quoted(column)}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`;
}

function spanOf({ readings }: Series): string {
  const [first = 0, last = 0] = extent(readings.keys());
  return `from ${isoTime(first)} to ${isoTime(last)}`;
}

function rangeOf(values: number[]): string {
  const [least = 0, most = 0] = extent(values);
  return `median ${rounded(median(values) as number, 4)}, from ${rounded(least, 4)} to ${rounded(most, 4)}`;
}

function isoTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}
