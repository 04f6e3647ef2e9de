import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { range, shuffler } from "d3-array";
import { describe, expect, it } from "vitest";
import { paperFleet } from "../../shared/estimate/paper/fleet.ts";
import { enrolled } from "../../shared/estimate/programme/households.ts";
import { simulatedMeterCsv } from "../../shared/example/simulated-meter.ts";
import { readIds } from "../../shared/meter/files.ts";
import { readMeter } from "../../shared/meter/read.ts";
import { isWeekend } from "../../shared/series/times.ts";
import { randomStream } from "../../shared/simulate/random.ts";
import { memorySource } from "../../shared/tables/source.ts";
import { scratch } from "../support/command.ts";
import { file, listening, workbook, writeParquet } from "../support/tables.ts";

const CSV = simulatedMeterCsv(3, { days: 70, eta: 6, noise: 0.05, priceEvery: "hour" });
const [HEADER, ...LINES] = CSV.trim().split("\n");
const ROWS = LINES.map((line) => line.split(",")).map(([id, time, date, hour, , kwh, , price, degrees]) => ({
  id,
  time,
  date,
  hour,
  kwh,
  price,
  degrees,
}));
const shuffled = (lines) => shuffler(randomStream("rows").uniform)([...lines]);

const read = (contents, options = listening()) =>
  readMeter(
    contents.map((content) => memorySource(file(content))),
    options,
  );
const estimate = async (contents, options) => paperFleet(enrolled((await read(contents, options)).panel), isWeekend);

async function firstDay(lines, options) {
  const { panel } = await read([["id,time,kwh,price", ...lines]], options);
  return panel.hoursOf(panel.households.get("a"));
}

describe("the estimate is the same, to the last bit,", async () => {
  const expected = await estimate([CSV]);

  it("and not an empty one", () => {
    expect(expected.kept.length).toBeGreaterThan(0);
  });

  it("from shuffled rows in several files, one of them gzipped", async () => {
    const lines = shuffled(LINES);
    expect(
      await estimate([[HEADER, ...lines.slice(0, 999)], gzipSync([HEADER, ...lines.slice(999)].join("\n"))]),
    ).toEqual(expected);
  });

  it("from shuffled quarter hours under other names", async () => {
    const quarters = ROWS.flatMap(({ id, time, kwh, price, degrees }) =>
      ["00", "15", "30", "45"].map((minute) =>
        [id, time.replace(":00:", `:${minute}:`), kwh / 4, price, degrees].join("\t"),
      ),
    );
    const names = {
      idColumn: "Kunde",
      timeColumn: "Zeit",
      consumptionColumn: "Menge",
      priceColumn: "Bonus",
      temperatureColumn: "Grad",
    };
    expect(await estimate([["kunde\tzeit\tmenge\tbonus\tgrad", ...shuffled(quarters)]], listening(names))).toEqual(
      expected,
    );
  });

  it("from dates and hours apart, with semicolons and decimal commas", async () => {
    const lines = ROWS.map(({ id, date, hour, kwh, price, degrees }) =>
      [id, date, hour, kwh, price, degrees].join(";").replaceAll(".", ","),
    );
    expect(await estimate([["Meter ID;Date;Hour;Consumption (kWh);Price;Temperature", ...lines]])).toEqual(expected);
  });

  it("from exports that overlap, which it mentions", async () => {
    const options = listening();
    expect(await estimate([CSV, [HEADER, ...LINES.slice(0, 100)]], options)).toEqual(expected);
    expect(options.warnings).toEqual([expect.stringContaining("100 rows")]);
  });

  it("from a workbook", async () => {
    const rows = ROWS.map(({ id, time, kwh, price, degrees }) => [id, new Date(time), +kwh, +price || null, +degrees]);
    expect(
      await estimate([await workbook({ Meter: [["id", "time", "kwh", "price", "temperature"], ...rows] })]),
    ).toEqual(expected);
  });

  it("from Parquet in several row groups", async () => {
    const [csv, parquet] = ["meter.csv", "meter.parquet"].map((name) => join(scratch(), name));
    writeFileSync(csv, CSV);
    await writeParquet(parquet, `FROM read_csv('${csv}', nullstr = ['NA', ''])`, ", ROW_GROUP_SIZE 2048");
    expect(await estimate([readFileSync(parquet)])).toEqual(expected);
  });
});

describe("an hour", () => {
  it("that lacks one of its finer readings is missing, not low", async () => {
    const hours = await firstDay(["00:00,1", "00:30,2", "01:00,1", "01:30,NA"].map((row) => `a,2021-02-01 ${row},`));
    expect([hours.consumption[0], hours.consumption[1], hours.incompleteHours]).toEqual([3, Number.NaN, 1]);
  });

  it("that autumn repeats is the mean of the two", async () => {
    expect((await firstDay(["a,2021-10-31 02:00+02:00,1,", "a,2021-10-31 02:00+01:00,2,"])).consumption[2]).toBe(1.5);
  });

  it("is placed by a date far down the file, if the first rows leave day and month open", async () => {
    const early = range(30_000).map((id) => `${id || "a"},02/01/2021 00:00,1,`);
    expect((await firstDay([...early, "a,02/13/2021 01:00,1,"])).days).toEqual(
      [1, 13].map((day) => Date.UTC(2021, 1, day) / 86_400_000),
    );
  });
});

describe("selecting", () => {
  const PEOPLE = [
    "Group,ID,Answered",
    "Price group,Simulated_1,Yes",
    "Control,Simulated_2,Yes",
    "Price group,Simulated_3,No",
  ];
  const where = (...pairs) => pairs.map((pair) => pair.join("="));

  it.each([
    [["Simulated_1"], ["Simulated_1"]],
    [
      ["id", "a", "b"],
      ["a", "b"],
    ],
    [
      ["a", "", "b"],
      ["a", "b"],
    ],
  ])("reads the list %j", async (lines, ids) => {
    expect([...(await readIds(file(lines), {})).ids]).toEqual(ids);
  });

  it("applies each condition to the table that has its column", async () => {
    const conditions = where(["group", "price group"], ["Answered", "Yes"], ["Hour", "1"], ["Hour", "2.0"]);
    const { ids, applied } = await readIds(file(PEOPLE), { where: conditions });
    const { panel, rows } = await read([CSV], { ids, where: conditions, appliedToIds: applied });
    expect([[...panel.households.keys()], rows]).toEqual([["Simulated_1"], 2 * 70]);
  });

  it.each([
    [{ where: where(["Phase", "2"]) }, 'Did you mean "Participation_Phase"?'],
    [{ where: where(["Participation_Phase", "2"]) }, 'has "Phase_2"'],
    [{ ids: new Set(["1"]) }, "none of --ids"],
  ])("says why %o leaves nothing", async (options, message) => {
    await expect(read([CSV], options)).rejects.toThrow(message);
  });
});

it.each([
  ["a price per MWh", ["id,time,kwh,Price (EUR/MWh)", "a,2021-02-01 01:00,1,"], "another unit than money per kWh"],
  ["two readings for an hour", ["id,time,kwh,price", "a,2021-02-01 01:00,1,", "a,2021-02-01 01:00,2,"], "row 3"],
  ["no id", ["id,time,kwh,price", ",2021-02-01 01:00,1,"], "the id is empty"],
  ["a bad time", ["id,time,kwh,price", "a,2021-02-01 01:00,1,", "a,2021-02-31 01:00,1,"], "not a date"],
  ["dates either way round", ["id,time,kwh,price", "a,03/04/2021 01:00,1,"], "is ambiguous"],
])("meter data is refused with %s", async (_, lines, message) => {
  await expect(read([lines])).rejects.toThrow(message);
});

describe("hours are counted rightly in a file sorted by time, whose first midnight is far down", () => {
  const ids = range(4000).map((id) => (id === 0 ? "a" : `household-${id}`));

  it.each([
    ["hours from 1 to 24", "date,hour", (hour) => `2021-02-01,${hour + 1}`],
    ["a clock from 1:00 to 24:00", "date,time", (hour) => `2021-02-01,${hour + 1}:00`],
    ["times from 1:00 to 24:00", "time", (hour) => `2021-02-01 ${hour + 1}:00`],
  ])("with %s", async (_, header, time) => {
    const lines = range(24).flatMap((hour) => ids.map((id) => `${id},${time(hour)},${hour},`));
    const { panel } = await read([[`id,${header},kwh,price`, ...lines]]);
    const plain = await firstDay(range(24).map((hour) => `a,2021-02-01 ${hour}:00,${hour},`));
    expect(panel.hoursOf(panel.households.get("a"))).toEqual(plain);
  });
});

it("sums half hours that are stamped at their ends into the right hours", async () => {
  const ends = range(1, 49).map((half) => new Date(Date.UTC(2021, 1, 1, 0, 30 * half)).toISOString().slice(0, 16));
  const lines = ends.map((end, half) => `a,${end},${Math.floor(half / 2) / 2},`);
  const { panel } = await read([["id,Interval End,kwh,price", ...lines]], listening({ timeColumn: "Interval End" }));
  expect(panel.hoursOf(panel.households.get("a"))).toEqual(
    await firstDay(range(24).map((hour) => `a,2021-02-01 ${hour}:00,${hour},`)),
  );
});
