/** What the operator says of an event, and when saying something else is allowed. */

import { readMarket } from "../market/read.ts";
import { InputError } from "../model/errors.ts";
import { policyNamed } from "../policies/list.ts";
import { eventOf } from "../simulate/arguments.ts";
import { sha256 } from "../stores/digest.ts";
import { quoted } from "../tables/cells.ts";
import { readInputFile } from "../tables/input-file.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { listed } from "../text/words.ts";
import type { EventInputs } from "./format.ts";
import { readFigures, warnOfCents } from "./readings.ts";
import type { SeasonRecord } from "./record.ts";
import type { Season } from "./season.ts";
import { checkedTime } from "./times.ts";

export interface DispatchSeasonOptions extends TableOptions {
  /** Any text that names this event and no other. */
  event: string;
  price: number;
  demand: number;
  /** The event's start, as `2025-01-15T17:00`, with or without an offset from UTC. */
  time?: string;
  /** A table of the coming events' `price` and `demand`. */
  ahead?: string;
  /** A table of `id` and `available`, in kWh. */
  available?: string;
  /** Replace what is recorded of this event. */
  correct?: boolean;
}

const INPUT_NAMES: Record<keyof EventInputs, string> = {
  price: "price",
  demand: "demand",
  time: "time",
  ahead: "coming events",
  reports: "availability",
};

/** `reports` are the kWh that devices offer, NaN where none spoke. */
export async function readInputs(
  season: Season,
  event: string,
  options: DispatchSeasonOptions,
): Promise<{ inputs: EventInputs; reports?: Float64Array }> {
  const reports =
    options.available === undefined
      ? undefined
      : await readFigures(season, options.available, "available", event, options);
  const inputs: EventInputs = {
    ...eventOf(options),
    time: options.time === undefined ? null : checkedTime(options.time),
    ahead: await readAhead(season, options),
    reports: reports ? sha256(reports.join()) : null,
  };
  return { inputs, reports };
}

async function readAhead({ settings }: Season, options: DispatchSeasonOptions): Promise<EventInputs["ahead"]> {
  if (options.ahead === undefined) return [];
  const plain = { priceColumn: "price", demandColumn: "demand", priceScale: 1, demandScale: 1 };
  const market = await readMarket(await readInputFile(options.ahead), { ...options, ...plain });
  const { price, demand } = market;
  warnOfCents(market, options);
  if (policyNamed(settings.policy).needs !== "market" || settings.lookahead === 0) {
    warn(options, `${options.ahead} was not used, as this season's ${settings.policy} does not look ahead.`);
    return [];
  }
  return Array.from(price.subarray(0, settings.lookahead), (_, row) => ({ price: price[row], demand: demand[row] }));
}

export function changedInputs(recorded: EventInputs, given: EventInputs): (keyof EventInputs)[] {
  const names = Object.keys(INPUT_NAMES) as (keyof EventInputs)[];
  return names.filter((name) => JSON.stringify(recorded[name]) !== JSON.stringify(given[name]));
}

/** Once an event is settled or another has followed, its list is what went out, and no correction changes that. */
export function isHistory({ events }: SeasonRecord, index: number): boolean {
  return index < events.length - 1 || events[index].settlements.length > 0;
}

export function checkCorrection(
  record: SeasonRecord,
  index: number,
  changed: (keyof EventInputs)[],
  options: DispatchSeasonOptions,
): void {
  const { dispatch } = record.events[index];
  const recorded = changed.map((name) => {
    if (!dispatch[name] && dispatch[name] !== 0) return `no ${INPUT_NAMES[name]}`;
    return name === "ahead" || name === "reports" ? `other ${INPUT_NAMES[name]}` : `the ${name} ${dispatch[name]}`;
  });
  const fact = `The event ${quoted(dispatch.event)} is recorded with ${listed(recorded)}`;
  if (!options.correct)
    throw new InputError(`${fact}. Give a new event its own id, or add --correct to replace this one.`);
  if (isHistory(record, index) && (changed.includes("ahead") || changed.includes("reports"))) {
    throw new InputError(
      `${fact}, and its list stands, as it has been settled or followed by another. Only its price, demand and time can be corrected: give --ahead and --available as they were.`,
    );
  }
  const dropped = changed.filter(
    (name) =>
      (name === "time" && options.time === undefined) ||
      (name === "ahead" && options.ahead === undefined) ||
      (name === "reports" && options.available === undefined),
  );
  if (dropped.length > 0) {
    warn(
      options,
      `A correction replaces all inputs, so the event has lost its ${listed(dropped.map((name) => INPUT_NAMES[name]))}. To keep that, correct it again with every flag.`,
    );
  }
}
