import { mean, range } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { IDLE, resultsWithNoGain, truthOnGrid, uncertainResults } from "../../bench/decision-trials.ts";
import { randomStream } from "../../shared/simulate/random.ts";
import { decisionOf } from "../../shared/verdict/decision/decision.ts";
import { riskCurves } from "../../shared/verdict/decision/influence.ts";
import { around, madeUpResults } from "../support/results.ts";
import { loadExample } from "../support/study.ts";

const decide = (levels, run) => decisionOf(madeUpResults([{ levels }], run));
const onGrid = (gainsByScale, run) =>
  decisionOf(
    madeUpResults(
      gainsByScale.map((gains, place) => ({
        rhoScale: place + 1,
        levels: gains.map((gain, level) => ({ alpha: (level + 1) / 10, gains: around(gain, 1) })),
      })),
      run,
    ),
  );

/** Worlds whose parameters are uniform from 0 to 1, and levels whose gains are functions of them, with noise. */
function inWorlds(gains, { rows = 400, replications = rows, noise = 20, seed = 1 } = {}) {
  const random = randomStream("test", seed);
  const table = range(rows).map(() => ({ rhoScale: random.uniform(), fatigue: random.uniform() }));
  const drawn = range(replications).map((replication) => table[replication % rows]);
  const varying = ["rhoScale", "fatigue"];
  const values = Object.fromEntries(varying.map((name) => [name, Float64Array.from(drawn, (world) => world[name])]));
  const levels = gains.map((gain, level) => ({
    alpha: (level + 1) / 10,
    gains: drawn.map((world) => gain(world) + noise * random.normal()),
  }));
  const results = madeUpResults([{ levels }], { worlds: { values, varying } });
  return { ...results, inputs: { ...results.inputs, worlds: { rows, parameters: varying } } };
}

describe("the choice", () => {
  it("has the keys that scripts rely on, as they are defined", () => {
    const levels = [
      { alpha: 0.2, gains: [...Array(18).fill(100), -10, -10] },
      { alpha: 0.4, gains: [...Array(19).fill(-50), 30] },
    ];
    expect(decide(levels)).toMatchObject({
      formatVersion: 1,
      basis: "scenario",
      advice: "switch",
      policy: "slack",
      alpha: 0.2,
      gain: 89,
      meanGain: 89,
      range: { p10: expect.closeTo(89), p90: 100 },
      chanceOfGain: 0.9,
      chanceOfLoss: 0.1,
      regret: (10 + 40) / 20,
      valueOfKnowing: {},
      breakEven: {},
    });
  });

  it.each([
    ["stay", "greedy", "every level loses", [around(-5, 1)]],
    ["stay", "greedy", "no level changes anything", [around(0, 0)]],
    ["cannot-tell", "slack", "a gain drowns in noise", [around(1, 50)]],
    ["cannot-tell", "slack", "four replications agree", [around(50, 0, 4)]],
    ["cannot-tell", "greedy", "one replication loses", [[-5]]],
    ["not-tested", "greedy", "there is no level", []],
  ])("is to %s, with %s, when %s", (advice, policy, _, gains) => {
    expect(decide(gains.map((own) => ({ alpha: 0.5, gains: own })))).toMatchObject({ advice, policy });
  });

  it("on a grid has the least worst regret, which neither the best mean nor the best worst case need have", () => {
    const decision = onGrid([
      [10, -5, -60],
      [20, 70, 100],
      [20, 70, 120],
    ]);
    expect(decision).toMatchObject({ basis: "grid", alpha: 0.2, gain: 45, regret: 50, chanceOfGain: 2 / 3 });
    expect(decision.valueOfKnowing).toEqual({ rhoScale: expect.closeTo((10 + 100 + 120) / 3 - 160 / 3) });
    expect(decision.breakEven).toEqual({ rhoScale: expect.closeTo(1 + 5 / 75) });
    expect(decision.fairestSafe).toBeNull();
  });

  it("is not urged when it hedges at an average loss", () => {
    expect(onGrid([[100], [-60], [-60]])).toMatchObject({ policy: "slack", advice: "cannot-tell", regret: 60 });
  });

  it("is never improved on, nor flattered by its correction, whatever the gains", () => {
    const gains = fc.array(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 7, maxLength: 7 }), {
      minLength: 1,
      maxLength: 4,
    });
    fc.assert(
      fc.property(gains, (all) => {
        const decision = decide(all.map((own, level) => ({ alpha: (level + 1) / 10, gains: own })));
        expect(decision.meanGain).toBeCloseTo(Math.max(0, ...all.map((own) => mean(own))), 10);
        expect(decision.gain).toBeLessThanOrEqual(decision.meanGain);
        expect(decision.regret).toBeGreaterThanOrEqual(0);
        expect(JSON.parse(JSON.stringify(decision))).toEqual(decision);
      }),
      { numRuns: 50 },
    );
  });

  it("names the fairest level that is unlikely to lose by its Gini index to a hundredth, not by its α", () => {
    const levels = [
      { policy: "invest", alpha: 0.9, gains: around(100, 1), shareGini: 0.3 },
      { policy: "rotate", alpha: 0.5, gains: around(10, 1), shareGini: 0.2 },
      { policy: "strict", alpha: 1, gains: around(5, 1), shareGini: 0.195 },
      { policy: "rotate", alpha: 1, gains: around(10, 20), shareGini: 0.1 },
    ];
    const decision = decisionOf(madeUpResults([{ levels, greedy: { shareGini: 0.4 } }]));
    expect(decision.fairestSafe).toMatchObject({ policy: "rotate", alpha: 0.5 });
    expect(decision.overRota).toMatchObject({ gain: 90, chanceOfGain: 1 });
  });
});

describe("picking the best of 20 levels", () => {
  const trials = (lead) =>
    range(100).map((trial) => {
      const random = randomStream("luck", trial);
      const gains = (level) => range(25).map(() => (level === 0 ? lead : 0) + 5 * random.normal());
      return decide(range(20).map((level) => ({ alpha: (level + 1) / 20, gains: gains(level) })));
    });

  it("claims no gain where there is none", () => {
    const decisions = trials(0);
    expect(mean(decisions, ({ meanGain }) => meanGain)).toBeGreaterThan(1.7);
    expect(Math.abs(mean(decisions, ({ gain }) => gain))).toBeLessThan(0.25);
    expect(decisions.filter(({ advice }) => advice === "switch").length).toBeLessThanOrEqual(5);
  });

  it("takes nothing off a clear gain", () => {
    expect(trials(15).filter(({ gain, meanGain, advice }) => gain !== meanGain || advice !== "switch")).toEqual([]);
  });
});

describe("the parameters", () => {
  // Knowing the scale saves the loss below 0.3, which is a triangle of 0.3 by 300.
  const rising = [({ rhoScale }) => 1000 * (rhoScale - 0.3)];

  it("have the break-even and the value that the formula gives, and none where they do nothing", () => {
    const results = inWorlds(rising, { rows: 2000 });
    const decision = decisionOf(results);
    expect(decision.influences.map(({ parameter, shown }) => [parameter, shown])).toEqual([
      ["rhoScale", true],
      ["fatigue", false],
    ]);
    expect(decision.breakEven).toEqual({ rhoScale: expect.closeTo(0.3, 2), fatigue: null });
    expect(decision.valueOfKnowing).toEqual({ rhoScale: expect.closeTo(45, -1), fatigue: 0 });
    const [{ curve }] = riskCurves(results, decision);
    for (const { value, gain } of curve) expect(Math.abs(gain - 1000 * (value - 0.3))).toBeLessThan(10);
  });

  it("are worth knowing when the choice is greedy, which has no break-even", () => {
    const decision = decisionOf(inWorlds([({ rhoScale }) => 1000 * (rhoScale - 0.7)], { rows: 2000 }));
    expect(decision).toMatchObject({ advice: "stay", breakEven: { rhoScale: null } });
    expect(decision.influences[0]).toMatchObject({
      breakEven: expect.closeTo(0.7, 2),
      valueOfKnowing: expect.closeTo(45, -1),
    });
  });

  it("seldom have a break-even where the gain only comes near 0", () => {
    const nearly = [({ rhoScale, fatigue }) => 15 + 200 * rhoScale + 600 * (fatigue - 0.5)];
    const ends = range(80).map((seed) =>
      decisionOf(inWorlds(nearly, { rows: 100, seed })).influences.find(({ parameter }) => parameter === "rhoScale"),
    );
    expect(mean(ends, ({ low }) => Number(low.gain < 0))).toBeGreaterThan(0.16);
    // Noise passes one standard error on a given side 16% of the time.
    expect(mean(ends, ({ breakEven }) => Number(breakEven !== null))).toBeLessThan(0.16);
  });

  it("are found where the gain only bends", () => {
    const { influences } = decisionOf(inWorlds([({ fatigue }) => 100 - 800 * (fatigue - 0.5) ** 2]));
    expect(influences[0]).toMatchObject({ parameter: "fatigue", shown: true });
  });

  it.each([
    ["many levels are all noise", range(20).map(() => () => 0), { rows: 100, noise: 300 }],
    [
      "a short table of worlds is used many times",
      [({ rhoScale }) => 1000 * (rhoScale - 0.5)],
      { rows: 40, replications: 400 },
    ],
  ])("that do nothing are worth little, even if %s", (_, gains, options) => {
    const idle = range(20).map((seed) =>
      decisionOf(inWorlds(gains, { ...options, seed })).influences.find(({ parameter }) => parameter === "fatigue"),
    );
    // Seasons vary by about 300, and the best of the noisy curves would make it about 100.
    expect(mean(idle, ({ valueOfKnowing }) => valueOfKnowing)).toBeLessThan(30);
    expect(idle.filter(({ shown }) => shown).length).toBeLessThanOrEqual(2);
  });
});

describe("on simulated seasons", () => {
  const load = () => loadExample({ policies: ["slack"], alpha: [0.2, 0.5, 0.8], rhoScale: 1, eta: 6, periods: 60 });

  it("an uncertain study agrees with a fine grid of fixed ones", async () => {
    const study = await load();
    const ranges = { rhoScale: [0, 1] };
    const truth = truthOnGrid(study, ranges, "rhoScale", { steps: 20, replications: 40 });
    const decision = decisionOf(uncertainResults(study, ranges, 600, 1));
    const chosen = 1 + study.settings.alpha.indexOf(decision.alpha);
    expect(truth.gains[chosen]).toBe(Math.max(...truth.gains));
    expect(Math.abs(decision.gain / truth.gains[chosen] - 1)).toBeLessThan(0.1);
    expect(Math.abs(decision.breakEven.rhoScale - truth.breakEven[chosen])).toBeLessThan(0.04);
    expect(Math.abs(decision.valueOfKnowing.rhoScale / truth.valueOfKnowing - 1)).toBeLessThan(0.25);
    expect(decision.valueOfKnowing[IDLE]).toBeLessThan(0.1 * truth.valueOfKnowing);
  });

  it("real noise with no true gain seldom advises a switch", async () => {
    const trials = resultsWithNoGain(await load(), 100, 50);
    const advice = range(100).map(() => decisionOf(trials.next().value).advice);
    expect(advice.filter((own) => own === "switch").length).toBeLessThanOrEqual(5);
    expect(advice).toContain("cannot-tell");
  });
});
