import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deviation, mean, quantile } from "d3-array";
import { describe, expect, it } from "vitest";
import { fitLine } from "../../shared/estimate/paper/line.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { records } from "../support/tables.ts";

describe.skipIf(lacksReference())("real exports", () => {
  const nyiso = (ending) =>
    readdirSync(reference("markets/nyiso"))
      .filter((name) => name.endsWith(ending))
      .map((name) => reference("markets/nyiso", name));
  const filesOf = (set) =>
    set === "nyiso"
      ? ["--price", ...nyiso("zone.csv"), "--load", ...nyiso("isolf.csv"), "--zone", "N.Y.C."]
      : ["price", "load"].flatMap((kind) => [`--${kind}`, reference(`markets/${set}_${kind}.csv`)]);

  it.each(["fi2021", "at2022", "de2023", "nl2025day", "nyiso"])(
    "%s give the reference figures, and a study runs",
    async (set) => {
      const cwd = scratch();
      const fleet = reference("norway/fleet.csv");
      expect(
        await fairvpp(["market", ...filesOf(set), "--fleet", fleet, "--out", "market.csv"], { cwd }),
      ).toMatchObject({ code: 0, stderr: expect.stringMatching(/^warning: .* is per MWh.*--price-scale.*\n$/) });
      const rows = records(readFileSync(join(cwd, "market.csv"), "utf8"));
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

      const study = { fleet, market: "market.csv", replications: 2, alpha: 0.5, rhoScale: 1 };
      writeFileSync(join(cwd, "study.yaml"), JSON.stringify(study));
      expect((await fairvpp(["run", "study.yaml", "--out", "run"], { cwd })).code).toBe(0);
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
  });

  it.each([
    ["", "--fleet FILE"],
    ["--capacity 1 --from 2022-01-01", "No hour is left"],
    ["--capacity 1 --from 2021-02-30", "such as 2021-02-01"],
    ["--capacity 1 --from 2021-02-02 --to 2021-02-01", "Swap them"],
    ["--capacity 1 --hours 7-24", "from 0 to 23"],
    ["--capacity 1 --zone Europe/Oslo", "Use --time-zone"],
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
