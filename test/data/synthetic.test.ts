import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deviation, max, mean, median, quantile } from "d3-array";
import { expect, it } from "vitest";
import { correlation } from "../../data/synthetic.ts";
import { scratch, start } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { loadExample } from "../support/study.ts";

it("the bundled tables are what the seeded script writes", async () => {
  const folder = scratch();
  expect((await start("npm", ["run", "example", "--", folder], { cwd: root }).done).code).toBe(0);
  for (const name of ["fleet.csv", "market.csv"]) {
    expect(readFileSync(join(folder, name), "utf8")).toBe(readFileSync(join(root, "data", name), "utf8"));
  }
});

it("the example is labelled as synthetic, and has the Norway study's figures", async () => {
  const { fleet, market, sources } = await loadExample();
  expect([sources.fleet.synthetic, sources.market.synthetic]).toEqual([true, true]);
  const within = (value, target, margin) => expect(Math.abs(value - target)).toBeLessThanOrEqual(margin);
  const lagged = (values) => correlation(values.subarray(1), values.subarray(0, -1));

  expect(max(fleet.cost)).toBeLessThan(Math.min(...market.price));
  within(median(fleet.cost), 5.6, 0.5);
  within(mean(fleet.capacity), 4.95, 0.01);
  within(deviation(fleet.capacity, Math.log), 0.46, 0.04);
  within(median(fleet.rho), 0.57, 0.03);
  for (const [level, price, demand] of [
    [0, 16.3, 120],
    [0.25, 26.8, 782],
    [0.5, 32.9, 949],
    [0.75, 41, 1116],
    [1, 125, 1477],
  ]) {
    expect([quantile(market.price, level), quantile(market.demand, level)]).toEqual([price, demand]);
  }
  within(lagged(market.price), 0.76, 0.01);
  within(lagged(market.demand), 0.92, 0.01);
  within(correlation(market.price, market.demand), 0.58, 0.01);
  within(mean(market.demand.slice(-30)), 200, 20);
});
