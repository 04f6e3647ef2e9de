/** Random series are written in random layouts, across clock changes, and read back. The truth comes from Luxon. */

import { mean, range, rollups, shuffler, sum } from "d3-array";
import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, it } from "vitest";
import { randomStream } from "../../shared/simulate/random.ts";
import { exported, iso, metered } from "../support/layouts.ts";

/** For a longer search, set these two variables. */
const RUNS = {
  seed: Number(process.env.FAIRVPP_SEED ?? 11),
  numRuns: Number(process.env.FAIRVPP_RUNS ?? 80),
  endOnFailure: true,
};

/** The day before a change, or an ordinary one. */
const EVES = Object.entries({
  "Europe/Oslo": ["2024-03-30", "2024-10-26"],
  "Europe/London": ["2023-03-25", "2023-10-28"],
  "Europe/Helsinki": ["2022-03-26", "2022-10-29"],
  "America/Chicago": ["2024-03-09", "2024-11-02"],
  "Australia/Adelaide": ["2024-04-06", "2024-10-05"],
  "Asia/Kolkata": ["2024-02-28"],
}).flatMap(([zone, days]) => days.map((day) => ({ zone, day })));

const intervals = new Map();
function intervalsOf({ zone, day }, minutes) {
  const first = DateTime.fromISO(day, { zone });
  const make = (index) => {
    const start = first.plus({ minutes: minutes * index });
    const end = start.plus({ minutes });
    const clockMinutes = 60 * start.hour + start.minute;
    const hourAgo = start.minus({ hours: 1 });
    return {
      instant: start.toMillis(),
      local: start.toFormat("yyyy-MM-dd HH:mm"),
      hour: start.toFormat("yyyy-MM-dd'T'HH:00"),
      offset: start.offset,
      zoned: start.toISO(),
      endZoned: end.toISO(),
      endLocal: end.toFormat("yyyy-MM-dd HH:mm"),
      endByOldClock: iso(start.toMillis() + 60_000 * (start.offset + minutes)),
      american: start.toFormat("M/d/yyyy h:mm a", { locale: "en-US" }),
      elapsed: start.diff(start.startOf("day")).as("minutes") / minutes + 1,
      clockMinutes,
      isSecond: hourAgo.hour === start.hour,
    };
  };
  const key = `${zone} ${day} ${minutes}`;
  if (!intervals.has(key))
    intervals.set(key, range(first.plus({ days: 3 }).diff(first).as("minutes") / minutes).map(make));
  return intervals.get(key);
}

const date = ({ local }) => local.slice(0, 10);
const hourEnding = ({ clockMinutes }) => Math.floor(clockMinutes / 60) + 1;

/** `inOrder` layouts tell autumn's two passes apart by the order of their rows alone. */
const TIMES = {
  "UTC starts": { header: ["time"], cells: (one) => [`${iso(one.instant)}Z`] },
  "Unix time": { header: ["timestamp"], cells: (one) => [one.instant / 1000] },
  "UTC ends beside local ends": {
    header: ["Interval", "GMTIntervalEnd"],
    cells: (one) => [one.endLocal, iso(Date.parse(one.endZoned))],
  },
  "starts with offsets": { header: ["time"], cells: (one) => [one.zoned], needsNoZone: true },
  "ends with offsets": { header: ["period_end"], cells: (one) => [one.endZoned], needsNoZone: true },
  "start and end with offsets": {
    header: ["End", "Start"],
    cells: (one) => [one.endZoned, one.zoned],
    needsNoZone: true,
  },
  "local starts": { header: ["time"], cells: (one) => [one.local], inOrder: true, needsNoZone: true },
  "American starts": { header: ["time"], cells: (one) => [one.american], inOrder: true, options: { dateOrder: "mdy" } },
  "local ends": { header: ["time"], cells: (one) => [one.endLocal], inOrder: true, options: { stamp: "end" } },
  "ends by the old clock": { header: ["IntervalEnding"], cells: (one) => [one.endByOldClock], inOrder: true },
  "local spans": {
    header: ["period"],
    cells: (one) => [`${one.local} - ${one.endLocal}`],
    inOrder: true,
    needsNoZone: true,
  },
  "date, from and to": {
    header: ["date", "to", "from"],
    cells: (one) => [date(one), one.endLocal.slice(11), one.local.slice(11)],
    inOrder: true,
    needsNoZone: true,
  },
  "year to minute": {
    header: ["Year", "Month", "Day", "Hour", "Minute"],
    cells: (one) => one.local.split(/\D/).map(Number),
    inOrder: true,
  },
  "periods from midnight": { header: ["date", "period"], cells: (one) => [date(one), one.elapsed] },
  "periods from 0": { header: ["date", "slot"], cells: (one) => [date(one), one.elapsed - 1] },
  "periods across": { header: ["date"], cells: (one) => [date(one)], across: (one) => one.elapsed },
  "hour ending, part and flag": {
    header: ["Day", "HourEnding", "Interval", "RepeatedHour"],
    cells: (one, minutes) => [
      date(one),
      hourEnding(one),
      (one.clockMinutes % 60) / minutes + 1,
      one.isSecond ? "Y" : "N",
    ],
  },
  "hour ending with a mark": {
    header: ["Date", "HE"],
    cells: (one) => [date(one), `${hourEnding(one)}${one.isSecond ? "X" : ""}`],
    minutes: 60,
  },
};

const layouts = fc.record({
  eve: fc.constantFrom(...EVES),
  minutes: fc.constantFrom(60, 30, 15),
  times: fc.constantFrom(...Object.keys(TIMES)),
  order: fc.constantFrom("forward", "reversed", "shuffled"),
  delimiter: fc.constantFrom(",", ";", "\t"),
  hasTitle: fc.boolean(),
  seed: fc.nat(),
});

/** `series` are `{ label, values }`, with a value for each interval. */
function written({ times, minutes, order, delimiter, hasTitle, seed }, all, [labelName, valueName], series) {
  const { header, cells, across, inOrder } = TIMES[times];
  const long = all.flatMap((one, index) =>
    series.map(({ label, values }) => ({ one, cells: [...cells(one, minutes), ...label], value: values[index] })),
  );
  const width = (25 * 60) / minutes;
  const rows = across
    ? rollups(
        long,
        (day) => [...day[0].cells, ...range(width).map((at) => day[at]?.value ?? "")],
        (row) => row.cells.join(),
      ).map(([, row]) => row)
    : long.map((row) => [...row.cells, row.value]);
  const ordered =
    order === "reversed"
      ? rows.reverse()
      : order === "shuffled" && !inOrder
        ? shuffler(randomStream(`${seed}`).uniform)(rows)
        : rows;
  const names = [...header, ...labelName, ...(across ? range(1, width + 1) : [valueName])];
  const spelt = (cell) => (typeof cell === "number" && delimiter === ";" ? String(cell).replace(".", ",") : cell);
  return [
    ...(hasTitle ? ["Made-up figures", ""] : []),
    ...[names, ...ordered].map((row) => row.map(spelt).join(delimiter)),
  ];
}

const settled = (layout) => ({ ...layout, minutes: TIMES[layout.times].minutes ?? layout.minutes });
const randomValues = (seed, count, most) => {
  const { uniform } = randomStream(seed);
  return range(count).map(() => Math.floor(uniform() * most));
};

it("a market's prices come back at their instants", async () => {
  await fc.assert(
    fc.asyncProperty(layouts.map(settled), async (layout) => {
      const all = intervalsOf(layout.eve, layout.minutes);
      const series = ["NORTH", "SOUTH"].map((zone) => ({
        label: [zone],
        values: randomValues(zone + layout.seed, all.length, 20_000).map((cents) => (cents - 1000) / 100),
      }));
      const lines = written(layout, all, [["Hub"], "Price"], series);
      expect(
        await exported("price", lines, { zone: "south", timeZone: layout.eve.zone, ...TIMES[layout.times].options }),
      ).toEqual(all.map(({ instant }, index) => `${iso(instant)}=${series[1].values[index]}`));
    }),
    RUNS,
  );
});

const UNITS = {
  kWh: (wh) => wh / 1000,
  Wh: (wh) => wh,
  kW: (wh, minutes) => (wh * 60) / minutes / 1000,
  W: (wh, minutes) => (wh * 60) / minutes,
};

it("a household's import less export comes back in its local hours", async () => {
  const meters = fc.record({
    unit: fc.constantFrom(...Object.keys(UNITS)),
    isTotal: fc.boolean(),
    hasExport: fc.boolean(),
    saysZone: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(layouts.map(settled), meters, async (layout, { unit, hasExport, saysZone, ...meter }) => {
      const times = TIMES[layout.times];
      const all = intervalsOf(layout.eve, layout.minutes);
      const [imports, exports] = ["in", "out"].map((flow) => randomValues(flow + layout.seed, all.length, 900));
      // A total that is stamped with a start is what the register showed then. Otherwise it includes its interval.
      const isTotal =
        meter.isTotal &&
        unit.endsWith("h") &&
        times.header.length === 1 &&
        !times.across &&
        !/spans/.test(layout.times);
      const includes = /ends/.test(layout.times) ? 1 : 0;
      const spelt = (values) =>
        values.map((wh, at) => UNITS[unit](isTotal ? 5e6 + sum(values.slice(0, at + includes)) : wh, layout.minutes));
      const series = [
        { label: ["a", "Import"], values: spelt(imports) },
        ...(hasExport ? [{ label: ["a", "Export"], values: spelt(exports) }] : []),
      ];
      const lines = written(layout, all, [["Meter ID", "Direction"], `Value (${unit})`], series);
      const timeZone = saysZone || !times.needsNoZone ? layout.eve.zone : undefined;
      const { hours } = await metered(
        { "meter.csv": lines },
        { timeZone, unit, decimal: layout.delimiter === ";" ? "," : ".", ...times.options },
      );

      const net = all.map((one, at) => ({ ...one, wh: imports[at] - (hasExport ? exports[at] : 0) }));
      const passes = (hour) =>
        rollups(
          hour,
          (pass) => sum(pass, ({ wh }) => wh),
          ({ offset }) => offset,
        ).map(([, wh]) => wh);
      const expected = rollups(
        net,
        (hour) => mean(passes(hour)) / 1000,
        ({ hour }) => hour,
      ).map(([hour, kwh]) => `a ${hour}=${kwh}`);
      expect(hours).toEqual(isTotal ? (includes ? expected.slice(1) : expected.slice(0, -1)) : expected);
    }),
    RUNS,
  );
});
