import { groups } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { alphas, columns, seasons, total } from "../support/cases.ts";
import { dispatches } from "../support/programmes.ts";

/** Raises groups in turn, levelling the shares within each by bisection. */
function place(energy, ordered, share, available, capacity) {
  let left = energy;
  for (const group of ordered) {
    const at = (level, i) => Math.max(share[i], Math.min(level, available[i]));
    const taken = (level) => total(group.map((i) => capacity[i] * (at(level, i) - share[i])));
    let [low, high] = [0, 1];
    for (let step = 0; step < 55; step++) {
      if (taken((low + high) / 2) > left) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    left -= taken(low);
    for (const i of group) share[i] = at(low, i);
  }
}

describe("rotate", () => {
  it("at α = 1 is a plain rota", () => {
    const fleet = columns({ cost: [1, 2, 3], capacity: [1, 1, 1], rho: [0.01, 0.01, 0.01] });
    const path = columns({ price: [9, 9, 9, 9], demand: [1, 1, 1, 1] });
    const called = dispatches({ fleet }, path, { policy: "rotate", alpha: 1, eta: 1000 }).map(({ share }) =>
      share.indexOf(1),
    );
    expect(called).toEqual([0, 1, 2, 0]);
  });

  it("gives each event what sorting by served total and then by cost gives, ties included", () => {
    fc.assert(
      fc.property(seasons, alphas, ([fleet, path], alpha) => {
        const { cost, capacity } = fleet;
        const served = Array.from(cost, () => 0);
        for (const [event, { share, available }] of dispatches({ fleet }, path, {
          policy: "rotate",
          alpha,
        }).entries()) {
          const paying = [...cost.keys()].filter((i) => cost[i] < path.price[event]);
          const energy = Math.min(path.demand[event], total(paying.map((i) => capacity[i] * available[i])));
          const turn = (i) => Math.round(served[i] * 1e9);
          const inGroups = (order, key) => groups(order, key).map(([, group]) => group);
          const byTurn = inGroups(
            paying.toSorted((a, b) => turn(a) - turn(b)),
            (i) => `${turn(i)} ${cost[i]}`,
          );
          const expected = served.map(() => 0);
          place(alpha * energy, byTurn, expected, available, capacity);
          place(
            (1 - alpha) * energy,
            inGroups(paying, (i) => cost[i]),
            expected,
            available,
            capacity,
          );
          expect(Math.max(...share.map((part, i) => Math.abs(part - expected[i])))).toBeLessThan(1e-9);
          for (const i of served.keys()) served[i] += share[i];
        }
      }),
    );
  });
});
