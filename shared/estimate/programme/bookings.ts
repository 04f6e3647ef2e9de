import { median, rollup } from "d3-array";
import { isWeekend } from "../../series/times.ts";
import { type Cell, textOf } from "../../tables/cells.ts";

/** A stretch of time in minutes since 1970, without its end. */
export interface Span {
  start: number;
  end: number;
  /** NaN if not known. */
  price: number;
}

export interface Booking extends Span {
  /** kWh an hour; infinite if there is no limit. */
  requested: number;
  /** If not, it only spoils the day as a baseline, as a cheap tariff does. */
  isCall: boolean;
}

/** What a household was asked, by hours and days since 1970. */
export interface Asked {
  calls: Map<number, { price: number; requested: number }>;
  /** Days with any booking. */
  days: Set<number>;
  /** Those of them with a booking that is no call. */
  cheapDays?: Set<number>;
  /** Hours for which two bookings give different prices or requests. */
  clashes: number;
}

const LEVELS: [RegExp, number][] = [
  [/^(high|peak|on.?peak|critical(.?peak)?)$/i, 1],
  [/^(normal|standard|default)$/i, 0],
  [/^(low|cheap|off.?peak)$/i, -1],
];

/** 1, 0 or −1 for a word for a high, a normal or a low tariff. */
export const levelOf = (cell: Cell): number | undefined => LEVELS.find(([words]) => words.test(textOf(cell)))?.[1];

/** Where a tariff leaves its median for that hour of a weekday or a weekend. A rise is a call, and pays the excess. */
export function departures(spans: Span[]): Booking[] {
  const pieces = spans.flatMap((span) =>
    [...byHours(span)].map(([, start, end]) => ({ start, end, price: span.price })),
  );
  const kindOf = ({ start }: Span): number =>
    (Math.floor(start / 60) % 24) + (isWeekend(Math.floor(start / 1440)) ? 24 : 0);
  const usual = rollup(pieces, (like) => median(like, ({ price }) => price) as number, kindOf);
  return pieces.flatMap((piece) => {
    const excess = Number((piece.price - (usual.get(kindOf(piece)) as number)).toPrecision(10));
    return excess === 0 ? [] : { ...piece, price: excess, requested: Number.POSITIVE_INFINITY, isCall: excess > 0 };
  });
}

function* byHours({ start, end }: Pick<Span, "start" | "end">): Generator<[hour: number, start: number, end: number]> {
  for (let hour = Math.floor(start / 60); 60 * hour < end; hour++)
    yield [hour, Math.max(start, 60 * hour), Math.min(end, 60 * hour + 60)];
}

/** Between two days, both included. An hour is a call if bookings cover at least half of it. */
export function askedOf(bookings: Booking[], firstDay: number, lastDay: number): Asked {
  const hours = new Map<number, { minutes: number; price: number; requested: number }>();
  const [days, cheapDays] = [new Set<number>(), new Set<number>()];
  let clashes = 0;
  for (const booking of bookings) {
    const within = {
      start: Math.max(booking.start, 1440 * firstDay),
      end: Math.min(booking.end, 1440 * (lastDay + 1)),
    };
    for (const [hour, start, end] of byHours(within)) {
      days.add(Math.floor(hour / 24));
      if (!booking.isCall) {
        cheapDays.add(Math.floor(hour / 24));
        continue;
      }
      const { price, requested } = booking;
      const sofar = hours.get(hour) ?? { minutes: 0, price, requested };
      const minutes = sofar.minutes + end - start;
      if (minutes > 60 && !(Object.is(price, sofar.price) && requested === sofar.requested)) clashes++;
      const mixed = (before: number, now: number): number =>
        before === now ? now : (before * sofar.minutes + now * (end - start)) / minutes;
      hours.set(hour, { minutes, price: mixed(sofar.price, price), requested: mixed(sofar.requested, requested) });
    }
  }
  return { calls: new Map([...hours].filter(([, { minutes }]) => minutes >= 30)), days, cheapDays, clashes };
}
