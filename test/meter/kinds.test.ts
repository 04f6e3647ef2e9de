/** Layouts that are no utility's, and so must be understood by their kind. */

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { range } from "d3-array";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { simulatedMeterCsv } from "../../shared/example/simulated-meter.ts";
import { localMinutes } from "../../shared/meter/calendar.ts";
import { readMeter } from "../../shared/meter/read.ts";
import { diskSource, memorySource } from "../../shared/tables/source.ts";
import { built, iso, metered, saved } from "../support/layouts.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { file, listening } from "../support/tables.ts";

const at = (minutes, day = "2024-01-15") => iso(Date.parse(day) + 60_000 * minutes);
const HALVES = range(48);
/** In Wh. An hour is 400 + 20 times its number, in unequal halves. */
const use = (half) => (half % 2 === 0 ? 100 : 300) + 10 * Math.floor(half / 2);
const usedBefore = (half) => range(half).reduce((sum, one) => sum + use(one), 0);
const DAY = range(24).map((hour) => `a ${at(60 * hour)}=${(400 + 20 * hour) / 1000}`);
const rows = (cells, halves = HALVES) => halves.flatMap((half) => cells(at(30 * half), use(half), half));
const hoursOf = async (lines, options) => (await metered({ "a.csv": lines }, options)).hours;
const without = (...hours) => DAY.filter((_, hour) => !hours.includes(hour));

describe("a household's day is found with", () => {
  it.each([
    ["a row of units", ["id,time,consumption,price", "-,local,Wh,EUR/kWh", ...rows((time, wh) => `a,${time},${wh},`)]],
    ["a row of units under unknown names", ["Zeit;Menge", "-;Wh", ...rows((time, wh) => `${time};${wh}`)]],
    [
      "a row of units and formats",
      ["id,time,energy", "text,yyyy-mm-dd hh:mm,[Wh]", ...rows((time, wh) => `a,${time},${wh}`)],
    ],
    ["the unit run into the name", ["time,importWh", ...rows((time, wh) => `${time},${wh}`)]],
    ["the unit in words", ["time,Mean load (watts)", ...rows((time, wh) => `${time},${2 * wh}`)]],
    [
      "the unit and the id above",
      ["Meter number: a", "Unit: kW", "", "time,value", ...rows((time, wh) => `${time},${wh / 500}`)],
    ],
    ["no header", rows((time, wh) => `${time},${wh / 1000}`)],
    [
      "energy beside power and cost",
      ["time,Demand (kW),Energy (Wh),Cost (EUR),Voltage", ...rows((time, wh) => `${time},9,${wh},1,230`)],
    ],
    [
      "tariffs in columns",
      ["time,Peak (Wh),Off-peak (Wh)", ...rows((time, wh, half) => (half > 12 ? `${time},${wh},` : `${time},,${wh}`))],
    ],
    [
      "tariffs beside their total",
      ["time,Import T1 (Wh),Import T2 (Wh),Import (Wh)", ...rows((time, wh) => `${time},50,${wh - 50},${wh}`)],
    ],
    [
      "a tariff called standard",
      ["time,Use (Wh) peak,Use (Wh) standard", ...rows((time, wh) => `${time},50,${wh - 50}`)],
    ],
    [
      "a total of another name",
      ["time,Use (Wh) T1,Use (Wh) T2,Use (Wh) billed", ...rows((time, wh) => `${time},50,${wh - 50},${wh}`)],
    ],
    ["export in Norwegian", ["Fra;Forbruk (Wh);Eksport (Wh)", ...rows((time, wh) => `${time};${wh + 5};5`)]],
    ["power in Cyrillic", ["time;Мощность, Вт", ...rows((time, wh) => `${time};${2 * wh}`)]],
    ["phases", ["time,L1 (W),L2 (W),L3 (W)", ...rows((time, wh) => `${time},${wh},${wh - 9},9`)]],
    ["a net column", ["time,Consumption,Generation,Net", ...rows((time, wh) => `${time},9,8,${wh / 1000}`)]],
    ["export written as negative", ["time,Bezug (Wh),Einspeisung (Wh)", ...rows((time, wh) => `${time},${wh + 5},-5`)]],
    [
      "export only where there is some",
      [
        "time,flow,Wh",
        ...rows((time, wh, half) =>
          half === 24 || half === 25
            ? [`${time},Delivered,${wh + 5}`, `${time},Received,5`]
            : `${time},Delivered,${wh}`,
        ),
      ],
    ],
    [
      "export in half of an hour",
      [
        "time,import_w,export_w",
        ...rows((time, wh, half) => (half > 20 && half < 31 ? `${time},${2 * wh + 5},5` : `${time},${2 * wh},`)),
      ],
    ],
    [
      "facts about the home",
      [
        "id,time,kwh,heating_type,unit,sms_received,controlled",
        ...rows((time, wh) => `a,${time},${wh / 1000},gas,4B,1,1`),
      ],
    ],
    ["its readings headed Meter", ["time,Meter (Wh)", ...rows((time, wh) => `${time},${wh}`)]],
    [
      "a folder zipped",
      zipSync({ "homes/a.csv": Buffer.from(["time,Wh", ...rows((time, wh) => `${time},${wh}`)].join("\n")) }),
    ],
    [
      "the unit in the channel's name",
      ["time,Read Value,Read Type", ...rows((time, wh) => `${time},${wh / 500},Active Import (kW)`)],
    ],
    [
      "controlled load and net generation",
      [
        "time,GENERAL_SUPPLY_WH,CONTROLLED_LOAD_WH,GROSS_GENERATION_WH,NET_GENERATION_WH",
        ...rows((time, wh) => `${time},${wh},7,99,7`),
      ],
    ],
    [
      "registers that are only numbered",
      ["time,delivered_1,delivered_2,returned_1,returned_2", ...rows((time, wh) => `${time},${wh / 1000},3,1,2`)],
    ],
    ["A+ and A-", ["time,A+ (Wh),A- (Wh)", ...rows((time, wh) => `${time},${wh + 5},5`)]],
    ["numbered half hours", ["date,half_hour,Wh", ...rows((_, wh, half) => `2024-01-15,${half + 1},${wh}`)]],
    [
      "half hours across, backwards",
      [
        `Date,${HALVES.map((half) => at(1440 - 30 * half).slice(11))}`,
        `2024-01-15,${HALVES.map((half) => use(47 - half) / 1000)}`,
      ],
    ],
    [
      "OBIS codes",
      [
        "time;OBIS;value;unit",
        ...rows((time, wh) => [`${time};1-0:1.8.1;${wh};Wh`, `${time};1-0:1.8.2;7;Wh`, `${time};1-0:2.8.0;7;Wh`]),
      ],
    ],
    [
      "rows of gas",
      [
        "type,time,usage,units",
        ...rows((time, wh) => [`Electric usage,${time},${wh},Wh`, `Natural gas usage,${time},3,therms`]),
      ],
    ],
    [
      "a running total",
      ["time,reading", ...rows((time, _, half) => `${time},${(8e6 + usedBefore(half)) / 1000}`, range(49))],
    ],
    ["a running total from 0", ["time,Wh", ...rows((time, _, half) => `${time},${usedBefore(half)}`, range(49))]],
    [
      "a running total that fails once",
      ["time,Wh", ...rows((time, _, half) => `${time},${half === 9 ? 0 : 8e6 + usedBefore(half)}`, range(49))],
    ],
    [
      "half hours across, numbered",
      [`id,day,${HALVES.map((half) => `hh_${half}`)}`, `a,2024-01-15,${HALVES.map((half) => use(half) / 1000)}`],
    ],
    [
      "half hours across, with a unit",
      [`Date,${HALVES.map((half) => `${at(30 * half).slice(11)} (Wh)`)},Total`, `2024-01-15,${HALVES.map(use)},9`],
    ],
    ["ends written as last minutes", ["end,Wh", ...rows((_, wh, half) => `${at(30 * half + 29)},${wh}`)]],
    [
      "a clock that drifts",
      ["time,Wh", ...rows((_, wh, half) => `${at(30 * half + (half % 7 === 6 ? -1 : 0))},${wh}`)],
    ],
    ["a lone reading at the next midnight", ["time,Wh", ...rows((time, wh) => `${time},${wh}`, range(49))]],
    [
      "power every ten seconds",
      [
        "time,W",
        ...range(8640).map(
          (step) => `${new Date(Date.UTC(2024, 0, 15) + 1e4 * step).toISOString()},${2 * use(Math.floor(step / 180))}`,
        ),
      ],
    ],
  ])("%s", async (_, lines, options = {}) => {
    expect(await hoursOf(lines, options)).toEqual(DAY);
  });

  it("its import in one file and its export in another, in a zip archive", async () => {
    const [taken, given] = [
      ["id,time,import_wh", ...rows((time, wh) => `a,${time},${wh + 5}`)],
      ["id,time,export_wh", ...rows((time) => `a,${time},5`)],
    ];
    expect(
      await hoursOf(zipSync({ "in.csv": Buffer.from(taken.join("\n")), "out.csv.gz": gzipSync(given.join("\n")) })),
    ).toEqual(DAY);
  });

  it("a numbered column for each household", async () => {
    const lines = [`time,${range(1, 25)}`, ...rows((time, wh) => `${time},${range(24).map(() => wh / 1000)}`)];
    const hours = await hoursOf(lines, { ids: new Set(["7"]) });
    expect(hours.map((hour) => hour.replace("7", "a"))).toEqual(DAY);
  });
});

describe("only the hours in doubt are left out", () => {
  it.each([
    [
      "at a reset",
      [
        "time,Wh",
        ...rows(
          (time, _, half) => `${time},${half < 12 ? 8e6 + usedBefore(half) : usedBefore(half) - usedBefore(12)}`,
          range(49),
        ),
      ],
      [5],
      "reset",
    ],
    [
      "where a total is missing on the hour",
      [
        "time,Wh",
        ...rows((time, _, half) => (half === 12 || half === 21 ? [] : `${time},${8e6 + usedBefore(half)}`), range(49)),
      ],
      [5, 6],
    ],
    [
      "where import is missing beside export",
      ["time,import_wh,export_wh", ...rows((time, wh, half) => `${time},${half === 6 || half === 7 ? "" : wh},0`)],
      [3],
    ],
    [
      "where one register is missing",
      ["time,T1 (Wh),T2 (Wh)", ...rows((time, wh, half) => `${time},${half === 6 || half === 7 ? "" : wh - 1},1`)],
      [3],
    ],
  ])("%s", async (_, lines, lost, warning = undefined) => {
    const { hours, warnings } = await metered({ "a.csv": lines });
    expect(hours).toEqual(without(...lost));
    expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });
});

it("a stray reading on the half hour costs hourly data nothing", async () => {
  expect(
    await hoursOf(["time,Wh", ...range(24).map((hour) => `${at(60 * hour)},${400 + 20 * hour}`), `${at(330)},77`]),
  ).toEqual(DAY);
});

it.each([
  ["2024-03-31", (quarter) => 15 * quarter + (quarter >= 8 ? 60 : 0), 23],
  ["2024-10-27", (quarter) => 15 * quarter - (quarter >= 12 ? 60 : 0), 25],
])("totals and ends without a zone are followed through %s", async (day, minutes, hours) => {
  const totals = await hoursOf([
    "time,Wh",
    ...range(4 * hours + 1).map((quarter) => `${at(minutes(quarter), day)},${8e6 + 100 * quarter}`),
  ]);
  const ends = await hoursOf([
    "end,Wh",
    ...range(1, 4 * hours + 1).map((quarter) => `${at(minutes(quarter), day)},100`),
  ]);
  const expected = range(24).flatMap((hour) => (hours === 23 && hour === 2 ? [] : `a ${at(60 * hour, day)}=0.4`));
  expect([totals, ends]).toEqual([expected, expected]);
});

it.each([
  [
    "watt-hours taken for kWh",
    ["time,value", ...rows((time, wh) => `${time},${wh}`)],
    {},
    "implausible for a home. Check --unit",
  ],
  ["UTC across a clock change", ["time,kwh", "2024-03-30T12:00Z,1", "2024-04-01T12:00Z,1"], {}, "--time-zone"],
  ["an hour that spring skips", ["time,kwh", "2024-03-31 02:00,1"], { timeZone: "Europe/Oslo" }, "kept as written"],
  ["readings of two hours", ["time,kwh", ...range(12).map((step) => `${at(120 * step)},1`)], {}, "spread evenly"],
  ["generation beside import", ["time,import,solar", "2024-01-15 01:00,1,1"], {}, '"solar" was not subtracted'],
  ["a --unit that the file gainsays", ["time,kwh", "2024-01-15 01:00,1"], { unit: "Wh" }, "--unit Wh was not applied"],
])("warns of %s", async (_, lines, options, warning) => {
  expect((await metered({ "a.csv": lines }, options)).warnings).toEqual([expect.stringContaining(warning)]);
});

it.each([
  ["power in no unit", ["time,power", "2024-01-15 01:00,1"], "--unit kW or --unit W"],
  ["several circuits", ["time,Oven (kWh),Fridge (kWh)", "2024-01-15 01:00,1,1"], "--consumption-column"],
  ["no readings", ["id,time,note", "a,2024-01-15 01:00,x"], "--consumption-column"],
  ["an unknown unit", ["time,value,unit", "2024-01-15 01:00,1,MJ"], '"MJ" is not kWh'],
  ["times that look like ends", ["time,Wh", ...rows((_, wh, half) => `${at(30 * half + 30)},${wh}`)], "--stamp end"],
  ["25 hours in no zone", ["date,hour,kwh", ...range(1, 26).map((hour) => `2024-10-27,${hour},1`)], "--time-zone"],
  [
    "23 hours in no zone",
    ["date,hour,kwh", "2024-03-30,24,1", ...range(1, 24).map((hour) => `2024-03-31,${hour},1`)],
    "--time-zone",
  ],
  [
    "two series",
    ["id,time,way,kwh", "a,2024-01-15 01:30,X,1", "a,2024-01-15 01:30,Y,2"],
    'row 2 and row 3: "a" has different readings for 2024-01-15T01:30. There are several series, told apart by "way" ("X", "Y")',
  ],
  [
    "households under an unknown name",
    ["Kunde,time,kwh", "x,2024-01-15 01:00,1", "y,2024-01-15 01:00,2"],
    "--id-column",
  ],
  ["NEM13", ["100,NEM13,200401101030,A,B", "250,1,11"], "NEM12"],
  [
    "a NEM12 day cut short",
    ["100,NEM12,1,A,B", "200,1,E1,E1,E1,N1,M,KWH,30,", "300,20240115,1,2,A"],
    "row 3: this day does not have 48 readings",
  ],
  ["XML of another kind", "<a><b>1</b></a>", "no Green Button readings"],
  ["XML cut short", "<feed><entry>", "cut short"],
])("refuses %s", async (_, lines, message) => {
  await expect(hoursOf(lines)).rejects.toThrow(message);
});

it("NEM12 adds import channels, passes over reactive and void readings, and moves from market time", async () => {
  const channel = (suffix, unit, values, quality = "A") => [
    `200,a,E1E2Q1,,${suffix},,M,${unit},30,`,
    `300,20240114,${values},${quality},,,,`,
  ];
  const lines = [
    "100,NEM12,202401170400,X,Y",
    ...channel("Q1", "KVARH", HALVES),
    ...channel(
      "E2",
      "WH",
      HALVES.map(() => 50),
    ),
    ...channel(
      "E1",
      "KWH",
      HALVES.map(() => 0.2),
      "V",
    ),
    ...["400,1,44,A,,", "400,45,46,N,,", "400,47,48,S14,,"],
  ];
  const hours = await hoursOf(lines, { timeZone: "Australia/Sydney" });
  expect(hours).toEqual([...range(1, 23), 24].map((hour) => `a ${at(60 * hour, "2024-01-14")}=0.5`));
});

it("Green Button finds each block's type by its links, wherever it stands, and keeps the file's summer time", async () => {
  const link = (rel, href) => `<link rel="${rel}" href="/${href}"/>`;
  const fields = (given) =>
    Object.entries(given)
      .map(([name, value]) => `<e:${name}>${value}</e:${name}>`)
      .join("");
  const entry = (links, name, content) =>
    `<entry>${links.join("")}<content><e:${name}>${content}</e:${name}></content></entry>`;
  const reading = (hour, value) =>
    fields({
      IntervalReading: fields({
        cost: 9,
        timePeriod: fields({ duration: 3600, start: Date.UTC(2024, 2, 10, hour) / 1000 }),
        value,
      }),
    });
  const channels = [
    [1, 72, 1, 900],
    [10, 72, 19, 200],
    [3, 169, 1, 7],
  ];
  const feed = [
    ...channels.map(([id, , , value]) =>
      entry(
        [link("self", `MeterReading/${id}/IntervalBlock/1`)],
        "IntervalBlock",
        reading(6, value) + reading(7, value),
      ),
    ),
    ...channels.map(([id]) =>
      entry([link("self", `MeterReading/${id}`), link("related", `ReadingType/${id}`)], "MeterReading", ""),
    ),
    ...channels.map(([id, uom, flowDirection]) =>
      entry([link("self", `ReadingType/${id}`)], "ReadingType", fields({ uom, flowDirection })),
    ),
    entry(
      [],
      "LocalTimeParameters",
      fields({ dstEndRule: "B40E2000", dstOffset: 3600, dstStartRule: "360E2000", tzOffset: -18000 }),
    ),
  ];
  expect(await hoursOf(gzipSync(`<feed xmlns:e="http://naesb.org/espi">${feed.join("\n")}</feed>`))).toEqual([
    "a 2024-03-10T01:00=0.7",
    "a 2024-03-10T03:00=0.7",
  ]);
});

it("files of one name in two folders are two households", async () => {
  const lines = ["time,kwh", "2024-01-15 01:00,1"];
  expect((await metered({ "x/use.csv": lines, "y/use.csv": lines })).hours).toEqual([
    "x/use 2024-01-15T01:00=1",
    "y/use 2024-01-15T01:00=1",
  ]);
});

describe("beside the readings", () => {
  const minutes = (text) => Date.parse(`${text}Z`) / 60_000;

  it("a tariff is set aside, on their clock", async () => {
    const files = [
      ["time,kwh", "2024-07-15T00:00Z,1"],
      ["time,price", "2024-07-15T00:00Z,3", "2024-07-15T00:30Z,4"],
    ];
    const { tariffs, hasPrice } = await readMeter(
      files.map((lines) => memorySource(file(lines))),
      { timeZone: "Europe/Oslo" },
    );
    const [start, half, end] = ["02:00", "02:30", "03:00"].map((clock) => minutes(`2024-07-15T${clock}`));
    expect([hasPrice, tariffs]).toMatchObject([false, [{ column: 1, start: [start, half], end: [half, end] }]]);
  });

  it("a calendar's times are local unless they say otherwise", () => {
    const table = {
      name: "t",
      header: ["start"],
      rows: [["2024-07-15 02:00"], ["2024-07-15T00:00Z"]],
      rowNumbers: [2, 3],
      options: {},
    };
    expect(localMinutes(table, 0, { timeZone: "Europe/Oslo" })).toEqual([0, 1].map(() => minutes("2024-07-15T02:00")));
  });

  it("the temperature is known for every hour, as the mean of all rows", async () => {
    const { panel } = await readMeter(
      [memorySource(file(["id,time,kwh,temperature", "a,2024-01-15 01:00,1,3", "b,2024-01-15 01:30,1,4"]))],
      listening(),
    );
    expect([1, 2].map((hour) => panel.meanTemperature(minutes(`2024-01-15T0${hour}:00`) / 60))).toEqual([
      3.5,
      Number.NaN,
    ]);
  });
});

it("what buildReadings writes is read back as the same hours, prices and event days", async () => {
  const original = simulatedMeterCsv(2, { days: 20, eta: 6, noise: 0.05, priceEvery: "hour" });
  const { text, households, hours } = await built("meter", saved({ "meter.csv": original }));
  const [before, after] = await Promise.all(
    [original, text].map((content) => readMeter([memorySource(file(content))], listening())),
  );
  const all = ({ panel }) => [...panel.households].map(([id, household]) => [id, panel.hoursOf(household)]);
  expect([households, hours, text.split("\n")[0]]).toEqual([2, 960, "id,time,kwh,price,temperature,synthetic"]);
  expect(all(after)).toEqual(all(before));
});

it.skipIf(lacksReference())("Low Carbon London's tariff workbook has the half hours of its events", async () => {
  const readings = memorySource(file(["LCLid,tstp,energy(kWh/hh)", "a,2013-07-01 12:00:00,0.2"]));
  const { tariffs } = await readMeter([readings, await diskSource(reference("panels/lcl-Tariffs.xlsx"))], listening());
  const [{ table, column, start, end }] = tariffs;
  const firstLow = table.rows.findIndex((row) => row[column] === "Low");
  const [firstEvent] = readFileSync(reference("panels/lcl-events.csv"), "utf8").split("\n")[1].split(",");
  expect([start.length, iso(60_000 * start[firstLow]), end[firstLow] - start[firstLow]]).toEqual([
    17_520,
    iso(`${firstEvent}Z`),
    30,
  ]);
});

it.each([
  ["export", "id,time,import,export", (late) => `${late ? "a" : "b"},TIME,3,${late ? 1 : ""}`],
  ["a household", "time,b,a", (late) => `TIME,3,${late ? 2 : ""}`],
])("%s that begins far down the file is not missed", async (_, header, row) => {
  const lines = range(25_000).map((hour) => row(hour === 24_999).replace("TIME", at(60 * hour)));
  expect((await hoursOf([header, ...lines])).filter((hour) => hour.startsWith("a"))).toEqual([
    `a ${at(60 * 24_999)}=2`,
  ]);
});

it("flats called A1 and B1 are households, and channels called E1 and B1 are not", async () => {
  const read = async (names) =>
    (await hoursOf([`time,${names}`, "2024-01-15 01:00,3,1"])).map((hour) => hour.replace(/ .*=/, "="));
  expect([await read("A1,B1"), await read("E1,B1")]).toEqual([["A1=3", "B1=1"], ["a=2"]]);
});

it.each([
  [["time,Use (Wh) peak,Use (Wh) winter", ...rows((time, wh) => `${time},50,${wh}`)], "could be any of"],
  [
    ["time,register,Wh", ...rows((time, wh) => [`${time},Use peak,50`, `${time},Use winter,${wh}`])],
    "could be the total of",
  ],
  [["date,time,half,kwh", "2024-01-15,12:00,AM,1", "2024-01-15,12:00,PM,1"], "AM and PM apart"],
])("what could be read in two ways is refused (%#)", async (lines, message) => {
  await expect(hoursOf(lines)).rejects.toThrow(message);
});

it("a column of energy that is not used is named, and a total is no household", async () => {
  const { warnings } = await metered({ "a.csv": ["time,Consumption (kWh),Oddane (kWh)", "2024-01-15 01:00,3,1"] });
  expect(warnings.join()).toContain('did not use "Oddane (kWh)"');
  expect(await hoursOf(["time,H1,H2,Total", "2024-01-15 01:00,3,1,4"])).toHaveLength(2);
});
