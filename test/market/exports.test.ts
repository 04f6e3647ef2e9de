import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { demandFromLoad } from "../../shared/market/demand.ts";
import { readExport } from "../../shared/market/export.ts";
import { joinHours } from "../../shared/market/join.ts";
import { mergeExports } from "../../shared/market/series.ts";
import { memorySource } from "../../shared/tables/source.ts";
import { scratch } from "../support/command.ts";
import { file, listening, workbook, writeParquet } from "../support/tables.ts";

const iso = (time) => new Date(time).toISOString().slice(0, 16);

async function series(quantity, contents, options) {
  const exports = await Promise.all(
    contents.map((content, index) =>
      readExport(memorySource(file(content, `${quantity}${index}.csv`)), quantity, options),
    ),
  );
  return mergeExports(exports, options);
}

/** Readings as "UTC time=value", in order of time. */
async function readings(quantity, contents, given = {}) {
  const merged = await series(quantity, contents, listening({ setIn: "command", ...given }));
  return [...merged.readings].sort(([a], [b]) => a - b).map(([time, { value }]) => `${iso(time)}=${value}`);
}

describe("the same two prices are found in", () => {
  const EXPECTED = ["2025-03-04T09:00=5.5", "2025-03-04T10:00=-7"];
  const NYISO = "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)";

  it.each([
    [
      "ENTSO-E's older layout",
      [
        "MTU (CET),Day-ahead Price [EUR/MWh],Currency,BZN|AT",
        "04.03.2025 10:00 - 04.03.2025 11:00,5.5,EUR",
        "04.03.2025 11:00 - 04.03.2025 12:00,-7,EUR",
      ],
    ],
    [
      "its newer one, with two auctions",
      [
        "Area,Intraday Price (EUR/MWh),Sequence,Day-ahead Price (EUR/MWh),MTU (EET/EEST)",
        "BZN|FI,1,Sequence 2,9,04/03/2025 11:00:00",
        "BZN|FI,1,Sequence 1,5.5,04/03/2025 11:00:00",
        "BZN|FI,1,Sequence 1,-7,04/03/2025 12:00:00",
      ],
    ],
    [
      "NYISO's rows of zones",
      [NYISO, "03/04/2025 04:00,N.Y.C.,1,5.5,0", "03/04/2025 04:00,WEST,2,9,0", "03/04/2025 05:00,N.Y.C.,1,-7,0"],
      { zone: "nyc" },
    ],
    ["columns of zones", ["HourUTC,NO1,NO2", "2025-03-04 09:00,9,5.5", "2025-03-04 10:00,9,-7"], { zone: "NO2" }],
    ["a pandas series", [",0", "2025-03-04 10:00:00+01:00,5.5", "2025-03-04 11:00:00+01:00,-7"]],
    ["a pandas frame", [",time,value", "0,2025-03-04T09:00Z,5.5", "1,2025-03-04T10:00Z,-7"]],
    ["a series without a header", ["2025-03-04T09:00Z,5.5", "2025-03-04T10:00Z,-7"]],
    [
      "rows that name their unit",
      ["time,value,kind,unit", "2025-03-04T09:00Z,5.5,spot price,EUR/MWh", "2025-03-04T10:00Z,-7,spot price,EUR/MWh"],
    ],
    [
      "a German table, newest first",
      ["Datum;von;bis;Preis", "04.03.2025;11:00;12:00;-7", "04.03.2025;10:00;11:00;5,5"],
      { timeZone: "Europe/Berlin" },
    ],
    ["times that end their interval", ["Interval End (UTC),LMP", "2025-03-04 10:00,5.5", "2025-03-04 11:00,-7"]],
    [
      "times that carry their zone",
      ["time,price", "2025-03-04 10:00 (CET/CEST),5.5", "2025-03-04 11:00 (CET/CEST),-7"],
    ],
    [
      "columns that the user names",
      ["a,b,c,d", "2020-01-01T00:00Z,1741078800,1,5.5", "2020-01-01T01:00Z,1741082400,1,-7"],
      { timeColumn: "b", priceColumn: "d" },
    ],
  ])("%s", async (_, lines, options = {}) => {
    expect(await readings("price", [lines], options)).toEqual(EXPECTED);
  });

  it("a workbook's dates", async () => {
    const rows = [
      ["Time (CET/CEST)", "Price"],
      [new Date("2025-03-04T10:00Z"), 5.5],
      [new Date("2025-03-04T11:00Z"), -7],
    ];
    expect(await readings("price", [await workbook({ Prices: rows })])).toEqual(EXPECTED);
  });

  it.each([
    ["TIMESTAMPTZ '2025-03-04 09:00:00+00'", {}],
    ["TIMESTAMP_NS '2025-03-04 10:00:00'", { timeZone: "UTC+1" }],
  ])("Parquet's %s", async (first, options) => {
    const path = join(scratch(), "price.parquet");
    await writeParquet(
      path,
      `FROM (VALUES (${first}, 5.5), (${first.replace(/ (\d\d):/, (_, hour) => ` ${Number(hour) + 1}:`)}, -7)) t(time, price)`,
    );
    expect(await readings("price", [readFileSync(path)], options)).toEqual(EXPECTED);
  });
});

it("reads hours counted from 1 to 24 as ending at that time", async () => {
  const lines = ["Date,Hour Ending,Load", "2025-03-04,01:00,5", "2025-03-04,24:00,6"];
  expect(await readings("load", [lines], { timeZone: "UTC" })).toEqual(["2025-03-04T00:00=5", "2025-03-04T23:00=6"]);
});

describe("when the clocks change", () => {
  const HEADER = "MTU (CET/CEST),Price";
  const AUTUMN = ["2021-10-30T23:00=1", "2021-10-31T00:00=2", "2021-10-31T01:00=3", "2021-10-31T02:00=4"];
  const rows = ["01:00,1", "02:00,2", "02:00,3", "03:00,4"].map((row) => `31.10.2021 ${row}`);

  it("autumn's repeated hour is summer time first, whichever way the file runs", async () => {
    expect(await readings("price", [[HEADER, ...rows]])).toEqual(AUTUMN);
    expect(await readings("price", [[HEADER, ...rows.toReversed()]])).toEqual(AUTUMN);
  });

  it("a tag on the time decides", async () => {
    const tagged = [
      rows[0],
      "31/10/2021 02:00:00 (CET) - 31/10/2021 03:00:00,3",
      "31/10/2021 02:00:00 (CEST) - 31/10/2021 02:00:00 (CET),2",
      rows[3],
    ];
    expect(await readings("price", [[HEADER, ...tagged]])).toEqual(AUTUMN);
  });

  it("spring's skipped hour is left out, with a warning if it has a value", async () => {
    const options = listening();
    const lines = (value) => [HEADER, "28.03.2021 01:00,1", `28.03.2021 02:00,${value}`, "28.03.2021 03:00,2"];
    expect(await readings("price", [lines("")])).toEqual(["2021-03-28T00:00=1", "2021-03-28T01:00=2"]);
    await series("price", [lines(9)], options);
    expect(options.warnings).toEqual([expect.stringContaining("row 3: left out 1 reading")]);
  });
});

describe("load", () => {
  const lines = (...values) => [
    "Time (UTC),Day-ahead Total Load Forecast [MW],Actual Total Load [MW]",
    ...values.map((value) => `2025-03-04 ${value}`),
  ];

  it("is the actual one, with its gaps left as gaps", async () => {
    expect(await readings("load", [lines("09:00,1,2", "10:00,3,n/e")])).toEqual([
      "2025-03-04T09:00=2",
      "2025-03-04T10:00=NaN",
    ]);
  });

  it("is the forecast only if no file has any actual load", async () => {
    expect(await readings("load", [lines("09:00,1,-")])).toEqual(["2025-03-04T09:00=1"]);
    expect(await readings("load", [lines("09:00,1,-"), lines("10:00,3,4")])).toEqual(["2025-03-04T10:00=4"]);
  });

  it("comes from the latest forecast, in whatever order the files are given", async () => {
    const files = [lines("09:00,1,", "10:00,2,"), lines("10:00,3,")];
    for (const given of [files, files.toReversed()]) {
      expect(await readings("load", given)).toEqual(["2025-03-04T09:00=1", "2025-03-04T10:00=3"]);
    }
  });
});

it.each([
  ["no time zone", [["time,price", "2025-03-04 09:00,1"]], {}, "--time-zone"],
  [
    "an unknown time zone",
    [["time,price", "2025-03-04 09:00,1"]],
    { timeZone: "Europe/Atlantis" },
    "Unknown time zone",
  ],
  ["dates either way round", [["time (UTC),price", "03/04/2025 09:00,1"]], {}, "--date-order"],
  ["days without hours", [["date,price", "2025-03-04,1", "2025-03-05,1"]], {}, "no time of day"],
  ["a bad time", [["time,price", "2025-03-04T09:00Z,1", "noon,2"]], {}, 'row 3, column "time": "noon"'],
  [
    "several zones",
    [["time,zone,price", "2025-03-04T09:00Z,A,1", "2025-03-04T09:00Z,B,1"]],
    {},
    '--zone one of "A", "B"',
  ],
  [
    "another zone than asked for",
    [["time,price,BZN|AT", "2025-03-04T09:00Z,1"]],
    { zone: "FI" },
    'no single zone "FI"',
  ],
  ["several columns", [["time,a,b", "2025-03-04T09:00Z,1,2"]], {}, "--price-column"],
  ["load in place of price", [["time,Load [MW]", "2025-03-04T09:00Z,1"]], {}, "look like a price"],
  ["an empty price beside other numbers", [["time,price,volume", "2025-03-04T09:00Z,-,1"]], {}, "look like a price"],
  ["two values for one time", [["time,price", "2025-03-04T09:00Z,1", "2025-03-04T09:00Z,2"]], {}, "rows 2 and 3"],
  [
    "two currencies",
    [["time,price,currency", "2025-03-04T09:00Z,1,PLN", "2025-03-04T10:00Z,2,EUR"]],
    {},
    '"PLN", "EUR"',
  ],
  [
    "files that contradict each other",
    [1, 2].map((price) => ["time,price", `2025-03-04T09:00Z,${price}`]),
    {},
    "only one of the two",
  ],
])("prices are refused with %s", async (_, contents, options, message) => {
  await expect(readings("price", contents, options)).rejects.toThrow(message);
});

describe("joining", () => {
  async function joined(price, load, given = {}) {
    const options = listening(given);
    return {
      ...joinHours(await series("price", [price], options), await series("load", [load], options), options),
      options,
    };
  }
  const week = Array.from({ length: 7 * 24 }, (_, hour) => `${iso(Date.UTC(2025, 2, 3, hour))},1,1`);

  it("averages the readings that an hour has, and counts every hour that it drops", async () => {
    const at = (rows) => rows.map((row) => `2025-03-04T${row}`);
    const { hours, dropped } = await joined(
      ["time (UTC),price", ...at(["00:00,1", "00:15,-", "00:30,2", "01:00,5", "04:00,N/A"])],
      ["time (UTC),load", ...at(["00:00,10", "03:00,10", "04:00,10"])],
    );
    expect(hours).toEqual([{ time: Date.UTC(2025, 2, 4), price: 1.5, load: 10 }]);
    expect(dropped).toMatchObject({ load: 1, neither: 1, price: 2 });
  });

  it("filters in the market's local time, both ends included", async () => {
    const lines = ["time (UTC),price,load", ...week];
    const day = Date.UTC(2025, 2, 6) / 86_400_000;
    const filter = { from: day, to: day + 2, hours: [0, 23], weekdays: true };
    const { hours, dropped } = await joined(lines, lines, { ...filter, timeZone: "Europe/Oslo" });
    expect(hours.map(({ time }) => iso(time).slice(8))).toEqual(["05T23:00", "06T22:00", "06T23:00", "07T22:00"]);
    expect(dropped).toMatchObject({ dates: 96, weekend: 24, hours: 44 });
    expect((await joined(lines, lines, filter)).options.warnings).toEqual([expect.stringContaining("chosen in UTC")]);
  });

  it("keeps to local hours where they start on UTC's half hour", async () => {
    const lines = ["time,price,load", "2025-03-04 10:00+05:30,1,1", "2025-03-04 10:45+05:30,3,3"];
    expect((await joined(lines, lines, { hours: [10] })).hours).toEqual([
      { time: Date.UTC(2025, 2, 4, 4, 30), price: 2, load: 2 },
    ]);
  });
});

describe("required energy", () => {
  it("is the line through the anchors at the median and the 95th percentile, and never negative", () => {
    const demand = demandFromLoad(
      Array.from({ length: 101 }, (_, load) => load),
      { atMedian: 10, atP95: 100 },
    );
    expect([0, 45, 50, 95, 100].map((load) => demand[load])).toEqual([0, 0, 10, 100, 110]);
  });

  it("cannot follow a load that does not vary", () => {
    expect(() => demandFromLoad([5, 5], { atMedian: 1, atP95: 2 })).toThrow("cannot be mapped");
    expect(demandFromLoad([5, 5], { atMedian: 1, atP95: 1 })).toEqual([1, 1]);
  });
});

describe("times are placed rightly when", () => {
  it.each([
    ["one cell", (hour) => `2025-03-04 ${hour}:00`, "time"],
    ["Nord Pool's spans", (hour) => `2025-03-04,${hour - 1} - ${hour}`, "date,hours"],
    ["two", (hour) => `2025-03-04,${hour}:00`, "date,time"],
  ])("the day runs from 1:00 to 24:00, in %s", async (_, time, header) => {
    const lines = Array.from({ length: 24 }, (_, hour) => `${time(hour + 1)},${hour}`);
    const found = await readings("price", [[`${header},price`, ...lines]], { timeZone: "UTC" });
    expect([found[0], found[23]]).toEqual(["2025-03-04T00:00=0", "2025-03-04T23:00=23"]);
  });

  it.each(["UTC+0530", "UTC+5:30", "GMT+530"])("the header says %s", async (zone) => {
    expect(await readings("price", [[`time (${zone}),price`, "2025-03-04 10:00,7"]])).toEqual(["2025-03-04T04:30=7"]);
  });
});
