/** Quick versions of the trials in docs/estimation.md. */

import { mean, range } from "d3-array";
import { describe, expect, it } from "vitest";
import { paperRecovery, score, scores } from "../../bench/recovery-scores.ts";
import { EVENING, PANELS, PEAKS, realReadings, simulatedReadings, withEvents } from "../../bench/recovery-trials.ts";
import { estimateModel } from "../../shared/estimate/model/estimate.ts";
import { trialThatWouldTell } from "../../shared/estimate/power.ts";
import { enrolled } from "../../shared/estimate/programme/households.ts";
import { compacted, trialOf } from "../../shared/estimate/programme/trial.ts";
import { simulateHours, trueHousehold } from "../../shared/example/simulated-meter.ts";
import { Panel } from "../../shared/meter/panel.ts";
import { isWeekend } from "../../shared/series/times.ts";
import { randomStream } from "../../shared/simulate/random.ts";
import { lacksReference, reference } from "../support/needs.ts";

const near = (value, truth, part) => expect(Math.abs(value / truth - 1)).toBeLessThan(part);
const ALL_HOLD = { eta: true, meanRho: true, capacity: true, fatigue: true };

describe("on simulated households", () => {
  const readings = simulatedReadings(40, 120, 0.15, "test");
  const few = simulatedReadings(20, 42, 0.1, "test");

  it.each([
    ["hour", 3, 40],
    ["day", 6, 100],
  ])("recovers cost, capacity, ρ and η with prices by %s and η = %i", async (priceEvery, eta, households) => {
    const found = await score(simulatedReadings(households, 120, 0.15, "test"), { ...PEAKS, priceEvery, eta }, "test");
    expect(found.findings).toEqual({ response: "shown", habit: "shown", fatigue: "not shown" });
    near(found.cost, 1, 0.15);
    near(found.capacity, 1, 0.1);
    near(found.eta, eta, 0.2);
    expect(found.rho).toBeGreaterThan(0.7);
  });

  it("finds η where each household has event days of its own, and its state stands still between them", async () => {
    const panel = new Panel();
    for (const truth of range(20).map(trueHousehold)) {
      const household = panel.addHousehold(truth.id);
      for (const { hour, ...reading } of simulateHours(truth, { days: 120, eta: 6, noise: 0.1, priceEvery: "day" }))
        panel.add(household, { ...reading, minute: 60 * hour, hasSignal: false });
    }
    const surroundings = {
      isDayOff: isWeekend,
      temperatureAt: (hour) => panel.meanTemperature(hour),
      gapsHideCalls: true,
    };
    const { fitted } = await estimateModel(trialOf([...enrolled(panel)].map(compacted), surroundings));
    expect(fitted.fadesUncalled).toBe(false);
    near(fitted.eta.value, 6, 0.2);
  });

  it("the paper's estimators rank ρ backwards, and noise pulls their cost down", () => {
    const design = { ...PEAKS, priceEvery: "hour", eta: 6, response: 1 };
    const exact = paperRecovery(simulatedReadings(40, 120, 0, "test"), design, "test");
    expect(exact.rho).toBeLessThan(-0.5);
    expect(paperRecovery(readings, design, "test").cost).toBeLessThan(0.5 * exact.cost);
  });

  it("finds the capacity behind requests that often ask for less", async () => {
    const found = await score(few, { ...EVENING, response: 0.6, eta: 4, hasRequests: true }, "test");
    near(found.totalCapacity, 1, 0.15);
    expect(found.findings.habit).toBe("shown");
  });

  it("cannot test habit if all are always called at one price, and lets half of the worlds have none", async () => {
    const { findings, fitted } = await estimateModel(withEvents(few, { ...EVENING, called: 1, eta: 6 }, "test").trial);
    expect([findings.habit, findings.fatigue]).toEqual(
      Array(2).fill({ status: "untestable", obstacle: "same history" }),
    );
    expect([fitted.eta, fitted.fatigue]).toEqual([undefined, undefined]);
    expect(mean(fitted.worlds, ({ rhoScale }) => Number(rhoScale === 0))).toBe(0.5);
  });

  it("tells a response from none, and finds no habit in rounding, when readings have no noise", async () => {
    const exact = simulatedReadings(10, 42, 0, "test");
    const [some, none] = [await score(exact, EVENING, "test"), await score(exact, { ...EVENING, response: 0 }, "test")];
    expect(some.findings).toEqual({ response: "shown", habit: "not shown", fatigue: "not shown" });
    near(some.totalCapacity, 1, 0.02);
    expect(none.findings.response).toBe("not shown");
  });

  it("does not take the load that a cheap morning drew for the evening's baseline", async () => {
    const moods = randomStream("moods");
    const loads = few.loads.map((load) => {
      const byDay = range(42).map(() => 1 + 0.2 * moods.normal());
      return load.map((kwh, at) => kwh * byDay[Math.floor(at / 24)]);
    });
    const { trial } = withEvents({ ...few, loads }, { ...EVENING, response: 0, called: 1 }, "test");
    for (const { calls, load, isDisturbed } of trial.households) {
      for (const at of calls.at) {
        load[at - 8] *= 2;
        isDisturbed[Math.floor(at / 24)] = 1;
      }
    }
    expect((await estimateModel(trial)).findings.response.status).toBe("not shown");
  });

  it.each([
    ["left out at random", () => false],
    ["never called", (at) => at % 4 === 0],
  ])("finds no response where those who were %s used less too", async (_, isControl) => {
    const { trial } = withEvents(few, { ...EVENING, response: 0, called: isControl(0) ? 1 : 0.6 }, "test");
    const eventHours = new Set(trial.households.flatMap(({ calls }) => [...calls.at]));
    for (const [index, household] of trial.households.entries()) {
      for (const at of eventHours) household.load[at] *= 0.7;
      if (isControl(index))
        household.calls = Object.fromEntries(
          Object.entries(household.calls).map(([name, values]) => [name, values.slice(0, 0)]),
        );
    }
    expect((await estimateModel(trial)).findings.response.status).toBe("not shown");
  });

  it("is not led by a dead meter, a spike, or one household that went away", async () => {
    const { trial } = withEvents(few, { ...EVENING, response: 0, called: 1 }, "test");
    const [dead, spiky, away] = trial.households;
    dead.load.fill(0);
    spiky.load[24 * 3 + 18] = 99_999;
    for (const at of away.calls.at) away.load[at] = 0;
    const { findings, households, measured } = await estimateModel(trial);
    expect(findings.response).toMatchObject({ status: "not shown", isLone: true });
    expect([households[0].outcome, measured.homes[1].spikes]).toEqual(["no_use", 1]);
  });
});

describe.skipIf(lacksReference())("on real readings", () => {
  const read = {};
  const panel = (name, count = 400) => {
    read[name] ??= realReadings(reference("panels", PANELS[name]));
    return { ...read[name], loads: read[name].loads.slice(0, count) };
  };

  it("shows an added habit and fatigue, with intervals that hold the truth", async () => {
    const found = await score(panel("swiss"), { ...EVENING, eta: 4, fatigue: 0.4 }, "test");
    expect(found.findings).toEqual({ response: "shown", habit: "shown", fatigue: "shown" });
    near(found.totalCapacity, 1, 0.25);
    expect(found.holds).toEqual(ALL_HOLD);
  });

  it.each([
    ["swiss", {}],
    ["swiss", { called: 1 }],
    ["swiss", { called: 1, hours: range(24), priceEvery: "hour" }],
    ["london", { called: 1 }],
  ])("finds no response in the %s readings (%#)", async (name, changes) => {
    const all = await scores(3, () => panel(name, 80), { ...EVENING, response: 0, ...changes }, "test");
    expect(all.map(({ findings }) => findings.response)).toEqual(Array(3).fill("not shown"));
  });

  it("finds neither habit nor fatigue in a steady response", async () => {
    const all = await scores(2, () => panel("swiss", 80), { ...EVENING, followsLoad: true }, "test");
    expect(all.map(({ findings }) => findings)).toEqual(
      Array(2).fill({ response: "shown", habit: "not shown", fatigue: "not shown" }),
    );
  });
});

it("advises a larger trial for a smaller response", () => {
  const effort = (response) => {
    const [, households, events] = /(\d+) households and (\d+) events/.exec(trialThatWouldTell(10, response));
    return Number(households) * Number(events);
  };
  expect(effort(0.1)).toBeGreaterThan(effort(0.3));
});
