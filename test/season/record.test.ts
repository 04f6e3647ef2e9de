import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readRecord } from "../../shared/season/record.ts";
import { standingAfter } from "../../shared/season/replay.ts";
import { openSeason } from "../../shared/season/season.ts";
import { root } from "../support/needs.ts";
import { byId, energies, operator, refusal, started } from "./operator.ts";

const GREEDY = { policy: "greedy" };

/** The states that the next dispatch would use, by way of the checkpoints. */
async function statesInUse(folder) {
  const season = await openSeason(folder);
  const { state } = await standingAfter(season, readRecord(season).events);
  return Object.fromEntries(season.fleet.id.map((id, rank) => [id, state[rank]]));
}

describe("dispatch", () => {
  it("gives the same list again, even after later events, and changes nothing", async () => {
    const season = await started();
    const first = await season.dispatch("one", { time: "2025-01-15T17:00Z", available: { a: 3, b: 4 } });
    await season.settle("one", { a: 0 });
    expect(await season.dispatch("two")).toMatchObject({ unsettled: ["one"], change: "recorded" });
    const before = season.record();
    const again = await season.dispatch(" one", {
      time: "2025-01-15 17:00:00+00:00",
      available: "ID;Available\r\nb;4,0\r\na;3\r\n",
    });
    expect(JSON.stringify(again)).toBe(JSON.stringify({ ...first, change: "repeated" }));
    expect(season.record()).toEqual(before);
  });

  it.each([
    [{ price: 6 }, "the price 5"],
    [{ demand: 0 }, "the demand 20"],
    [{ time: "2025-01-15T17:00" }, "no time"],
    [{ available: { a: 1 } }, "no availability"],
  ])("refuses the same event with %j, unless that is a correction", async (other, message) => {
    const [season, direct] = [await started(), await started()];
    await season.dispatch("one");
    const before = season.record();
    expect(await refusal(season.dispatch("one", other))).toContain(message);
    const corrected = await season.dispatch("one", { ...other, correct: true });
    expect(corrected).toEqual({ ...(await direct.dispatch("one", other)), change: "corrected" });
    expect((await season.dispatch("one", { ...other, correct: true })).change).toBe("repeated");
    expect(season.record()).toMatchObject(before);
    expect(await season.summary()).toEqual(await direct.summary());
  });

  it("corrects an earlier event's price, but not the list that went out", async () => {
    const season = await started(GREEDY);
    const { dispatch } = await season.dispatch("one");
    await season.dispatch("two");
    expect(await season.dispatch("one", { price: 1.5, correct: true })).toMatchObject({ dispatch, amended: true });
    expect((await season.summary()).events[0]).toMatchObject({ event: "one", profit: expect.closeTo(0, 1) });
    expect(await refusal(season.dispatch("one", { available: { a: 1 }, correct: true }))).toContain("its list stands");
  });

  it("takes devices' reports in place of the model, within capacity and the cap", async () => {
    const season = await started({ ...GREEDY, set: ["seasonCap=1.25"] });
    const first = await season.dispatch("one", { demand: 99, available: { a: 50, b: 0.7 } });
    expect(energies(first)).toEqual({ a: 10, b: 0.7, c: expect.closeTo(10 * (1 - Math.exp(-6)), 9) });
    expect(season.warnings[0]).toContain("50 kWh is more than the capacity");
    expect(energies(await season.dispatch("two", { demand: 99, available: { a: 10 } })).a).toBe(2.5);
  });

  it("warns of an event that starts before the last has ended, and of coming events that go unused", async () => {
    const season = await started({ set: ["hours=2"] });
    await season.dispatch("one", { time: "2025-01-15T17:00+01:00" });
    await season.dispatch("two", { time: "2025-01-15T18:00Z" });
    expect(season.warnings).toEqual([]);
    await season.dispatch("three", { time: "2025-01-15T19:00Z", ahead: season.write("price,demand\n1,1\n") });
    expect(season.warnings.join()).toMatch(/was not used.*before the end of "two"/);
  });

  it.each([
    ["", {}, "not named"],
    ["one", { price: "5" }, "price is"],
    ["one", { time: "03/04/2025 17:00" }, "2025-01-15T17:00"],
    ["one", { time: "2025-02-30T17:00" }, "2025-01-15T17:00"],
    ["one", { available: { a: -1 } }, "0 or more"],
  ])("refuses the event %j with %j", async (event, options, message) => {
    const season = await started();
    expect(await refusal(season.dispatch(event, options))).toContain(message);
    expect((await season.summary()).events).toEqual([]);
  });
});

describe("settle", () => {
  it("moves each state by the delivered share, clipped, and pays for that share", async () => {
    const season = await started(GREEDY);
    await season.dispatch("one", { demand: 30, available: { a: 10, b: 20 } });
    expect(await season.settle("one", { a: 25, b: -3, c: 4 })).toMatchObject({
      requested: 30,
      delivered: 26,
      unsettled: 0,
    });
    expect((await season.summary()).consumers).toMatchObject([
      { id: "c", state: 0.7, served: 0.4, delivered: 4, payments: 12 },
      { id: "a", state: 1, served: 1, delivered: 25, payments: 10 },
      { id: "b", state: 0.75, served: 0, delivered: -3, payments: 0 },
    ]);
    expect(season.warnings.join()).toMatch(/more than the capacity.*4 kWh without being called/);
  });

  it("asks no more of whoever has delivered past the cap", async () => {
    const season = await started({ ...GREEDY, set: ["seasonCap=0.5"] });
    await season.dispatch("one", { demand: 5 });
    await season.settle("one", { a: 10 });
    expect(energies(await season.dispatch("two", { demand: 99 }))).toEqual({ a: 0, b: 10, c: 5 });
    expect((await season.summary()).nearCap[0]).toEqual({ id: "a", served: 1, cap: 0.5 });
  });

  it("takes parts, ignores a repeat, and replaces a figure only as a correction", async () => {
    const season = await started(GREEDY);
    await season.dispatch("one", { available: { a: 10 } });
    const first = await season.settle("one", "id,delivered\na,4\nb,NA\n");
    expect(first).toMatchObject({ settled: 1, unsettled: 1, change: "recorded" });
    expect(await season.summary()).toMatchObject({ delivered: 14, assumed: 10, unsettled: ["one"] });
    const before = season.record();
    expect(await season.settle("one", { a: 4 })).toEqual({ ...first, change: "repeated" });
    expect(await refusal(season.settle("one", { a: 5, b: 1 }))).toContain('"a" has 5 kWh, but 4 is recorded');
    expect(season.record()).toEqual(before);
    await season.settle("one", "event,id,delivered\none,a,4\none,b,1\nother,b,9\n");
    expect((await season.settle("one", { a: 5 }, { correct: true })).change).toBe("corrected");
    expect(await season.summary()).toMatchObject({ delivered: 6, assumed: 0, unsettled: [] });
  });

  it.each([
    ["two", { a: 1 }, 'not been dispatched; the latest is "one"'],
    ["one", { a: 1, z: 1 }, 'row 3, column "id": "z" is not in'],
    ["one", "id,delivered\na,1\na,2\n", "also in row 2"],
    ["one", "id,energy\na,1\n", 'no column "delivered"'],
    ["one", "id,delivered (Wh)\na,1\n", "another unit"],
    ["one", "event,id,delivered\ntwo,a,1\n", 'no row is of the event "one"'],
  ])("refuses %s with %j, and records nothing", async (event, figures, message) => {
    const season = await started();
    await season.dispatch("one");
    const before = season.record();
    expect(await refusal(season.settle(event, figures))).toContain(message);
    expect(season.record()).toEqual(before);
  });

  it("in any order, late or corrected, leaves the states that the latest figures imply", async () => {
    const figures = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.integer({ min: -2, max: 22 }), { minKeys: 1 });
    const steps = fc.array(fc.option(fc.tuple(fc.nat(), figures), { freq: 3 }), { minLength: 16, maxLength: 16 });
    const property = fc.asyncProperty(steps, async (later) => {
      const season = await started();
      const events = [];
      // Enough events to pass a checkpoint that is kept.
      for (const step of [...Array(15).fill(null), ...later]) {
        if (step) {
          const event = step[0] % events.length;
          await season.settle(event, step[1], { correct: true });
          Object.assign(events[event], step[1]);
        } else events.push(energies(await season.dispatch(events.length)));
      }
      const stateOf = (id, capacity, rho) =>
        expect.closeTo(
          events.reduce((state, kwh) => (1 - rho) * state + rho * Math.min(1, Math.max(0, kwh[id] / capacity)), 1),
          12,
        );
      const states = await statesInUse(season.folder);
      expect(states).toEqual({ a: stateOf("a", 10, 0.5), b: stateOf("b", 20, 0.25), c: stateOf("c", 10, 0.5) });
      expect(byId((await season.summary()).consumers, "state")).toEqual(states);
    });
    await fc.assert(property, { numRuns: 2 });
  });
});

describe("the folder", () => {
  async function ofThreeEvents() {
    const season = await started();
    for (const event of ["one", "two", "three"]) await season.dispatch(event);
    return { ...season, at: (name) => join(season.folder, name) };
  }

  it("resumes from a checkpoint, and does without one that is damaged", async () => {
    const { folder, at } = await ofThreeEvents();
    const states = await statesInUse(folder);
    const [checkpoint, ...others] = readdirSync(at("cache")).map((name) => at(`cache/${name}`));
    expect(others).toEqual([]);
    writeFileSync(checkpoint, readFileSync(checkpoint).fill(0, 70));
    expect(await statesInUse(folder)).toEqual(states);
    rmSync(at("record/000001/dispatch.parquet"));
    expect(await statesInUse(folder)).toEqual(states);
  });

  const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "latin1").replace(from, to), "latin1");
  it.each([
    [(at) => rmSync(at("record/000002"), { recursive: true }), "000002/entry.json is missing"],
    [(at) => cpSync(at("record/000003"), at("record/000004"), { recursive: true }), "is a copy of entry 3"],
    [(at) => edit(at("record/000001/entry.json"), '"price": 5', '"price": 6'), "entry.json has been changed"],
    [(at) => edit(at("record/000001/entry.json"), /}\s*$/, ""), "is not JSON"],
    [(at) => edit(at("record/000001/dispatch.parquet"), "one", "two"), "dispatch.parquet has been changed"],
    [(at) => edit(at("start/season.json"), '"formatVersion": 1', '"formatVersion": 2'), "has format 2"],
    [(at) => rmSync(at("."), { recursive: true }), "not a season's folder"],
  ])("names what is damaged (%#)", async (damage, message) => {
    const season = await ofThreeEvents();
    damage(season.at);
    expect(await refusal(season.summary())).toContain(message);
  });

  const FIXTURE = join(root, "test/fixtures/seasons/format-1");

  it("of format 1 replays as it did, and goes on", async () => {
    const season = operator();
    cpSync(FIXTURE, season.folder, { recursive: true });
    expect(await season.summary()).toMatchObject(JSON.parse(readFileSync(`${FIXTURE}.json`, "utf8")));
    expect((await season.dispatch("mon", { time: "2025-01-13T17:00", available: { a: 6 } })).change).toBe("repeated");
    expect(await season.dispatch("thu")).toMatchObject({ change: "recorded", unsettled: ["tue", "wed"] });
  });

  it("gives DuckDB the same deliveries, by the query in the manual", async () => {
    const [, query] = /```sql\n(.*?)```/s.exec(readFileSync(join(root, "docs/season.md"), "utf8"));
    const database = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
    const connection = await database.connect();
    const rows = (await connection.runAndReadAll(query.replaceAll("winter", FIXTURE))).getRowObjects();
    connection.closeSync();
    database.closeSync();
    const { consumers } = await operator(FIXTURE).summary();
    expect(byId(rows, "delivered")).toEqual(
      Object.fromEntries(consumers.map(({ id, delivered }) => [id, expect.closeTo(delivered, 9)])),
    );
  });
});
