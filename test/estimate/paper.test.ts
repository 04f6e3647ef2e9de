import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { estimateFleet } from "../../shared/estimate/estimate-fleet.ts";
import { simulatedMeterCsv } from "../../shared/example/simulated-meter.ts";
import { InputError } from "../../shared/model/errors.ts";
import { scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { listening, records } from "../support/tables.ts";

async function estimate(files, given = {}, paths = Object.keys(files)) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const options = listening({ ...given, method: "paper", out: join(folder, "out/fleet.csv") });
  if (given.ids) options.ids = join(folder, given.ids);
  const result = await estimateFleet(
    paths.map((path) => resolve(folder, path)),
    options,
  ).catch((error) => ({ error }));
  return {
    ...result,
    warnings: options.warnings,
    read: (name) => readFileSync(join(folder, "out", name), "utf8"),
    written: () => readdirSync(join(folder, "out")),
  };
}

/** A quiet Monday, then two days of events in which consumption is `use(price, hour)`. */
function threeDays(id, use) {
  const rows = Array.from({ length: 72 }, (_, hour) => {
    const price = hour < 24 ? "" : [2, 5, 10, 15][hour % 4];
    return `${id},${new Date(Date.UTC(2021, 1, 1, hour)).toISOString()},${price ? use(price, hour) : 2},${price}\n`;
  });
  return `id,time,kwh,price\n${rows.join("")}`;
}
const METER = simulatedMeterCsv(8, { days: 90, eta: 6, noise: 0.05, priceEvery: "day" });

describe.skipIf(lacksReference())("the reference panel", () => {
  it("gives the reference fleet", async () => {
    const { read } = await estimate({}, { holidays: "2020-12-25,2021-01-01" }, [reference("meter/panel.csv.gz")]);
    const [found, expected] = [read("fleet.csv"), readFileSync(reference("meter/fleet.csv"), "utf8")].map(records);
    expect(found.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    for (const [row, household] of expected.entries()) {
      for (const name of ["cost", "capacity", "rho"])
        expect(Math.abs(found[row][name] / household[name] - 1)).toBeLessThan(1e-5);
    }
  });
});

it("writes the fleet, the households, η and a page, each labelled if the data is synthetic", async () => {
  const { lines, read } = await estimate({ "<b>.csv": METER });
  const summary = JSON.parse(read("fleet.summary.json"));
  const { document } = parseHTML(read("fleet.html"));
  expect(summary).toMatchObject({
    method: "paper",
    synthetic: true,
    households: 8,
    kept: records(read("fleet.csv")).length,
  });
  expect(lines.join("\n")).toContain(`η is ${Number(summary.eta.toPrecision(3))},`);
  expect(records(read("fleet.csv"))[0].synthetic).toBe("yes");
  expect(read("fleet.households.csv").match(/,yes$/gm)).toHaveLength(8);
  expect(
    [...document.querySelectorAll("svg[role=img]")].map((svg) => svg.textContent.includes("Synthetic meter data")),
  ).toEqual(Array(6).fill(true));
  expect(document.querySelector(".quiet").textContent).toContain("<b>.csv");
  expect(read("fleet.html")).not.toMatch(/NaN|undefined/);
});

it("selects with --ids and --where", async () => {
  const files = { "meter.csv": METER, "people.csv": "ID,Group\nSimulated_2,A\nSimulated_3,A\nSimulated_4,B\nGone,A\n" };
  const selection = { ids: "people.csv", where: ["Group=A", "Participation_Phase=Phase_2"] };
  const { read, warnings } = await estimate(files, selection, ["meter.csv"]);
  expect(read("fleet.households.csv").match(/^Sim\w+/gm)).toEqual(["Simulated_2", "Simulated_3"]);
  expect(warnings.join()).toContain('No readings for 1 id of --ids: "Gone"');
});

it("gives a household without a usable β the median ρ, and flags it", async () => {
  const restless = threeDays("restless", (price, hour) =>
    (price === 5 || price === 15) === hour < 64 || (price === 15 && hour >= 64) ? 1 : 3,
  );
  const { read } = await estimate({ "a.csv": METER, "b.csv": restless });
  const kept = records(read("fleet.households.csv")).filter(({ outcome }) => outcome === "kept");
  const own = kept
    .filter(({ rho_imputed }) => rho_imputed === "false")
    .map(({ rho }) => Number(rho))
    .sort();
  const found = kept.find(({ id }) => id === "restless");
  expect([Number(found.beta) < 0, found.rho_imputed]).toEqual([true, "true"]);
  expect(Number(found.rho)).toBeCloseTo((own[(own.length - 1) >> 1] + own[own.length >> 1]) / 2, 8);
});

it("reports perfect separation instead of a cost, and writes no fleet if nobody is kept", async () => {
  const { error, read, written } = await estimate({ "m.csv": threeDays("a", (price) => (price > 7 ? 1 : 3)) });
  expect([error instanceof InputError, written()]).toEqual([true, ["fleet.rejected.csv"]]);
  expect(error.message).toContain("1: perfectly separated");
  expect(read("fleet.rejected.csv")).toContain('never responds below 10 and always above 5",48,0.5,,,,,2,');
});

it("explains that a price of 0 outside events leaves no baseline", async () => {
  const { error } = await estimate({ "m.csv": METER.replaceAll(",NA,", ",0,") });
  expect(error.message).toContain("must be empty or NA");
});
