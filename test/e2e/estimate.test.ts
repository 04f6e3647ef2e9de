import { appendFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parse } from "yaml";
import { EVENING, simulatedReadings, withEvents } from "../../bench/recovery-trials.ts";
import { estimateFleet } from "../../shared/estimate/estimate-fleet.ts";
import { writeStudy } from "../../shared/estimate/study.ts";
import { FAIR_POLICIES } from "../../shared/policies/list.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { listening, records } from "../support/tables.ts";

/** Writes the readings of 16 households and their calendar. The first is never called. */
function writeProgramme(folder, changes) {
  const { trial } = withEvents(
    simulatedReadings(16, 42, 0.1, "files"),
    { ...EVENING, response: 0.6, ...changes },
    "files",
  );
  trial.households[0].load = simulatedReadings(1, 42, 0.1, "control").loads[0];
  const time = (at) => new Date((24 * trial.days[0] + at) * 3_600_000).toISOString().slice(0, 16);
  const readings = trial.households.flatMap(({ id, load }) =>
    [...load].map((kwh, at) => `${id},${time(at)},${kwh.toFixed(3)},yes\n`),
  );
  const events = trial.households
    .slice(1)
    .flatMap(({ id, calls }) => [...calls.at].map((at) => `${time(at)},${time(at + 1)},${id},2.5\n`));
  writeFileSync(join(folder, "meter.csv"), `id,time,kwh,synthetic\n${readings.join("")}`);
  writeFileSync(join(folder, "events.csv"), `start,end,id,price\n${events.join("")}`);
}

const inProcess = (folder, out, more) =>
  estimateFleet(
    join(folder, "meter.csv"),
    listening({ events: join(folder, "events.csv"), out: join(folder, out), ...more }),
  );

describe("a flat incentive with a calendar", () => {
  const cwd = mkdtempSync(join(tmpdir(), "fairvpp-"));
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  let result;
  beforeAll(async () => {
    writeProgramme(cwd, { eta: 4 });
    result = await fairvpp(
      ["estimate", "meter.csv", "--events", "events.csv", "--out", "my dir/a: b.csv", "--workers", "2"],
      { cwd },
    );
  });
  afterAll(() => rmSync(cwd, { recursive: true }));

  it("gives three findings, a placebo and the next step", () => {
    expect(result.code).toBe(0);
    for (const text of [
      "respond? Shown.",
      "habit? Shown.",
      "tire? Not shown.",
      "10-in-10",
      "synthetic",
      "run 'my dir/a: b.study.yaml'",
    ])
      expect(result.stdout).toContain(text);
    const { method, eta, etaInterval, habit } = JSON.parse(read("my dir/a: b.summary.json"));
    expect([method, habit, etaInterval[0] < eta && eta < etaInterval[1]]).toEqual(["model", "shown", true]);
  });

  it("gives every household a row at the incentive's cost, and marks the one that was never called", () => {
    const fleet = records(read("my dir/a: b.csv"));
    expect(fleet.map(({ cost, pooled, synthetic }) => [cost, pooled, synthetic])).toEqual([
      ["2.5", "true", "yes"],
      ...Array(15).fill(["2.5", "false", "yes"]),
    ]);
  });

  it("writes worlds, and a study of the fleet in them", () => {
    const worlds = records(read("my dir/a: b.worlds.csv"));
    expect(worlds.length).toBeGreaterThanOrEqual(200);
    expect(Object.keys(worlds[0])).toEqual(["eta", "rhoScale", "fatigue", "costFactor", "capacityFactor", "synthetic"]);
    expect(parse(read("my dir/a: b.study.yaml"))).toEqual({
      fleet: "a: b.csv",
      market: "market.csv",
      worlds: "a: b.worlds.csv",
      eta: Number(JSON.parse(read("my dir/a: b.summary.json")).eta.toPrecision(3)),
      replications: worlds.length,
      policies: FAIR_POLICIES,
    });
  });

  it("draws the events, the placebo, the habit and both methods", () => {
    const { document } = parseHTML(read("my dir/a: b.html"));
    const ids = [...document.querySelectorAll("figure")].map(({ id }) => id);
    expect(ids).toEqual(["around", "placebo", "habit", "fleet", "reinforcement"]);
    expect(document.querySelector("main").textContent).toContain("The paper's method");
    expect(read("my dir/a: b.html")).not.toMatch(/NaN|undefined/);
  });

  it("writes the same bytes without threads", async () => {
    await inProcess(cwd, "one/a: b.csv", { workers: 1 });
    const all = (folder) => readdirSync(join(cwd, folder)).map((name) => [name, read(join(folder, name))]);
    expect(all("one")).toEqual(all("my dir"));
  });
});

it("writes no fleet without a response, and leaves an earlier fleet's files alone", async () => {
  const folder = scratch();
  writeProgramme(folder, { response: 0 });
  await expect(inProcess(folder, "out/fleet.csv")).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining("Placebo"),
  });
  const summary = () => readFileSync(join(folder, "out/fleet.summary.json"), "utf8");
  expect(JSON.parse(summary())).toMatchObject({
    response: "not shown",
    habit: "untestable",
    eta: null,
    etaInterval: null,
  });
  expect(readdirSync(join(folder, "out"))).toEqual(["fleet.html", "fleet.rejected.csv", "fleet.summary.json"]);

  for (const name of ["fleet.csv", "fleet.summary.json"]) writeFileSync(join(folder, "out", name), "earlier");
  writeFileSync(join(folder, "events.csv"), "start,end\n1999-01-01 17:00,1999-01-01 18:00\n");
  await expect(inProcess(folder, "out/fleet.csv")).rejects.toThrow(/respond\? Untestable\. No household was called/);
  expect([summary(), existsSync(join(folder, "out/fleet.rejected.html"))]).toEqual(["earlier", true]);
  await expect(inProcess(folder, "out/fleet.csv", { events: undefined })).rejects.toThrow(
    /Give a calendar with --events/,
  );
  await expect(inProcess(folder, "events.csv")).rejects.toThrow(/is one of the inputs/);
});

it("replaces its own study, but never one that was edited", async () => {
  const path = join(scratch(), "fleet.study.yaml");
  const write = (eta) => writeStudy(path, { fleet: "fleet.csv", eta, synthetic: false });
  expect([await write(3), await write(4)]).toEqual([true, true]);
  appendFileSync(path, "currency: NOK\n");
  expect(await write(5)).toBe(false);
  expect(parse(readFileSync(path, "utf8"))).toMatchObject({ eta: 4, currency: "NOK" });
});

it.skipIf(lacksReference())(
  "runs on the London trial as it is, where one of four households makes all the response",
  async () => {
    const [meter, events, control] = ["2013-halfhourly.csv.gz", "events.csv", "households.csv"].map((name) =>
      reference("panels", `lcl-${name}`),
    );
    await expect(
      estimateFleet(meter, listening({ events, control, out: join(scratch(), "fleet.csv") })),
    ).rejects.toThrow(/Not shown\. On 77 event days, the 4 households called .* too few of them/);
  },
);
