import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { describe, expect, it } from "vitest";
import { readCalendar } from "../../shared/estimate/programme/calendar.ts";
import { readControl } from "../../shared/estimate/programme/control.ts";
import { enrolled } from "../../shared/estimate/programme/households.ts";
import { compacted, trialOf } from "../../shared/estimate/programme/trial.ts";
import { Panel } from "../../shared/meter/panel.ts";
import { scratch } from "../support/command.ts";
import { listening } from "../support/tables.ts";

/** Monday 2021-02-01, in hours since 1970. */
const START = Date.UTC(2021, 1, 1) / 3_600_000;
const time = (hour) => new Date((START + hour) * 3_600_000).toISOString().slice(0, 16);

/** Three weeks of a, b and c. `priceOf` gives undefined for an hour without a row. */
function meterOf(priceOf = () => Number.NaN) {
  const panel = new Panel();
  for (const id of ["a", "b", "c"]) {
    const household = panel.addHousehold(id);
    for (const hour of range(21 * 24)) {
      const price = priceOf(id, hour);
      if (price === undefined) continue;
      panel.add(household, {
        minute: 60 * (START + hour),
        consumption: 1,
        price,
        temperature: Number.NaN,
        hasSignal: false,
      });
    }
  }
  return { panel };
}

function saved(lines) {
  const path = join(scratch(), "table.csv");
  writeFileSync(path, `${lines.join("\n")}\n`);
  return path;
}

function trialFrom({ panel }, programme) {
  const surroundings = { isDayOff: () => false, temperatureAt: () => Number.NaN, gapsHideCalls: !programme };
  return trialOf([...enrolled(panel, programme)].map(compacted), surroundings);
}

/** By id: each call as hour and price, and the request if there is one. */
const callsOf = ({ households }) =>
  Object.fromEntries(
    households.map(({ id, calls: { at, price, requested } }) => [
      id,
      [...at].map((hour, t) => [hour, price[t], ...(Number.isFinite(requested[t]) ? [requested[t]] : [])]),
    ]),
  );

async function withCalendar(lines, { meter = meterOf(), controls, options = listening() } = {}) {
  return trialFrom(meter, { calendar: await readCalendar(saved(lines), meter, options), controls });
}

describe("a calendar", () => {
  it("calls everyone but the controls, up to its end and across midnight", async () => {
    const trial = await withCalendar(["Start,End,Price", `${time(23)},${time(25)},4`], { controls: new Set(["c"]) });
    const calls = [
      [23, 4],
      [24, 4],
    ];
    expect(callsOf(trial)).toEqual({ a: calls, b: calls, c: [] });
  });

  it("calls by id, takes a request of 0 for no call, and warns of ids without readings", async () => {
    const options = listening();
    const rows = ["a,2,0.5", "b,3,0", "c,1,", "gone,1,1"].map((row) => `${time(17)},${time(18)},${row}`);
    const trial = await withCalendar(["start,end,id,price,requested", ...rows], { options });
    expect(callsOf(trial)).toEqual({ a: [[17, 2, 0.5]], b: [], c: [[17, 1]] });
    expect(options.warnings).toEqual([expect.stringContaining('no readings for 1 id: "gone"')]);
  });

  it("finds its households in a column of any name, and heeds a column that says who was called", async () => {
    const rows = ["a,yes", "b,no"].map((row) => `${time(17)},${time(18)},2,${row}`);
    expect(callsOf(await withCalendar(["start,end,price,participant,called", ...rows]))).toEqual({
      a: [[17, 2]],
      b: [],
      c: [],
    });
  });

  it("in UTC is refused beside readings whose zone nothing names", async () => {
    const meter = { ...meterOf(), lacksZone: true };
    await expect(withCalendar(["start,end", `${time(17)}Z,${time(18)}Z`], { meter })).rejects.toThrow("--time-zone");
  });

  it("counts an hour that it covers half of, and keeps any day that it touches out of the baseline", async () => {
    const trial = await withCalendar([
      "start,end",
      "2021-02-01 17:30,2021-02-01 19:15",
      "2021-02-03 08:00,2021-02-03 08:10",
    ]);
    expect(callsOf(trial).a).toEqual([
      [17, Number.NaN],
      [18, Number.NaN],
    ]);
    expect([...trial.households[0].isDisturbed.slice(0, 4)]).toEqual([0, 0, 1, 0]);
  });

  it("calls a household in its gaps, but not before it joins or after it leaves", async () => {
    const isAway = (id, hour) => (id === "a" ? hour < 48 : id === "b" ? hour >= 48 : hour >= 24 && hour < 96);
    const meter = meterOf((id, hour) => (isAway(id, hour) ? undefined : Number.NaN));
    const trial = await withCalendar(
      ["start,end,price", ...[30, 60].map((hour) => `${time(hour)},${time(hour + 1)},1`)],
      { meter },
    );
    expect(callsOf(trial)).toEqual({
      a: [[60, 1]],
      b: [[30, 1]],
      c: [
        [30, 1],
        [60, 1],
      ],
    });
  });

  it("takes only its high tariffs for events", async () => {
    const trial = await withCalendar([
      "start,end,tariff,pence_per_kwh",
      `${time(5)},${time(6)},Low,4`,
      `${time(30)},${time(31)},High,67`,
    ]);
    expect([callsOf(trial).a, trial.households[0].isDisturbed[0]]).toEqual([[[30, 67]], 1]);
  });

  it.each([
    [["start,end", `${time(5)},${time(5)}`], /row 2, column "end": the event does not end after its start/],
    [["start,end,id", `${time(5)},${time(6)},1`], /none of its ids has readings/],
    [["start,end,requested", `${time(5)},${time(6)},-1`], /row 2, column "requested"/],
    [["start,end,price", `${time(5)},${time(6)},1`, `${time(7)},${time(8)},free`], /row 3, column "price"/],
    [["start,hours", `${time(5)},2`], /needs the columns "start" and "end"/],
  ])("refuses %j", async (lines, message) => {
    await expect(withCalendar(lines)).rejects.toThrow(message);
  });
});

describe("a tariff gives calls where it passes the usual price of that hour", () => {
  const priceAt = (hour) => (hour === 42 ? 50 : hour === 60 ? 2 : hour % 24 === 18 ? 20 : 10);
  const hours = range(21 * 24);

  it.each([
    ["as time and price", () => withCalendar(["time,price", ...hours.map((hour) => `${time(hour)},${priceAt(hour)}`)])],
    [
      "from start to end",
      () =>
        withCalendar(["start,end,price", ...hours.map((hour) => `${time(hour)},${time(hour + 1)},${priceAt(hour)}`)]),
    ],
    ["among the readings", () => trialFrom(meterOf((_, hour) => priceAt(hour)))],
  ])("%s", async (_, read) => {
    const trial = await read();
    expect([callsOf(trial).b, [...trial.households[1].isDisturbed.slice(0, 4)]]).toEqual([[[42, 30]], [0, 0, 1, 0]]);
  });
});

it("a gap in readings that carry the prices is not taken for being left out", () => {
  const meter = meterOf((id, hour) =>
    id === "a" && hour >= 24 && hour < 48 ? undefined : hour % 24 === 17 && hour < 72 ? 3 : Number.NaN,
  );
  expect(callsOf(trialFrom(meter)).a).toEqual([
    [17, 3],
    [41, 3],
    [65, 3],
  ]);
});

describe("the controls", () => {
  it.each([
    [["a", "c"]],
    [["household", "a", "c"]],
    [["name,group", "a,Control", "b,Treated", "c,control."]],
    [["id,control", "a,yes", "b,no", "c,1"]],
  ])("are read from %j", async (lines) => {
    expect([...(await readControl(saved(lines), meterOf(), listening())).ids]).toEqual(["a", "c"]);
  });

  it("cannot be everybody", async () => {
    await expect(readControl(saved(["id", "a", "b", "c"]), meterOf(), listening())).rejects.toThrow(
      /lists every household/,
    );
  });
});

it("a column that says control outranks a tariff called standard", async () => {
  const { ids } = await readControl(
    saved(["id,tariff,arm", "a,standard,test", "b,night,control", "c,night,test"]),
    meterOf(),
    listening(),
  );
  expect([...ids]).toEqual(["b"]);
});
