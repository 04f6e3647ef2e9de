import { range } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { curvatureOf, fitCurve } from "../../shared/estimate/paper/curvature.ts";
import { estimateHousehold } from "../../shared/estimate/paper/household.ts";
import { fitLine } from "../../shared/estimate/paper/line.ts";
import { fitLogistic } from "../../shared/estimate/paper/logistic.ts";
import { recentResponse, reinforcementOf } from "../../shared/estimate/paper/reinforcement.ts";
import { responsesOf } from "../../shared/estimate/paper/response.ts";
import { Panel } from "../../shared/meter/panel.ts";
import { randomStream } from "../../shared/simulate/random.ts";

const responses = (price, response, more = {}) => ({
  hour: range(price.length),
  price,
  response,
  temperature: price.map(() => Number.NaN),
  capacity: 2,
  pricedHours: price.length,
  ...more,
});

describe("the baseline", () => {
  /** One reading a day, at midnight. */
  function respond(days, isDayOff = () => false) {
    const panel = new Panel();
    const household = panel.addHousehold("a");
    days.forEach((reading, day) => {
      panel.add(household, {
        minute: 1440 * day,
        price: Number.NaN,
        temperature: Number.NaN,
        hasSignal: false,
        ...reading,
      });
    });
    return responsesOf(panel.hoursOf(household), isDayOff);
  }
  const days = (...values) => values.map((consumption) => ({ consumption }));
  const EVENT = { consumption: 1, price: 5 };

  it("is the mean of the last ten days, among which a missing reading takes a place", () => {
    const { response, capacity } = respond([...days(100, 11, Number.NaN, 2, 2, 2, 2, 2, 2, 2, 2), EVENT]);
    expect([response, capacity]).toEqual([[2], 100]);
  });

  it("passes over days off, event days and days with a signal", () => {
    const history = [...days(4, 50), EVENT, { consumption: 50, hasSignal: true }, EVENT];
    expect(respond(history, (day) => day === 1).response).toEqual([3, 3]);
  });

  it("is absent before the first ordinary day, and met exactly is no response", () => {
    expect(respond([EVENT, ...days(0.1, 0.1, 0.1), { consumption: 0.1, price: 5 }])).toMatchObject({
      response: [0],
      pricedHours: 2,
    });
  });
});

describe("the logistic fit", () => {
  it("has the closed form of a two-by-two table", () => {
    const fit = fitLogistic(
      range(40).map((row) => (row < 20 ? 2 : 6)),
      range(40).map((row) => row < 5 || row >= 24),
    );
    expect(fit.slope).toBeCloseTo(Math.log(12) / 4, 12);
    expect(fit.intercept).toBeCloseTo(Math.log(1 / 3) - Math.log(12) / 2, 12);
    // z = ln 12 / √(1/5 + 1/15 + 1/16 + 1/4) = 3.2652
    expect(fit.p).toBeCloseTo(0.001094, 6);
  });

  it("solves the likelihood equations, or finds a price that parts the answers", () => {
    const row = fc.tuple(fc.constantFrom(0.01, 1, 2, 3, 5, 30, 5000), fc.boolean());
    fc.assert(
      fc.property(fc.array(row, { minLength: 3, maxLength: 60 }), (rows) => {
        const [x, yes] = [0, 1].map((column) => rows.map((pair) => pair[column]));
        fc.pre(new Set(x).size > 1 && new Set(yes).size > 1);
        const fit = fitLogistic(x, yes);
        if (fit.kind === "separated") {
          expect(rows.every(([price, answer]) => (answer === fit.isRising ? price >= fit.to : price <= fit.from))).toBe(
            true,
          );
          return;
        }
        const misses = rows.map(([price, answer]) => answer - 1 / (1 + Math.exp(-fit.intercept - fit.slope * price)));
        expect(misses.reduce((sum, miss) => sum + miss)).toBeCloseTo(0, 7);
        expect(misses.reduce((sum, miss, index) => sum + miss * x[index], 0)).toBeCloseTo(0, 4);
      }),
      { numRuns: 500 },
    );
  });
});

describe("a household", () => {
  /** 100 hours at a price of 1 and 100 at 3, with this many responses in each. */
  const household = (low, high, more) =>
    responses(
      range(200).map((row) => (row < 100 ? 1 : 3)),
      range(200).map((row) => (row % 100 < (row < 100 ? low : high) ? 1 : -1)),
      more,
    );

  it.each([
    ["kept", household(20, 80)],
    ["no_events", responses([], [])],
    ["no_baseline", responses([], [], { pricedHours: 9, capacity: Number.NaN })],
    ["few_events", responses(range(29), range(29))],
    ["constant_price", responses(range(30).fill(2), range(30))],
    ["rarely_responds", household(1, 2)],
    ["always_responds", household(98, 99)],
    ["separated", household(0, 100)],
    ["separated", household(0, 60)],
    ["slope_not_positive", household(80, 20)],
    ["not_significant", household(45, 55)],
    ["cost_not_positive", household(80, 95)],
    ["no_capacity", household(20, 80, { capacity: -1 })],
  ])("can end as %s", (outcome, given) => {
    expect(estimateHousehold("a", given).outcome).toBe(outcome);
  });

  it("costs the price at which it responds half the time, and has no cost if separated", () => {
    expect(estimateHousehold("a", household(20, 80)).cost).toBeCloseTo(2, 12);
    expect(estimateHousehold("a", household(0, 100)).cost).toBeUndefined();
  });

  it("has the β of its responses if they really are autoregressive", () => {
    const random = randomStream("autoregressive");
    let last = 0;
    const response = range(10_000).map(() => {
      last = 0.2 + 0.7 * last + random.normal();
      return last;
    });
    // The standard error is √((1 − 0.7²) / 10,000) = 0.007.
    expect(Math.abs(estimateHousehold("a", responses(range(10_000), response)).beta - 0.7)).toBeLessThan(0.028);
  });
});

describe("the curvature", () => {
  const state = range(1, 40).map((step) => step / 40);

  it.each([0.5, 6, 40])("of an exact curve with η = %d is found", (eta) => {
    const fit = fitCurve(
      state,
      state.map((value) => 0.4 * (1 - Math.exp(-eta * value))),
    );
    expect(fit.eta / eta).toBeCloseTo(1, 5);
    expect([fit.ceiling, fit.r2, fit.isAtBound]).toEqual([expect.closeTo(0.4, 5), expect.closeTo(1, 9), false]);
  });

  it("of a straight line is only a bound, and of a constant or a few points is none", () => {
    expect(fitCurve(state, state)).toMatchObject({ eta: 0.1, isAtBound: true });
    expect(
      fitCurve(
        state,
        state.map(() => 0.3),
      ),
    ).toBeUndefined();
    expect(fitCurve(state.slice(0, 5), state.slice(0, 5))).toBeUndefined();
  });

  it("is recovered from a household that obeys the model, given its ρ", () => {
    const random = randomStream("curvature");
    const price = range(400).map(() => (random.below(2) ? 9 : 1));
    let engagement = 0.35;
    const response = price.map((offer) => {
      const share = offer > 5 ? 0.8 * (1 - Math.exp(-6 * engagement)) : 0;
      engagement += 0.4 * (share - engagement);
      return 2 * share;
    });
    expect(curvatureOf(responses(price, response), 5, 0.4).eta).toBeCloseTo(6, 1);
  });
});

describe("reinforcement", () => {
  it("looks back 168 hours at positive responses, without the hour itself", () => {
    expect(recentResponse({ hour: [0, 1, 2, 168, 169], response: [1, -5, 2, 4, 8] })).toEqual([0, 1, 1, 3, 6]);
  });

  it("has the textbook slope and standard error", () => {
    expect(fitLine([1, 2, 3, 4], [1, 3, 2, 4])).toEqual({
      slope: expect.closeTo(0.8, 12),
      standardError: expect.closeTo(Math.sqrt(0.18), 12),
    });
  });

  it("is not mistaken for differences between households or for the weather", () => {
    const random = randomStream("weather");
    const fleet = (knowsTemperature) =>
      range(40).map((level) => {
        const temperature = range(300).map((event) => 10 * Math.sin(event / 30 + level));
        const response = temperature.map((degrees) => 5 + level + 0.1 * degrees + 0.1 * random.normal());
        const price = range(300).map((event) => event % 4);
        return responses(price, response, {
          hour: range(300).map((event) => 100 * event),
          ...(knowsTemperature && { temperature }),
        });
      });
    const groups = reinforcementOf(fleet(true));
    expect(reinforcementOf(fleet(false))[0].slope).toBeGreaterThan(0.8);
    expect(Math.abs(groups[0].slope)).toBeLessThan(4 * groups[0].standardError);
    expect(groups.every(({ bins }) => bins.length === 16)).toBe(true);
    expect(groups.slice(1).reduce((hours, group) => hours + group.hours, 0)).toBe(groups[0].hours);
    expect(groups[0].hours / 12_000).toBeCloseTo(0.96, 2);
  });
});
