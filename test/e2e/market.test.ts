import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deviation, mean, quantile } from "d3-array";
import { describe, expect, it } from "vitest";
import { fitLine } from "../../shared/estimate/paper/line.ts";
import { readMarket } from "../../shared/market/read.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { built } from "../support/layouts.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { file, records } from "../support/tables.ts";

describe.skipIf(lacksReference())("real exports", () => {
  const nyiso = (ending) =>
    readdirSync(reference("markets/nyiso"))
      .filter((name) => name.endsWith(ending))
      .map((name) => reference("markets/nyiso", name));
  const filesOf = (set) =>
    set === "nyiso"
      ? { price: nyiso("zone.csv"), load: nyiso("isolf.csv"), zone: "N.Y.C." }
      : { price: reference(`markets/${set}_price.csv`), load: reference(`markets/${set}_load.csv`) };

  it.each(["fi2021", "at2022", "de2023", "nl2025day", "nyiso"])(
    "%s give the reference figures, in a form that a study reads",
    async (set) => {
      const fleet = reference("norway/fleet.csv");
      const { rows, text, warnings } = await built("market", [], { ...filesOf(set), fleet, capacity: undefined });
      expect(warnings).toEqual([expect.stringMatching(/is per MWh.*--price-scale/)]);
      const [price, load, demand] = ["price", "load", "demand"].map((name) => rows.map((row) => Number(row[name])));
      expect({
        files: set,
        hours: String(rows.length),
        first: rows[0].time,
        last: rows.at(-1).time,
        mean_price: mean(price).toFixed(4),
        mean_load: mean(load).toFixed(3),
        correlation: ((fitLine(load, price).slope * deviation(load)) / deviation(price)).toFixed(6),
      }).toEqual(records(readFileSync(reference("expected/markets.csv"), "utf8")).find(({ files }) => files === set));
      expect([0.5, 0.95].map((p) => quantile(demand, p) / 1272.14)).toEqual([
        expect.closeTo(0.75, 4),
        expect.closeTo(1, 4),
      ]);

      const asStudy = { priceColumn: "price", demandColumn: "demand", priceScale: 1, demandScale: 1 };
      expect([...(await readMarket(file(text), asStudy)).price]).toEqual(price);
    },
  );
});

describe("the market command", () => {
  const BOTH =
    "time (CET),price,load\n2021-02-01 06:00,9,9\n2021-02-01 07:00,40,100\n2021-02-01 08:00,-10,300\n2021-02-01 09:00,5,\n";
  async function market(args) {
    const cwd = scratch();
    writeFileSync(join(cwd, "both.csv"), BOTH);
    const result = await fairvpp(`market --price both.csv --load both.csv --out out.csv ${args}`.trim().split(" "), {
      cwd,
    });
    const read = (name) => existsSync(join(cwd, name)) && readFileSync(join(cwd, name), "utf8");
    return { ...result, written: read("out.csv"), input: read("both.csv") };
  }

  it("writes UTC hours with scaled prices, and says what it dropped", async () => {
    const { written, stdout } = await market(
      "--capacity 100 --hours 7-21 --price-scale 0.5 --demand-at-median 0.5 --demand-at-p95 0.95",
    );
    expect(written).toBe("time,price,demand,load\n2021-02-01T06:00:00Z,20,0,100\n2021-02-01T07:00:00Z,-5,100,300\n");
    expect(stdout).toContain("Dropped 2 hours: 1 outside --hours, 1 without a load.");
    expect(stdout).toContain('both.csv: "price"; times "time (CET)" as starts, in CET/CEST');
  });

  it.each([
    ["--capacity 1 --from 2021-02-30", "such as 2021-02-01"],
    ["--capacity 1 --out ./both.csv", "would be overwritten"],
  ])("refuses %j and writes nothing", async (args, message) => {
    expect(await market(args)).toMatchObject({
      code: 2,
      written: false,
      input: BOTH,
      stderr: expect.stringContaining(message),
    });
  });
});

it("the meter command writes local hours, and says how it read them", async () => {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "=a.csv"),
    "time,run,value\n2024-07-15T10:30Z,x,400\n2024-07-15T11:00Z,x,600\n2024-07-15T11:00Z,y,9\n",
  );
  const args = "meter =a.csv --unit W --stamp end --where run=x --time-zone Europe/Oslo --out out.csv";
  expect(await fairvpp(args.split(" "), { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"value" in W; times "time" as ends, in UTC'),
  });
  expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe("id,time,kwh\n'=a,2024-07-15T12:00,0.5\n");
});
