import { describe, expect, it } from "vitest";
import { randomStream } from "../../shared/simulate/random.ts";
import { verdictOf } from "../../shared/verdict/verdict.ts";
import { around, GREEDY_PROFIT, madeUpResults } from "../support/results.ts";

const judge = (levels, scenario = {}, run = {}) =>
  verdictOf(madeUpResults([{ levels, ...scenario }], run)).scenarios[0];

describe("the stored verdict", () => {
  it("has the keys and values that docs/decision.md promises", () => {
    const levels = [{ alpha: 0.5, gains: [100, 100, 100, 100, 100], recordGain: -7 }];
    const level = {
      policy: "slack",
      alpha: 0.5,
      gain: 100,
      relativeGain: 0.01,
      interval: { low: 100, high: 100 },
      winRate: 1,
      realisedAlpha: 0.5,
      gini: 0.3,
      recordGain: -7,
    };
    expect(verdictOf(madeUpResults([{ levels }], { currency: "NOK", synthetic: true }))).toStrictEqual({
      formatVersion: 1,
      run: "0123456789ab",
      synthetic: { fleet: true, market: false },
      currency: "NOK",
      replications: 5,
      periods: 50,
      resample: "bootstrap",
      rules: {},
      uncertain: null,
      notCovered: { oracle: [], claims: [] },
      scenarios: [
        {
          rhoScale: 1,
          eta: 6,
          conclusion: "pays",
          greedy: { profit: 10_000, gini: 0.4, scarceEvents: 3, recordProfit: 10_000 },
          neverScarce: false,
          lossEvents: 0,
          best: level,
          byPolicy: [level],
          tiedWithBest: [],
          fairest: level,
          fairestSure: level,
          recordBest: level,
          reversed: [{ policy: "slack", alpha: 0.5, gain: 100, recordGain: -7 }],
          oracle: { record: null, replications: null },
          floor: null,
        },
      ],
    });
  });
});

describe("the conclusion", () => {
  it.each([
    ["pays", "one level clearly gains", [around(-50, 5), around(50, 5)]],
    ["does-not-pay", "every level clearly loses", [around(-50, 5), around(-10, 5)]],
    ["does-not-pay", "nothing changes", [around(0, 0)]],
    ["undecided", "a small gain drowns in noise", [around(1, 50)]],
    ["undecided", "a small loss drowns in noise", [around(-50, 5), around(-1, 50)]],
    ["undecided", "four replications agree", [around(50, 0, 4)]],
    ["undecided", "there is one replication", [[-50]]],
    ["not-tested", "the grid has no level above 0", []],
  ])("is %s when %s", (conclusion, _, gains) => {
    expect(judge(gains.map((own, index) => ({ alpha: (index + 1) / 10, gains: own }))).conclusion).toBe(conclusion);
  });

  it("seldom says that fairness pays when the best of 20 levels is only lucky", () => {
    const verdicts = Array.from({ length: 200 }, (_, trial) => {
      const random = randomStream("shocks", 1, trial);
      const noise = () => Array.from({ length: 20 }, () => random.normal());
      return judge(Array.from({ length: 20 }, (_, level) => ({ alpha: (level + 1) / 20, gains: noise() })));
    });
    expect(verdicts.filter(({ best }) => best.interval.low > 0).length).toBeGreaterThan(50);
    expect(verdicts.filter(({ conclusion }) => conclusion === "pays").length).toBeLessThanOrEqual(10);
  });
});

describe("the levels of a verdict", () => {
  it("are compared path by path, so that shared luck hides no difference", () => {
    const { best, tiedWithBest } = judge([
      { alpha: 0.1, gains: around(99, 80) },
      { alpha: 0.2, gains: around(100, 80) },
      { alpha: 0.3, gains: around(95, -80) },
    ]);
    expect(best.alpha).toBe(0.2);
    expect(tiedWithBest).toEqual([{ policy: "slack", alpha: 0.3 }]);
  });

  it("prefer the fairer level, then slack, where only rounding differs", () => {
    const { best, tiedWithBest } = judge([
      { policy: "strict", alpha: 0.2, gains: around(100 + 1e-11, 1) },
      { alpha: 0.1, gains: around(100 + 2e-11, 1) },
      { alpha: 0.2, gains: around(100, 1) },
    ]);
    expect(best).toMatchObject({ policy: "slack", alpha: 0.2 });
    expect(tiedWithBest).toHaveLength(2);
  });

  it("find the fairest without a loss beyond a dip, and the fairest that is sure of it", () => {
    const { fairest, fairestSure } = judge([
      { alpha: 0.2, gains: around(-40, 1) },
      { alpha: 0.4, gains: around(40, 1) },
      { alpha: 0.6, gains: around(1, 50) },
      { alpha: 0.8, gains: around(-1, 50) },
    ]);
    expect([fairest.alpha, fairestSure.alpha]).toEqual([0.6, 0.4]);
  });

  it("are the fairest by their Gini index where their policies mean different things by α", () => {
    const { fairest, byPolicy } = judge([
      { alpha: 0.4, gains: around(40, 1), shareGini: 0.2 },
      { policy: "invest", alpha: 0.5, gains: around(90, 1), shareGini: 0.35 },
      { policy: "invest", alpha: 0.9, gains: around(10, 1), shareGini: 0.3 },
      { policy: "mine", alpha: 0, gains: around(5, 1), shareGini: 0.25 },
    ]);
    expect(fairest).toMatchObject({ policy: "slack", alpha: 0.4 });
    expect(byPolicy.map(({ policy, alpha }) => `${policy} ${alpha}`)).toEqual(["slack 0.4", "invest 0.5", "mine 0"]);
  });

  it("count as reversed only where the resampled sign is sure", () => {
    const { reversed, recordBest } = judge([
      { alpha: 0.2, gains: around(-40, 1), recordGain: 9 },
      { alpha: 0.4, gains: around(-1, 50), recordGain: 30 },
      { alpha: 0.6, gains: around(40, 1), recordGain: -5 },
      { alpha: 0.8, gains: around(40, 1), recordGain: 5 },
    ]);
    expect(reversed.map(({ alpha }) => alpha)).toEqual([0.2, 0.6]);
    expect(recordBest.alpha).toBe(0.4);
  });

  it.each([0, -100])("have no relative gain when greedy earns %d", (greedyProfit) => {
    expect(judge([{ alpha: 1, gains: around(5, 1) }], { greedyProfit }).best.relativeGain).toBeNull();
  });
});

it("pools the Oracle's paths as a ratio of means, apart from the record", () => {
  const solved = (path, gain, low, high) => ({
    path,
    rhoScale: 1,
    eta: 6,
    greedyProfit: GREEDY_PROFIT,
    feasibleProfit: GREEDY_PROFIT + low,
    upperBound: GREEDY_PROFIT + high,
    gini: 0.25,
    converged: path !== 1,
    best: { policy: "slack", alpha: 1, gain },
  });
  const paths = [solved("record", 40, 80, 100), solved(0, 10, 100, 200), solved(1, 90, 100, 200)];
  expect(judge([{ alpha: 1, gains: around(5, 1) }], {}, { oracle: paths }).oracle).toEqual({
    record: { paths: 1, gain: { low: 80, high: 100 }, captured: { low: 0.4, high: 0.5 }, gini: 0.25, converged: true },
    replications: {
      paths: 2,
      gain: { low: 100, high: 200 },
      captured: { low: 0.25, high: 0.5 },
      gini: 0.25,
      converged: false,
    },
  });
});

describe("a group floor", () => {
  const parts = (poor, rural) => [
    { group: "poor", payments: poor },
    { group: "rural", payments: rural },
  ];
  const levels = [
    { alpha: 0.2, gains: around(100, 1), groups: parts(0.2, 0.3) },
    { alpha: 0.4, gains: around(60, 1), groups: parts(0.35, 0.2) },
    { alpha: 0.6, gains: around(-30, 1), groups: parts(0.4, 0.3) },
  ];

  it.each([
    [{ poor: 0.1 }, { met: true, level: { alpha: 0.2 }, cost: 0 }],
    [{ poor: 0.35 }, { met: true, level: { alpha: 0.4, shares: { poor: 0.35 } }, cost: 40 }],
    [
      { poor: 0.35, rural: 0.25 },
      { met: true, level: { alpha: 0.6 }, cost: 130 },
    ],
    [{ rural: 0.5 }, { met: true, level: { policy: "greedy" }, cost: 100 }],
    [{ poor: 0.5 }, { met: false, level: { alpha: 0.6, shares: { poor: 0.4 } } }],
  ])("of %j gives %j", (groupFloor, floor) => {
    expect(judge(levels, { greedy: { groups: parts(0.1, 0.5) } }, { groupFloor }).floor).toMatchObject(floor);
  });
});
