import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { simulatedMeterCsv } from "../../shared/example/simulated-meter.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { records } from "../support/tables.ts";

async function estimate(files, ...args) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const result = await fairvpp(["estimate", ...args, "--out", "out/fleet.csv"], { cwd });
  return {
    ...result,
    read: (name) => readFileSync(join(cwd, "out", name), "utf8"),
    written: () => readdirSync(join(cwd, "out")),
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
    const { read } = await estimate({}, reference("meter/panel.csv.gz"), "--holidays", "2020-12-25,2021-01-01");
    const [found, expected] = [read("fleet.csv"), readFileSync(reference("meter/fleet.csv"), "utf8")].map(records);
    expect(found.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    for (const [row, household] of expected.entries()) {
      for (const name of ["cost", "capacity", "rho"])
        expect(Math.abs(found[row][name] / household[name] - 1)).toBeLessThan(1e-5);
    }
  });
});

it("writes the fleet, the households, η and a page, each labelled if the data is synthetic", async () => {
  const { code, stdout, read } = await estimate({ "<b>.csv": METER }, "<b>.csv");
  const summary = JSON.parse(read("fleet.summary.json"));
  const { document } = parseHTML(read("fleet.html"));
  expect(code).toBe(0);
  expect(summary).toMatchObject({ synthetic: true, households: 8, kept: records(read("fleet.csv")).length });
  expect(stdout).toContain(`η is ${Number(summary.eta.toPrecision(3))},`);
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
  const { read, stderr } = await estimate(
    files,
    "meter.csv",
    "--ids",
    "people.csv",
    "--where",
    "Group=A",
    "--where",
    "Participation_Phase=Phase_2",
  );
  expect(read("fleet.households.csv").match(/^Sim\w+/gm)).toEqual(["Simulated_2", "Simulated_3"]);
  expect(stderr).toContain('No readings for 1 id of --ids: "Gone"');
});

it("gives a household without a usable β the median ρ, and flags it", async () => {
  const restless = threeDays("restless", (price, hour) =>
    (price === 5 || price === 15) === hour < 64 || (price === 15 && hour >= 64) ? 1 : 3,
  );
  const { read } = await estimate({ "a.csv": METER, "b.csv": restless }, "a.csv", "b.csv");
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
  const { code, stderr, read, written } = await estimate(
    { "m.csv": threeDays("a", (price) => (price > 7 ? 1 : 3)) },
    "m.csv",
  );
  expect([code, written()]).toEqual([2, ["fleet.rejected.csv"]]);
  expect(stderr).toContain("1: perfectly separated");
  expect(read("fleet.rejected.csv")).toContain('never responds below 10 and always above 5",48,0.5,,,,,2,');
});

it("explains that a price of 0 outside events leaves no baseline", async () => {
  const { code, stderr } = await estimate({ "m.csv": METER.replaceAll(",NA,", ",0,") }, "m.csv");
  expect([code, stderr]).toEqual([2, expect.stringContaining("must be empty or NA")]);
});
