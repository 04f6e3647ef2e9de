/** Sums a household's channels to local hours. */

import { group, least, range } from "d3-array";
import { type Moment, onClock, placed, type Reading, usualStep, withLongSteps } from "../series/place.ts";
import { type Clock, clockOf, mayBeClockChange, USUAL_ZONES } from "../series/time-zone.ts";
import { DAY, floorTo, HOUR } from "../series/times.ts";
import { type Findings, intervalsOf, type Kind } from "./intervals.ts";
import type { Flow } from "./quantities.ts";

/** What a series of readings measures. */
export interface Channel {
  flow: Flow;
  register: string;
  kind: Kind;
  /** The zone of its times that have no offset. */
  clock?: Clock;
}

export interface Series {
  channel: Channel;
  moments: Moment[];
  values: number[];
}

/** Hours since 1970 on the local clock, in order, with their kWh. NaN where only part of the hour is known. */
export interface Hours {
  hours: number[];
  kwh: number[];
}

/** Import less export. `local` is the clock to move the readings to, if they are not to stay on their own. */
export function netHours(
  all: Series[],
  local: Clock | undefined,
  findings: Findings,
  onConflict: (series: Series) => void,
): Hours {
  const plain = all.length === 1 ? plainHours(all[0], local) : undefined;
  if (plain) return plain;
  const ordered = all.map((series) => inOrder(series, local, findings));
  const main =
    ordered[all.findIndex(({ channel }) => channel.flow === "import" && channel.register === "")] ??
    ordered.find((_, at) => all[at].channel.flow === "import");
  const filled = ordered.map((readings, at) =>
    main && isIdleAtTimes(all[at].channel) ? withZeros(readings, main) : readings,
  );
  const channels = all.map((series, at) => {
    for (const { value, start, offset } of ordered[at])
      if (Number.isNaN(value)) findings.blankDays.add(Math.floor((start + offset) / DAY));
    const intervals = intervalsOf(filled[at], series.channel.kind, findings);
    if (findings.conflict) onConflict(series);
    return { ...series.channel, intervals };
  });
  if (channels.length === 1 && channels[0].flow !== "export") return hoursOf(channels[0].intervals, findings);

  const flows = group(
    channels.filter(({ intervals }) => intervals.length > 0),
    ({ flow }) => flow,
  );
  const [net, imports, controlled, exports] = (["net", "import", "controlled", "export"] as const).map((flow) =>
    flowHours(flows.get(flow) ?? [], findings),
  );
  const hours = [...new Set([net, imports, controlled, exports].flatMap((one) => one.hours))].sort((a, b) => a - b);
  const kwh = hours.map(
    (hour) =>
      net.at(hour) ?? (imports.at(hour) ?? Number.NaN) + (controlled.at(hour) ?? 0) - Math.abs(exports.at(hour) ?? 0),
  );
  return { hours, kwh };
}

/** The commonest series, one reading after another on the hour and none missing, is its own hours. */
function plainHours({ channel, moments, values }: Series, local: Clock | undefined): Hours | undefined {
  if (local || channel.clock || channel.kind === "total" || channel.flow === "export" || channel.flow === "controlled")
    return undefined;
  const hours = moments.map(({ wall }) => wall / HOUR);
  const isPlain = moments.every(
    ({ isEnd, length = HOUR }, at) =>
      !isEnd &&
      length === HOUR &&
      !Number.isNaN(values[at]) &&
      (at === 0 ? Number.isInteger(hours[0]) : hours[at] === hours[at - 1] + 1),
  );
  return isPlain ? { hours, kwh: values } : undefined;
}

function isIdleAtTimes({ flow, kind }: Channel): boolean {
  return (flow === "export" || flow === "controlled") && kind !== "total";
}

/** A channel that is listed only while it runs is 0 at the import's other times. One that is nearly always listed has gaps. */
function withZeros(readings: Reading[], imports: Reading[]): Reading[] {
  const listed = readings.filter(({ value }) => !Number.isNaN(value));
  const covered = (some: Reading[]): number => some.length * Math.min(HOUR, usualStep(some).step);
  if (listed.length === 0 || covered(listed) >= 0.9 * covered(imports)) return readings;
  const starts = new Set(listed.map(({ start }) => start));
  const idle = imports.filter(({ start }) => starts.size < starts.add(start).size);
  return [...listed, ...idle.map((reading) => ({ ...reading, value: 0 }))].sort((a, b) => a.start - b.start);
}

/** A series' readings in order, with the offsets of the local clock. */
function inOrder({ channel, moments, values }: Series, local: Clock | undefined, findings: Findings): Reading[] {
  const { readings, skipped } = placed(moments, values, channel.clock ?? likelyClock(channel, moments, values));
  // Real readings in an hour that never was: the file's clock does not change, and nothing says which it is.
  if (skipped.some((index) => values[index] !== 0)) {
    findings.unchanging++;
    return placed(moments, values).readings;
  }
  return onClock(channel.kind === "total" ? readings : withLongSteps(readings, moments), local);
}

/** Ends and running totals reach across a clock change. If a series without a zone shows one, take the zone that explains it. */
function likelyClock({ kind }: Channel, moments: Moment[], values: number[]): Clock | undefined {
  if (moments.length < 3 || moments[0].offset !== undefined || (kind !== "total" && !moments[0].isEnd))
    return undefined;
  const { readings } = placed(moments, values);
  const { step } = usualStep(readings);
  const faults = (ordered: Reading[]): Reading[] =>
    ordered.filter(({ start }, at) => at > 0 && start - ordered[at - 1].start !== step);
  // Hourly ends fit several zones equally, with different results.
  if ((kind !== "total" && step >= HOUR) || !faults(readings).some(({ start }) => mayBeClockChange(start)))
    return undefined;
  return least(
    [undefined, ...USUAL_ZONES.map(clockOf)].map((clock) => {
      const trial = placed(moments, values, clock);
      return { clock, faults: trial.skipped.length > 0 ? Number.POSITIVE_INFINITY : faults(trial.readings).length };
    }),
    (trial) => trial.faults,
  )?.clock;
}

/** Autumn's repeated hour is the mean of its two passes. */
function hoursOf(intervals: Reading[], findings: Findings): Hours {
  const result: Hours = { hours: [], kwh: [] };
  let [began, hour, sum, covered] = [Number.NaN, 0, 0, 0];
  const finish = (): void => {
    if (covered === 0) return;
    const kwh = covered === HOUR ? sum : Number.NaN;
    const last = result.hours.length - 1;
    if (result.hours[last] === hour) {
      const first = result.kwh[last];
      result.kwh[last] = Number.isNaN(first) ? kwh : Number.isNaN(kwh) ? first : (first + kwh) / 2;
    } else {
      result.hours.push(hour);
      result.kwh.push(kwh);
    }
  };
  for (const { start, length, offset, value } of intervals) {
    if (length > 1.5 * HOUR) findings.spread++;
    // A day's sum says nothing of its hours.
    if (length > 13 * HOUR) continue;
    for (let at = start; at < start + length; ) {
      const hourStart = floorTo(at + offset, HOUR) - offset;
      if (hourStart !== began) {
        finish();
        began = hourStart;
        hour = (hourStart + offset) / HOUR;
        sum = 0;
        covered = 0;
      }
      const part = Math.min(start + length, hourStart + HOUR) - at;
      sum += part === length ? value : (value * part) / length;
      covered += part;
      at += part;
    }
  }
  finish();
  return result;
}

interface FlowHours {
  hours: number[];
  /** Undefined if the flow has nothing for the hour, and NaN if it lacks something. */
  at(hour: number): number | undefined;
}

/** The whole of a flow where there is a channel for it, and else the sum of its registers. */
function flowHours(channels: (Channel & { intervals: Reading[] })[], findings: Findings): FlowHours {
  const registers = channels.filter(({ register }) => register !== "");
  const together = registers.flatMap(({ intervals }) => intervals).sort((a, b) => a.start - b.start);
  // Day and night registers take turns, and make one series between them.
  const takeTurns =
    registers.length > 1 &&
    together.every(({ start }, at) => at === 0 || start >= together[at - 1].start + together[at - 1].length);
  const lookUp = (group: { intervals: Reading[] }[]): FlowHours =>
    firstOf(group.map(({ intervals }) => withGaps(hoursOf(intervals, findings))));
  const parts = takeTurns
    ? [lookUp([{ intervals: together }])]
    : [...group(registers, ({ register }) => register).values()].map(lookUp);
  const summed: FlowHours = {
    hours: parts.flatMap(({ hours }) => hours),
    at(hour) {
      const known = parts.flatMap((part) => part.at(hour) ?? []);
      return known.length === 0 ? undefined : known.reduce((sum, kwh) => sum + kwh);
    },
  };
  return firstOf([lookUp(channels.filter(({ register }) => register === "")), summed]);
}

function firstOf(sources: FlowHours[]): FlowHours {
  return {
    hours: sources.flatMap(({ hours }) => hours),
    at(hour) {
      const known = sources.flatMap((source) => source.at(hour) ?? []);
      return known.find((kwh) => !Number.isNaN(kwh)) ?? known[0];
    },
  };
}

/** A channel that is read nearly all the time lacks the hours between. One that is read only when it runs is idle in them. */
function withGaps({ hours, kwh }: Hours): FlowHours {
  const byHour = new Map(hours.map((hour, at) => [hour, kwh[at]]));
  const [first, last] = [hours[0], hours[hours.length - 1]];
  if (hours.length >= 0.9 * (last - first + 1))
    for (const hour of range(first, last)) byHour.set(hour, byHour.get(hour) ?? Number.NaN);
  return { hours, at: (hour) => byHour.get(hour) };
}
