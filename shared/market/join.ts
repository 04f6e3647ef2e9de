import { extent, sum } from "d3-array";
import { clockOf } from "../series/time-zone.ts";
import { DAY, HOUR, isWeekend } from "../series/times.ts";
import { keyOf } from "../tables/columns.ts";
import { warn } from "../tables/options.ts";
import { counted, formatCount } from "../text/numbers.ts";
import { namesZone } from "./columns.ts";
import type { ExportOptions } from "./options.ts";
import { hourlyMeans, hourPhase, type Series } from "./series.ts";

/** Which hours become events, in the market's local time. Days count from 1970-01-01, and both ends are included. */
export interface HourFilter {
  from?: number;
  to?: number;
  /** The hours of the day at which an event may start. */
  hours?: number[];
  weekdays?: boolean;
}

export interface MarketHour {
  /** The hour's start in milliseconds since 1970. */
  time: number;
  price: number;
  load: number;
}

export type DropReason = "dates" | "weekend" | "hours" | "neither" | "price" | "load";

const REASONS: Record<DropReason, string> = {
  dates: "outside --from and --to",
  weekend: "on weekends",
  hours: "outside --hours",
  neither: "with neither price nor load",
  price: "without a price",
  load: "without a load",
};

export interface Joined {
  hours: MarketHour[];
  /** Every other hour from the files' first to their last, under the first reason that applies. */
  dropped: Record<DropReason, number>;
  localTime: string;
}

export function joinHours(prices: Series, loads: Series, options: ExportOptions & HourFilter): Joined {
  const phase = hourPhase(prices);
  const [price, load] = [hourlyMeans(prices, phase), hourlyMeans(loads, phase)];
  const [priceZone, loadZone] = [prices.used[0].zone, loads.used[0].zone];
  if (
    priceZone &&
    loadZone &&
    keyOf(priceZone) !== keyOf(loadZone) &&
    !(options.zone && [priceZone, loadZone].every((name) => namesZone(name, options.zone ?? "")))
  ) {
    warn(options, `The price is of the zone ${priceZone} and the load of ${loadZone}. Check that you meant that.`);
  }

  // A file in UTC says nothing of local time, so any other clock comes first.
  const clock = options.timeZone
    ? clockOf(options.timeZone)
    : [...prices.used, ...loads.used].find((file) => file.clock && file.clock.name !== "UTC")?.clock;
  const written = [price, load].find((hours) => [...hours.values()].some(({ offset }) => offset !== 0));
  const isFiltered = options.from !== undefined || options.to !== undefined || options.hours || options.weekdays;
  if (!clock && !written && isFiltered) {
    warn(options, "The files are in UTC, so dates and hours were chosen in UTC. For local time add --time-zone.");
  }

  const [first = 0, last = -1] = extent([...price.keys(), ...load.keys()]);
  const hours: MarketHour[] = [];
  const dropped = { dates: 0, weekend: 0, hours: 0, neither: 0, price: 0, load: 0 };
  let offset = written?.values().next().value?.offset ?? 0;
  for (let time = first; time <= last; time += HOUR) {
    offset = written?.get(time)?.offset ?? offset;
    const hour = { time, price: price.get(time)?.mean ?? Number.NaN, load: load.get(time)?.mean ?? Number.NaN };
    const reason = filteredOut(clock?.wallOf(time) ?? time + offset, options) ?? lacking(hour);
    if (reason) dropped[reason]++;
    else hours.push(hour);
  }
  return { hours, dropped, localTime: clock?.name ?? (written ? "the offsets in the time stamps" : "UTC") };
}

function filteredOut(wall: number, { from, to, hours, weekdays }: HourFilter): DropReason | undefined {
  const day = Math.floor(wall / DAY);
  if (day < (from ?? day) || day > (to ?? day)) return "dates";
  if (weekdays && isWeekend(day)) return "weekend";
  return hours?.includes(Math.floor((wall % DAY) / HOUR)) === false ? "hours" : undefined;
}

function lacking({ price, load }: MarketHour): DropReason | undefined {
  if (Number.isNaN(price)) return Number.isNaN(load) ? "neither" : "price";
  return Number.isNaN(load) ? "load" : undefined;
}

export function droppedLine(dropped: Joined["dropped"]): string {
  const counts = Object.entries(dropped).filter(([, count]) => count > 0);
  const reasons = counts.map(([reason, count]) => `${formatCount(count)} ${REASONS[reason as DropReason]}`);
  return `Dropped ${counted(sum(Object.values(dropped)), "hour")}${reasons.length > 0 ? ": " : ""}${reasons.join(", ")}.`;
}
