import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { recordStory } from "../../shared/paper/record-story.ts";
import { outcomeOf } from "../../shared/paper/thresholds.ts";
import { alphas, columns, eventsFor, fleets, real } from "../support/cases.ts";
import { lacksReference } from "../support/needs.ts";
import { loadNorway } from "../support/norway.ts";

const cellAt = (keys) => ({ policy: "slack", alpha: 1, lambda: Infinity, rhoScale: 1, eta: 1, ...keys });
const sameState = ({ thresholds }) => thresholds.filter(({ reading }) => reading === "same-state");

describe("two consumers, in closed form", () => {
  // The first event needs half a unit: greedy takes it from the cheaper one, slack a quarter from each.
  const fleet = columns({ cost: [1, 3], capacity: [1, 1], rho: [1, 1] });
  const story = (price, demand) =>
    recordStory(fleet, columns({ price: [10, price], demand: [0.5, demand] }), cellAt({}));
  const [afterHalf, afterQuarter] = [1 - Math.exp(-0.5), 1 - Math.exp(-0.25)];
  const extra = 2 * afterQuarter - afterHalf;
  const reallocationCost = 0.25 * (3 - 1);

  it("have each policy's availability, in total and one by one", () => {
    const { availability, households } = story(40, 2);
    expect(availability.greedy[1]).toBeCloseTo(afterHalf, 12);
    expect(availability.slack[1]).toBeCloseTo(2 * afterQuarter, 12);
    expect(households.map(({ rank }) => rank)).toEqual([0, 1]);
    expect(households[1].availability.greedy[1]).toBe(0);
    expect(households[1].availability.slack[1]).toBeCloseTo(afterQuarter, 12);
  });

  it("have Case 1's threshold when both policies run short", () => {
    const threshold = (reallocationCost + 4 * afterQuarter - afterHalf) / extra;
    const expected = {
      event: 1,
      case: 1,
      threshold: expect.closeTo(threshold, 9),
      pairGain: expect.closeTo(extra * (40 - threshold), 9),
    };
    expect(story(40, 2).thresholds).toMatchObject([
      { reading: "trajectories", ...expected },
      { reading: "same-state", ...expected },
    ]);
  });

  it("have Case 2's threshold when only greedy does", () => {
    const threshold = 3 + (reallocationCost + (3 - 1) * afterHalf) / (0.42 - afterHalf);
    expect(sameState(story(40, 0.42))).toMatchObject([{ case: 2, threshold: expect.closeTo(threshold, 9) }]);
  });

  it("have no threshold when greedy has enough", () => {
    expect(story(40, 0.3).thresholds).toEqual([]);
  });

  it("fall outside the theorem at a price below a cost", () => {
    expect(sameState(story(2, 2)).map(outcomeOf)).toEqual(["outside"]);
  });
});

it.each([
  [1, 12, 5, "agrees"],
  [1, 12, -5, "violates"],
  [1, 8, -5, "agrees"],
  [1, 8, 5, "violates"],
  [2, 12, 5, "agrees"],
  [2, 12, -5, "violates"],
  [2, 8, 5, "silent"],
])("in Case %d with a threshold of 10, a price of %d and a gain of %d %s", (which, price, pairGain, outcome) => {
  expect(outcomeOf({ case: which, threshold: 10, price, pairGain, allProfitable: true })).toBe(outcome);
});

it("bears out Theorems 1 and 2 and Proposition 1 from the same state, whenever prices are above costs", () => {
  // Spikes, so that Case 2's high threshold is reached too.
  const price = fc.oneof(real(21, 60), real(100, 5000));
  const studies = fleets.chain((fleet) =>
    fc.tuple(fc.constant(fleet), fc.array(eventsFor(fleet, price), { minLength: 20, maxLength: 40 })),
  );
  const cells = fc.record({
    alpha: alphas,
    rhoScale: real(0.1, 2),
    eta: real(0.5, 10),
    lambda: fc.oneof(fc.constant(Infinity), real(0, 100)),
  });
  const seen = { case1Gains: 0, case1Loses: 0, case2: 0, curtails: 0 };
  fc.assert(
    fc.property(studies, cells, ([fleet, events], cell) => {
      const path = columns({ price: events.map(({ price }) => price), demand: events.map(({ demand }) => demand) });
      const story = recordStory(inMeritOrder(fleet), path, cellAt(cell));
      for (const pair of sameState(story)) {
        expect(["agrees", "silent"]).toContain(outcomeOf(pair));
        if (pair.case === 1) seen[pair.pairGain > 0 ? "case1Gains" : "case1Loses"]++;
        else if (outcomeOf(pair) === "agrees") seen.case2++;
      }
      const { curtails, slackDominates } = story.propositions;
      expect([curtails.held, slackDominates.held]).toEqual([curtails.tested, slackDominates.tested]);
      seen.curtails += curtails.tested;
    }),
    { numRuns: 400 },
  );
  for (const [kind, count] of Object.entries(seen)) expect(count, kind).toBeGreaterThan(20);
});

it("does not test Proposition 1 where the spread is too small for any policy to act on", () => {
  const fleet = columns({ cost: [1, 3], capacity: [1, 1], rho: [0.8, 0.9] });
  const demand = [...Array(20).fill(0), 1];
  const { propositions } = recordStory(fleet, columns({ price: demand.map(() => 10), demand }), cellAt({}));
  expect(propositions.curtails).toEqual({ tested: 0, held: 0 });
});

it("finds Proposition 2 broken where reallocation goes to a consumer who hardly responds", () => {
  const fleet = columns({ cost: [1, 3], capacity: [1, 1], rho: [1, 0.01] });
  const { propositions } = recordStory(fleet, columns({ price: [10], demand: [0.5] }), cellAt({}));
  expect(propositions.reallocationHelps).toEqual({ tested: 1, held: 0 });
});

it.each([
  [0.1, 1],
  [10, 0],
])("finds whether a λ of the cost range is enough at a capacity of %d", (capacity, held) => {
  const fleet = columns({ cost: [1, 3], capacity: [capacity, capacity], rho: [1, 1] });
  const { propositions } = recordStory(fleet, columns({ price: [10], demand: [capacity / 2] }), cellAt({}));
  expect(propositions.lambdaSuffices).toEqual({ tested: 1, held });
});

describe.skipIf(lacksReference())("on Norway", () => {
  it("Case 1's sign always matches from the same state and Case 2 is never violated, unlike along two trajectories", async () => {
    const { fleet, market } = await loadNorway();
    const pairs = [0.1, 0.4, 0.7, 1].flatMap((rhoScale) =>
      [0.1, 0.5, 0.8, 1].flatMap(
        (alpha) => recordStory(inMeritOrder(fleet), market, cellAt({ alpha, rhoScale, eta: 6 })).thresholds,
      ),
    );
    const fair = sameState({ thresholds: pairs });
    const first = fair.filter((pair) => pair.case === 1);
    expect(first.length).toBeGreaterThan(100);
    for (const { price, threshold, pairGain } of first) expect(Math.sign(pairGain)).toBe(Math.sign(price - threshold));
    expect(fair.length).toBeGreaterThan(first.length);
    expect(fair.map(outcomeOf)).not.toContain("violates");
    expect(pairs.map(outcomeOf)).toContain("violates");
  });
});
