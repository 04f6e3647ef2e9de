import { type MeterFileOptions, readMeterFiles } from "../meter/files.ts";
import type { Meter } from "../meter/read.ts";
import { InputError } from "../model/errors.ts";
import { dayOf, pathOf } from "../series/options.ts";
import { isWeekend } from "../series/times.ts";
import { warn } from "../tables/options.ts";
import { counted } from "../text/numbers.ts";
import type { Estimates } from "./files.ts";
import type { Trial } from "./model/trial.ts";
import { paperFleet } from "./paper/fleet.ts";
import { calendarOfTariffs, readCalendar } from "./programme/calendar.ts";
import { readControl } from "./programme/control.ts";
import { type Enrolled, enrolled, type Programme } from "./programme/households.ts";
import { type Compact, compacted, trialOf } from "./programme/trial.ts";

/** The flags of `fairvpp estimate`, in camel case. */
export interface EstimateOptions extends Omit<MeterFileOptions, "progress"> {
  /** The fleet's CSV file. The other files go beside it. */
  out: string;
  method?: "model" | "paper";
  /** The path of a calendar or a tariff. */
  events?: string;
  /** The path of a table of the households that were never called. */
  control?: string;
  /** Dates such as `2020-12-25`, in a list or with commas between them. */
  holidays?: string | string[];
  workers?: number;
  /** Told how each file was read. */
  note?: (message: string) => void;
  /** Called as each stage starts. */
  progress?: (stage: string) => NonNullable<MeterFileOptions["progress"]>;
}

/** The paper's estimates, and all that the model needs. The readings as they were read can then leave the memory. */
export async function readProgramme(paths: string[], options: EstimateOptions): Promise<Estimates & { trial?: Trial }> {
  const dates = [options.holidays ?? []].flat().flatMap((text) => String(text).split(","));
  const holidays = new Set(dates.filter((date) => date.trim() !== "").map((date) => dayOf(date, "--holidays")));
  const isDayOff = (day: number): boolean => isWeekend(day) || holidays.has(day);
  const meter = await readMeterFiles(paths, { ...options, progress: options.progress?.("Reading") });
  for (const note of meter.notes) options.note?.(note);
  if (meter.rows === meter.panel.households.size)
    throw new InputError("Every row has an id of its own. Name the household's column with --id-column.");
  const programme = await programmeOf(meter, options);

  const isModel = options.method !== "paper";
  const compacts: Compact[] = [];
  let clashes = 0;
  function* households(): Generator<Enrolled> {
    for (const household of enrolled(meter.panel, programme)) {
      clashes += household.asked.clashes;
      if (isModel) compacts.push(compacted(household));
      yield household;
    }
  }
  const paper = paperFleet(households(), isDayOff);
  if (paper.incompleteHours > 0)
    warn(
      options,
      `Left out ${counted(paper.incompleteHours, "household-hour")} with only some of their finer readings.`,
    );
  if (clashes > 0)
    warn(
      options,
      `Events with different prices or requests overlap in ${counted(clashes, "household-hour")}. Took their mean.`,
    );
  const estimates = { paper, rows: meter.rows, synthetic: meter.synthetic || (programme.calendar?.synthetic ?? false) };
  if (!isModel) return estimates;

  const temperatureAt = (hour: number): number => meter.panel.meanTemperature(hour);
  const trial = trialOf(compacts.splice(0), { isDayOff, temperatureAt, gapsHideCalls: !programme.calendar });
  return { ...estimates, trial };
}

async function programmeOf(meter: Meter, given: EstimateOptions): Promise<Programme> {
  const options = { ...given, setIn: "command" as const };
  const hasTariff = meter.tariffs.length > 0;
  if (options.events === undefined && !hasTariff && !meter.hasPrice) {
    throw new InputError(
      "The readings do not say when the events were. Give a calendar with --events, or name the incentive's column with --price-column.",
    );
  }
  let calendar = hasTariff ? calendarOfTariffs(meter.tariffs) : undefined;
  if (options.events !== undefined) calendar = await readCalendar(pathOf(options.events, "--events"), meter, options);
  const control =
    options.control === undefined ? undefined : await readControl(pathOf(options.control, "--control"), meter, options);
  for (const note of [...(calendar?.notes ?? []), ...(control ? [control.note] : [])]) options.note?.(note);
  if (calendar && (meter.hasPrice || (hasTariff && options.events !== undefined)))
    options.note?.("The calendar takes the place of the prices that came with the readings.");
  const money = calendar ? calendar.money : meter.priceMoney;
  if (money && money.worth !== 1)
    warn(
      options,
      `Costs will be in the unit of ${money.column}, not in whole currency per kWh. A market must match them.`,
    );
  return { calendar, controls: control?.ids };
}
