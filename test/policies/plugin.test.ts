import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { InputError, simulate } from "../../shared/index.ts";
import { root } from "../support/needs.ts";

const fleet = [
  { id: "dear", cost: 5, capacity: 3, rho: 0.5 },
  { id: "cheap", cost: 2, capacity: 4, rho: 0.6 },
];
const events = [20, 22, 90].map((price, event) => ({ price, demand: 2 + 2 * event }));
const run = (decide, options) =>
  simulate({ fleet, events, policy: "mine", alpha: 0, plugins: [{ name: "mine", create: () => decide }], ...options });

describe("a policy of the user's own", () => {
  it("in the manual's example is greedy at α = 0 and gives equal parts of availability at α = 1", async () => {
    const [, source] = /```js\n(.*?)```/s.exec(readFileSync(join(root, "docs/policies.md"), "utf8"));
    const { default: plugin } = await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(source)}`);
    const at = (alpha, some = events) =>
      simulate({ fleet, events: some, policy: plugin.name, alpha, plugins: [plugin] });
    expect(at(0).profit).toBeCloseTo(simulate({ fleet, events, policy: "greedy" }).profit, 10);
    expect(at(1, events.slice(0, 1)).consumers.map(({ energy }) => energy)).toEqual(
      [6 / 7, 8 / 7].map((kwh) => expect.closeTo(kwh, 12)),
    );
  });

  it("sees the price with the penalty, the known events and no more, and the state that the operator assumes", () => {
    const seen = [];
    run(({ index, price, ahead, state }) => void seen.push([index, price, ahead, [...state]]), {
      lookahead: 1,
      shortfallPenalty: 1,
    });
    expect(seen).toEqual([
      [0, 21, [{ price: 23, demand: 4 }], [1, 1]],
      [1, 23, [{ price: 91, demand: 6 }], [0.4, 0.5]],
      [2, 91, [], [expect.closeTo(0.16), 0.25]],
    ]);
  });

  it("cannot change the simulation through what it is shown", () => {
    const meddling = run((event, energy) => {
      energy[0] = 1;
      for (const column of [event.available, event.state, event.served]) column.fill(99);
    });
    expect(meddling).toEqual(run((_, energy) => void energy.fill(1, 0, 1)));
  });

  it.each([
    ["NaN", (energy) => energy.fill(Number.NaN, 1), /"mine".*event 1.*consumer "dear" NaN kWh/],
    ["less than nothing", (energy) => energy.fill(-1), /event 1.*consumer "cheap" -1 kWh/],
    ["more than is available", (energy) => energy.fill(3, 1), /event 1.*consumer "dear" 3 kWh.*available/],
    ["more than is required", (energy) => energy.set([3, 2]), /event 1.*required 4 kWh at consumer "dear"/],
    ["an exception", () => JSON.parse("{"), /"mine".*event 1, threw/],
    ["a promise", () => Promise.reject(new Error("late")), /event 1.*must not be async/],
    ["an array of its own", () => [1, 1], /event 1.*Fill its second argument/],
  ])("is stopped, by name, for %s", (_, misbehave, message) => {
    const attempt = () => run(({ index }, energy) => (index === 1 ? misbehave(energy) : undefined));
    expect(attempt).toThrow(message);
    expect(attempt).toThrow(InputError);
  });

  it.each([{}, { name: "mine" }, { name: "../up", create() {} }, { name: "Slack", create() {} }])(
    "is refused as %j",
    (plugin) => {
      expect(() => run(undefined, { plugins: [plugin] })).toThrow(/^plugins\[0\]/);
    },
  );
});
