import { expect, it } from "vitest";
import { readFleet } from "../../shared/fleet/read.ts";
import { inOneMoney } from "../../shared/market/money.ts";
import { readMarket } from "../../shared/market/read.ts";
import { file, listening } from "../support/tables.ts";

async function joined([costName, cost], [priceName, price], priceScale = 1) {
  const options = listening({ priceColumn: priceName, demandColumn: "demand", priceScale, demandScale: 1 });
  const { fleet, market } = inOneMoney(
    await readFleet(file([`id,${costName},capacity,rho`, `a,${cost},1,1`]), options),
    await readMarket(file([`${priceName},demand`, `${price},1`]), options),
    options,
  );
  return [fleet.cost[0], market.price[0], options.warnings.length];
}

it.each([
  [["cost (c/kWh)", 5.6], ["price (EUR/kWh)", 0.3], 1, [0.056, 0.3, 1]],
  [["cost (GBP/kWh)", 0.05], ["price (p/kWh)", 30], 1, [0.05, 0.3, 1]],
  [["cost (øre/kWh)", 50], ["price (NOK/MWh)", 3000], 0.001, [0.5, 3, 1]],
  [["cost (p/kWh)", 5], ["price (p/kWh)", 30], 1, [5, 30, 0]],
  [["cost (c/kWh)", 5], ["price (EUR/MWh)", 300], 0.1, [5, 30, 0]],
  [["cost (NOK/kWh)", 5], ["price (EUR/MWh)", 60], 0.5, [5, 30, 0]],
  [["cost (c/kWh)", 5], ["price", 30], 1, [5, 30, 1]],
  [["cost", 5], ["price", 0.3], 1, [5, 0.3, 0]],
])("%j with %j times %d gives the cost, price and warnings %j", async (cost, price, scale, expected) => {
  expect(await joined(cost, price, scale)).toEqual(expected);
});

it.each([
  [["cost (c/kWh)", 5], ["price", 0.3], "look like whole currency"],
  [["cost", 0.05], ["price (p/kWh)", 30], "look like whole currency"],
  [["cost (p/kWh)", 5], ["price (EUR/kWh)", 0.3], "different currencies"],
])("%j with %j is refused", async (cost, price, message) => {
  await expect(joined(cost, price)).rejects.toThrow(message);
});
