/** Layouts that are no operator's, and so must be understood by their kind. */

import { range } from "d3-array";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { built, exported, iso, saved } from "../support/layouts.ts";
import { workbook } from "../support/tables.ts";

const HOURS = range(24);
const two = (number) => String(number).padStart(2, "0");
/** Each hour's price is its number in 15 January 2024, an hour ahead of UTC. */
const DAY = HOURS.map((hour) => `${iso(Date.UTC(2024, 0, 14, 23 + hour))}=${hour}`);
const CET = { timeZone: "Europe/Rome" };

describe("a day's prices are found with", () => {
  it.each([
    ["a compact date and hours from 1", ["Data;Ora;PUN", ...HOURS.map((hour) => `20240115;${hour + 1};${hour}`)], CET],
    [
      "ends, in German",
      ["Intervallende;Preis", ...HOURS.map((hour) => `${iso(Date.UTC(2024, 0, 15, hour + 1))};${hour}`)],
      CET,
    ],
    [
      "year, month, day and hour",
      ["yyyy,month,day,hr,price", ...HOURS.map((hour) => `2024,1,15,${hour},${hour}`)],
      CET,
    ],
    [
      "a clock that ends on 00:00",
      ["date,time,price", ...HOURS.map((hour) => `2024-01-15,${two((hour + 1) % 24)}:00,${hour}`)],
      CET,
    ],
    [
      "a clock without its colon",
      ["date,time,price", ...HOURS.map((hour) => `2024-01-15,${two(hour)}00,${hour}`)],
      CET,
    ],
    [
      "an hour in the price's name",
      ["Date,Period,DollarsPerMegawattHour", ...HOURS.map((hour) => `2024-01-15,${hour + 1},${hour}`)],
      CET,
    ],
    [
      "another time beside date and clock",
      ["Stand,date,time,price", ...HOURS.map((hour) => `2024-01-16 07:12,2024-01-15,${hour}:00,${hour}`)],
      CET,
    ],
    [
      "capitals run together",
      ["INTERVALENDTIME_UTC,PRICE", ...HOURS.map((hour) => `2024-01-15 ${two(hour)}:00,${hour}`)],
    ],
    [
      "an offset in a column",
      ["time,utc_offset,price", ...HOURS.map((hour) => `2024-01-15 ${hour}:00,+01:00,${hour}`)],
    ],
    [
      "the zone above the header",
      ["Time zone: UTC+01:00", "time,price", ...HOURS.map((hour) => `2024-01-15 ${hour}:00,${hour}`)],
    ],
    [
      "a time of publication first",
      [
        "Published,Delivery start,Price",
        ...HOURS.map((hour) => `2024-01-14 12:${two(hour)},2024-01-15 ${hour}:00,${hour}`),
      ],
      CET,
    ],
    [
      "a second header of types",
      ["Date,Hour,Price", "Date,Integer,Number", ...HOURS.map((hour) => `2024-01-15,${hour + 1},${hour}`)],
      CET,
    ],
    ["hours across from 1", [`Day,${HOURS.map((hour) => `Hour ${hour + 1}`)},Mean`, `15.01.2024,${HOURS},11.5`], CET],
    ["hours across from 0", [`Date,${HOURS.map((hour) => `H${two(hour)}`)}`, `2024-01-15,${HOURS}`], CET],
    ["spans across", [`Date,${HOURS.map((hour) => `${two(hour)}-${two(hour + 1)}`)}`, `2024-01-15,${HOURS}`], CET],
    ["clocks across", [`Date,${HOURS.map((hour) => `${two(hour + 1)}:00`)}`, `2024-01-15,${HOURS}`], CET],
    [
      "hours 3A and 3B across",
      [
        `Date,${["1", "2", "3A", "3B", ...range(4, 25)].map((hour) => `Hour ${hour}`)}`,
        `2024-01-15,0,1,2,,${range(3, 24)}`,
      ],
      CET,
    ],
    [
      "a row for each variable",
      [
        "time,variable,value",
        ...HOURS.flatMap((hour) => [`2024-01-15 ${hour}:00,load,9`, `2024-01-15 ${hour}:00,spot price,${hour}`]),
      ],
      CET,
    ],
    [
      "a zone under any name",
      [
        "time,mercado,price",
        ...HOURS.flatMap((hour) => [`2024-01-15 ${hour}:00,PT,9`, `2024-01-15 ${hour}:00,ES,${hour}`]),
      ],
      { ...CET, zone: "ES" },
    ],
    [
      "a zone by its number",
      [
        "time,pnode_id,price",
        ...HOURS.flatMap((hour) => [`2024-01-15 ${hour}:00,1,9`, `2024-01-15 ${hour}:00,7,${hour}`]),
      ],
      { ...CET, zone: "7" },
    ],
    [
      "the shorter of two prefixes",
      ["time,DE_LU_price,DE_price", ...HOURS.map((hour) => `2024-01-15 ${hour}:00,9,${hour}`)],
      { ...CET, zone: "DE" },
    ],
    [
      "a run chosen by --where",
      [
        "time,run,price",
        ...HOURS.flatMap((hour) => [`2024-01-15 ${hour}:00,RT,9`, `2024-01-15 ${hour}:00,DA,${hour}`]),
      ],
      { ...CET, where: ["run=da"] },
    ],
    [
      "several tables of tagged records",
      [
        "C,REPORT",
        "I,X,SUMS,1,END_TIME,TOTALDEMAND,LOAD_FORECAST",
        ...HOURS.map((hour) => `D,X,SUMS,1,2024/01/15 ${hour + 1}:00,9,9`),
        "I,X,PRICE,1,END_TIME,RRP",
        ...HOURS.map((hour) => `D,X,PRICE,1,2024/01/15 ${hour + 1}:00,${hour}`),
      ],
      CET,
    ],
  ])("%s", async (_, lines, options = {}) => {
    expect(await exported("price", lines, options)).toEqual(DAY);
  });

  it("hours across a workbook", async () => {
    const bytes = await workbook({
      Prices: [
        ["Date", ...range(1, 25)],
        [new Date("2024-01-15"), ...HOURS],
      ],
    });
    expect(await exported("price", bytes, CET)).toEqual(DAY);
  });
});

it.each([
  ["starts", "time", (block) => `2024-01-15 ${4 * block}:00`],
  ["ends", "end", (block) => `2024-01-15 ${4 * block + 4}:00`],
  ["spans", "date,block", (block) => `2024-01-15,${two(4 * block)}:00 - ${two((4 * block + 4) % 24)}:00`],
  ["spans of hours", "date,hours", (block) => `2024-01-15,${4 * block}-${4 * block + 4}`],
  ["numbers", "date,block", (block) => `2024-01-15,${block + 1}`],
])("blocks of four hours, given by their %s, fill their hours", async (kind, header, time) => {
  const reading = exported("price", [`${header},price`, ...range(6).map((block) => `${time(block)},${block}`)], {
    timeZone: "UTC",
  });
  if (kind === "numbers") await expect(reading).rejects.toThrow("does not show how long");
  else expect(await reading).toEqual(HOURS.map((hour) => `2024-01-15T${two(hour)}:00=${Math.floor(hour / 4)}`));
});

it("hour 25 is the repeated hour where it is listed after hour 2", async () => {
  const lines = ["date,hour,price", ...[1, 2, 25, ...range(3, 25)].map((hour, at) => `2024-11-03,${hour},${at}`)];
  expect(await exported("price", lines, { timeZone: "America/Los_Angeles" })).toEqual(
    range(25).map((at) => `${iso(Date.UTC(2024, 10, 3, 7 + at))}=${at}`),
  );
});

it("a flag for all of summer time marks the first pass", async () => {
  const rows = ["26 12:00,true,1", "27 02:00,false,3", "27 02:00,true,2", "27 03:00,false,4"].map(
    (row) => `2024-10-${row}`,
  );
  expect((await exported("price", ["time,is_dst,price", ...rows], CET)).slice(1, 3)).toEqual([
    "2024-10-27T00:00=2",
    "2024-10-27T01:00=3",
  ]);
});

describe("what cannot be told is refused:", () => {
  const day = (date, hours) => ["date,hour,price", ...hours.map((hour) => `${date},${hour},${10 + hour}`)];

  it.each([
    [
      "times that run from 00:30 to midnight",
      ["time,price", ...range(1, 49).map((half) => `${iso(Date.UTC(2024, 0, 15, 0, 30 * half))},1`)],
      "--stamp end",
    ],
    ["hours with neither 0 nor 24", day("2024-01-15", range(7, 22)), "--stamp start"],
    ["24 hours on spring's day", day("2024-03-31", range(1, 25)), "--time-zone UTC+1"],
    ["25 hours on a day of 24", day("2024-11-03", range(1, 26)), "Check --time-zone"],
    ["hours across without a day", [`Zone,${range(1, 25)}`, `A,${HOURS}`], "of which day"],
    [
      "two runs",
      ["time,run,volume,price", "2024-01-15 01:00,DA,1.5,1", "2024-01-15 01:00,RT,2.5,2"],
      'told apart by "run" ("DA", "RT"). Choose one, as in --where "run=DA"',
    ],
  ])("%s", async (_, lines, message) => {
    await expect(exported("price", lines, CET)).rejects.toThrow(message);
  });
});

describe("buildMarket", () => {
  const lines = (first, count) => [
    "time,price,load",
    ...range(first, first + count).map((hour) => `2024-01-15T${two(hour)}:00Z,${hour},${hour}`),
  ];

  it("reads every table of a zip archive, and of one inside it", async () => {
    const [early, late] = [lines(0, 12), lines(12, 12)].map((part) => Buffer.from(part.join("\n")));
    const [path] = saved({
      "both.zip": zipSync({ "a.csv": early, "readme.txt": Buffer.from("Hello"), "b.zip": zipSync({ "b.csv": late }) }),
    });
    const { events, notes } = await built("market", [], { price: path, load: path, hours: "7-21" });
    expect(events.map(({ price }) => price)).toEqual(range(7, 22));
    expect(notes.price).toEqual(['a.csv and 1 more file: "price"; times "time" as starts, in UTC']);
  });

  it("weighs intervals by their lengths", async () => {
    const [price, load] = saved({
      "p.csv": ["start,end,price", "2024-01-15T00:00Z,2024-01-15T00:45Z,4", "2024-01-15T00:45Z,2024-01-15T02:00Z,8"],
      "l.csv": lines(0, 2),
    });
    expect((await built("market", [], { price, load })).events.map((event) => event.price)).toEqual([5, 8]);
  });

  it.each([
    [{ capacity: undefined }, "--fleet FILE"],
    [{ capacity: "7" }, '--capacity is "7"'],
    [{ load: undefined }, "--load is missing"],
    [{ from: "2025-01-01" }, "No hour is left"],
    [{ from: "2024-02-30" }, "such as 2021-02-01"],
    [{ from: "2024-02-02", to: "2024-02-01" }, "Swap them"],
    [{ hours: "7-24" }, "from 0 to 23"],
    [{ stamp: "middle" }, '"start" or "end"'],
    [{ zone: "Europe/Oslo" }, "Use --time-zone"],
    [{ where: ["run"] }, "COLUMN=VALUE"],
    [{ where: ["run=DA"] }, 'no file has a column "run"'],
  ])("refuses %j", async (options, message) => {
    const [path] = saved({ "both.csv": lines(0, 24) });
    await expect(built("market", [], { price: path, load: path, ...options })).rejects.toThrow(message);
  });
});

it("the only column is not taken for a zone that it is not of", async () => {
  const lines = ["time,DE_LU_price", "2024-01-15 01:00,5"];
  await expect(exported("price", lines, { ...CET, zone: "FR" })).rejects.toThrow("is of DE_LU");
  expect(await exported("price", lines, { ...CET, zone: "DE-LU" })).toHaveLength(1);
});

it("a load in MWh is refused where hours give way to quarter hours", async () => {
  const minutes = [...range(0, 360, 60), ...range(360, 480, 15)];
  const files = saved({
    "both.csv": [
      "time,price,load (MWh)",
      ...minutes.map((minute) => `${iso(Date.UTC(2024, 0, 15, 0, minute))},5,${minute + 9}`),
    ],
  });
  await expect(built("market", [], { price: files, load: files, ...CET })).rejects.toThrow("change in length");
});
