import { Paged } from "./paged.ts";

/** One meter row. Numbers that the row lacks are NaN. */
export interface MeterReading {
  /** Minutes since 1970 on the clock of the time stamp. */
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
  consumption: Float64Array;
  price: Float64Array;
  /** In hours with a price. */
  temperature: Float64Array;
  /** Hours left out because some of their finer readings are missing. */
  incompleteHours: number;
}

/** Days are mapped to the blocks in which their hours are stored. */
export type Household = Map<number, number>;

/** Sums that do not depend on the order of their terms. */
const withoutNoise = (value: number): number => Math.round(value * 1e9) / 1e9;

/**
 * Readings gathered into hours, in whatever order they come. An hour takes 10 bytes, 8 more if readings are finer,
 * and 20 more on an event day.
 */
export class Panel {
  readonly households = new Map<string, Household>();
  /** Household-days so far. */
  blocks = 0;
  /** Whether any reading starts off the hour. */
  isFine = false;
  private eventBlocks = 0;
  private readonly sum = new Paged(Float64Array);
  private readonly count = new Paged(Uint16Array);
  /** Two words an hour, a bit for each minute with a reading. Left at 0 while only minute 0 has one. */
  private readonly minutes = new Paged(Uint32Array);
  /** By block: its block among the event days, from 1. */
  private readonly eventBlock = new Paged(Uint32Array);
  private readonly price = { sum: new Paged(Float64Array), count: new Paged(Uint16Array) };
  private readonly temperature = { sum: new Paged(Float64Array), count: new Paged(Uint16Array) };

  addHousehold(id: string): Household {
    const household: Household = new Map();
    this.households.set(id, household);
    return household;
  }

  /** A conflict is a repeat of an hourly reading with another value. Repeats of either kind are averaged. */
  add(household: Household, reading: MeterReading): "new" | "repeat" | "conflict" {
    const day = Math.floor(reading.minute / 1440);
    const hour = Math.floor(reading.minute / 60) % 24;
    let block = household.get(day);
    if (block === undefined) {
      block = this.blocks++;
      household.set(day, block);
    }
    if (reading.hasSignal || !Number.isNaN(reading.price)) this.addEvent(block, hour, reading);
    if (Number.isNaN(reading.consumption)) return "new";

    const cell = 24 * block + hour;
    const [sum, count] = [this.sum.get(cell), this.count.get(cell)];
    const isNew = this.markMinute(cell, reading.minute % 60, count);
    this.sum.add(cell, reading.consumption);
    this.count.add(cell, 1);
    if (isNew) return "new";
    return !this.isFine && withoutNoise(sum / count - reading.consumption) !== 0 ? "conflict" : "repeat";
  }

  hoursOf(household: Household): HouseholdHours {
    const days = [...household.keys()].sort((a, b) => a - b);
    const [consumption, price, temperature] = [0, 1, 2].map(() => new Float64Array(24 * days.length).fill(Number.NaN));
    const minutes = new Uint8Array(24);
    let incompleteHours = 0;
    const isEventDay = days.map((day, index) => {
      const block = household.get(day) as number;
      for (let hour = 0; hour < 24; hour++) minutes[hour] = this.minutesIn(24 * block + hour);
      // Judged day by day, since a meter may be changed for a finer one.
      const full = Math.max(1, ...minutes);
      const event = this.eventBlock.get(block);
      for (let hour = 0; hour < 24; hour++) {
        const [cell, at] = [24 * block + hour, 24 * index + hour];
        if (minutes[hour] === full) consumption[at] = withoutNoise((full * this.sum.get(cell)) / this.count.get(cell));
        else if (minutes[hour] > 0) incompleteHours++;
        if (event === 0) continue;
        price[at] = meanAt(this.price, 24 * event + hour);
        temperature[at] = meanAt(this.temperature, 24 * event + hour);
      }
      return event > 0;
    });
    return { days, isEventDay, consumption, price, temperature, incompleteHours };
  }

  private addEvent(block: number, hour: number, reading: MeterReading): void {
    if (this.eventBlock.get(block) === 0) this.eventBlock.add(block, ++this.eventBlocks);
    if (Number.isNaN(reading.price)) return;
    const cell = 24 * this.eventBlock.get(block) + hour;
    for (const name of ["price", "temperature"] as const) {
      if (Number.isNaN(reading[name])) continue;
      this[name].sum.add(cell, reading[name]);
      this[name].count.add(cell, 1);
    }
  }

  /** Notes a reading at this minute of the hour, and says whether it is the first there. */
  private markMinute(cell: number, minute: number, readingsBefore: number): boolean {
    const isMarked = this.isFine && this.minutes.get(2 * cell) + this.minutes.get(2 * cell + 1) > 0;
    if (!isMarked && minute === 0) return readingsBefore === 0;
    this.isFine = true;
    if (!isMarked && readingsBefore > 0) this.minutes.add(2 * cell, 1);
    const [word, bit] = [2 * cell + Number(minute >= 30), 1 << (minute % 30)];
    if (this.minutes.get(word) & bit) return false;
    this.minutes.add(word, bit);
    return true;
  }

  private minutesIn(cell: number): number {
    return (
      bitsIn(this.minutes.get(2 * cell)) + bitsIn(this.minutes.get(2 * cell + 1)) || Math.min(1, this.count.get(cell))
    );
  }
}

function meanAt({ sum, count }: { sum: Paged; count: Paged }, cell: number): number {
  return withoutNoise(sum.get(cell) / count.get(cell));
}

function bitsIn(word: number): number {
  let bits = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) bits++;
  return bits;
}
