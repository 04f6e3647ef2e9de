import { rollup, sum } from "d3-array";
import { type Moment, onClock, placed, type Reading } from "../series/place.ts";
import type { Clock } from "../series/time-zone.ts";
import { DAY, HOUR, MINUTE } from "../series/times.ts";
import { type Channel, netHours, type Series } from "./hours.ts";
import type { Findings } from "./intervals.ts";
import { type Log, LogStore, newLog } from "./log.ts";

/** One row of simulated readings. Numbers that the row lacks are NaN. */
export interface MeterReading {
  /** Minutes since 1970 on the local clock. */
  minute: number;
  consumption: number;
  price: number;
  temperature: number;
  hasSignal: boolean;
}

/** A household's days, in order, with 24 values a day in each of the hourly columns. NaN is missing. */
export interface HouseholdHours {
  /** Days since 1970-01-01. */
  days: number[];
  isEventDay: boolean[];
  /** Import less export, in kWh. */
  consumption: Float64Array;
  price: Float64Array;
  temperature: Float64Array;
  /** Hours left out because some of their finer readings are missing. */
  incompleteHours: number;
}

/** Its logs, by the number of what they record. */
export type Household = Log[];

/** What a log records: readings, or something that goes with them. */
export type Track = Channel & { of: "consumption" | "price" | "temperature" | "signal" };

const PLAIN = { flow: "import", register: "", kind: "energy" } as const;

/** Sums that do not depend on the order of their terms. */
const withoutNoise = (value: number): number => Math.round(value * 1e9) / 1e9;

export const noFindings = (): Findings => ({
  repeats: 0,
  strays: 0,
  resets: 0,
  spread: 0,
  unchanging: 0,
  blankDays: new Set(),
});

/** Readings in whatever order they come. A household's hours are worked out when they are asked for. */
export class Panel {
  readonly households = new Map<string, Household>();
  readonly store = new LogStore();
  /** Every household has the same times, so each is kept once. */
  readonly moments: Moment[] = [];
  private readonly tracks: Track[] = [];
  private readonly numbers = new Map<string | number, number>();
  private readonly local: Clock | undefined;
  /** Of all households, by track and moment. In thousandths, whose sums do not depend on their order. */
  private readonly weather: { sums: number[]; counts: number[] }[] = [];
  private readonly plain = {
    consumption: this.trackNumber("consumption"),
    price: this.trackNumber("price"),
    signal: this.trackNumber("signal"),
    temperature: this.trackNumber("temperature"),
  };
  private meanTemperatures: Map<number, number> | undefined;

  /** Times that are known as instants are moved to `local`. */
  constructor(local?: Clock) {
    this.local = local;
  }

  addHousehold(id: string): Household {
    const household: Household = [];
    this.households.set(id, household);
    return household;
  }

  momentNumber(moment: Moment): number {
    const { wall, offset, isEnd, length, isByClock, isSecond } = moment;
    const isPlain = offset === undefined && !isEnd && length === undefined && !isSecond;
    return this.numberOf(
      isPlain ? wall : [wall / 1000, offset, isEnd, length, isByClock, isSecond].join(),
      this.moments,
      moment,
    );
  }

  trackNumber(of: Track["of"], channel: Partial<Channel> = {}): number {
    const track = { ...PLAIN, ...channel, of };
    return this.numberOf([of, track.flow, track.register, track.kind, track.clock?.name].join(), this.tracks, track);
  }

  append(household: Household, track: number, moment: number, value: number): void {
    household[track] ??= newLog();
    this.store.append(household[track], moment, value);
  }

  /** Counts a temperature towards `meanTemperature`. */
  noteTemperature(track: number, moment: number, degrees: number): void {
    this.weather[track] ??= { sums: [], counts: [] };
    const { sums, counts } = this.weather[track];
    sums[moment] = (sums[moment] ?? 0) + Math.round(1000 * degrees);
    counts[moment] = (counts[moment] ?? 0) + 1;
    this.meanTemperatures = undefined;
  }

  /** The mean of all rows in an hour since 1970, or NaN. */
  meanTemperature(hour: number): number {
    this.meanTemperatures ??= rollup(
      this.weather.flatMap(({ sums, counts }, track) => {
        const numbers = counts.flatMap((_, moment) => moment);
        const series = {
          channel: this.tracks[track],
          moments: numbers.map((moment) => this.moments[moment]),
          values: numbers,
        };
        return this.beside(series).flatMap((reading) =>
          hoursIn(reading).map((at) => ({ at, sum: sums[reading.value], count: counts[reading.value] })),
        );
      }),
      (parts) => sum(parts, (part) => part.sum) / sum(parts, (part) => part.count) / 1000,
      ({ at }) => at,
    );
    return this.meanTemperatures.get(hour) ?? Number.NaN;
  }

  /** The plain way to add a row, for readings that come from no file. */
  add(household: Household, reading: MeterReading): void {
    const moment = this.momentNumber({ wall: reading.minute * MINUTE });
    this.append(household, this.plain.consumption, moment, reading.consumption);
    const hasPrice = !Number.isNaN(reading.price);
    if (hasPrice || reading.hasSignal)
      this.append(household, hasPrice ? this.plain.price : this.plain.signal, moment, hasPrice ? reading.price : 1);
    if (Number.isNaN(reading.temperature)) return;
    this.noteTemperature(this.plain.temperature, moment, reading.temperature);
    if (hasPrice) this.append(household, this.plain.temperature, moment, reading.temperature);
  }

  /** A household's net hours alone. `onConflict` hears of two readings for one time, and of their moments. */
  netOf(
    household: Household,
    findings: Findings,
    onConflict?: (moments: Moment[]) => void,
  ): ReturnType<typeof netHours> {
    return netHours(this.seriesOf(household, "consumption"), this.local, findings, ({ moments }) => {
      onConflict?.((findings.conflict ?? []).map(({ index }) => moments[index]));
    });
  }

  hoursOf(household: Household): HouseholdHours {
    const findings = noFindings();
    const { hours, kwh } = this.netOf(household, findings);
    const [prices, temperatures, signals] = (["price", "temperature", "signal"] as const).map((of) =>
      this.seriesOf(household, of).flatMap((series) => this.beside(series)),
    );
    const eventDays = new Set([...prices, ...signals].flatMap(hoursIn).map((hour) => Math.floor(hour / 24)));
    const known = new Set([...eventDays, ...findings.blankDays]);
    for (let at = 0; at < hours.length; at++)
      if (hours[at] % 24 === 0 || hours[at - 1] !== hours[at] - 1) known.add(Math.floor(hours[at] / 24));
    const days = [...known].sort((a, b) => a - b);
    const firstHours = new Map(days.map((day, index) => [day, 24 * index]));
    const placeOf = (hour: number): number => (firstHours.get(Math.floor(hour / 24)) ?? Number.NaN) + (hour % 24);

    const consumption = new Float64Array(24 * days.length).fill(Number.NaN);
    for (let at = 0; at < hours.length; at++) consumption[placeOf(hours[at])] = withoutNoise(kwh[at]);
    const [price, temperature] = [prices, temperatures].map((readings) => {
      const [means, counts] = [new Float64Array(consumption.length), new Uint16Array(consumption.length)];
      for (const reading of readings) {
        for (const at of hoursIn(reading).map(placeOf)) {
          means[at] += reading.value;
          counts[at]++;
        }
      }
      for (let at = 0; at < means.length; at++)
        means[at] = counts[at] === 0 ? Number.NaN : withoutNoise(means[at] / counts[at]);
      return means;
    });
    const incompleteHours = kwh.filter(Number.isNaN).length;
    return {
      days,
      isEventDay: days.map((day) => eventDays.has(day)),
      consumption,
      price,
      temperature,
      incompleteHours,
    };
  }

  /** Places what goes with the readings. It may be there in a few hours only, so its steps mean nothing. */
  private beside({ channel, moments, values }: Series): Reading[] {
    const { readings, skipped } = placed(moments, values, channel.clock);
    return skipped.length > 0 ? placed(moments, values).readings : onClock(readings, this.local);
  }

  private seriesOf(household: Household, of: Track["of"]): Series[] {
    return household.flatMap((log, track) => {
      if (this.tracks[track].of !== of) return [];
      const { items, values } = this.store.read(log, this.moments);
      return { channel: this.tracks[track], moments: items, values };
    });
  }

  private numberOf<Item>(key: string | number, items: Item[], item: Item): number {
    if (!this.numbers.has(key)) this.numbers.set(key, items.push(item) - 1);
    return this.numbers.get(key) as number;
  }
}

/** The local hours to which a price or a temperature belongs. An end alone shows only the hour that it closes. */
function hoursIn({ start, length, offset, isStated }: Reading): number[] {
  const last = Math.floor((start + offset + Math.max(0, Math.min(length, DAY) - 1)) / HOUR);
  const first = isStated ? Math.floor((start + offset) / HOUR) : last;
  return first === last ? [last] : Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
