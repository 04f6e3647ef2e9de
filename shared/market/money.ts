import { max, median } from "d3-array";
import type { FleetFile } from "../fleet/read.ts";
import { InputError } from "../model/errors.ts";
import type { Fleet, Market } from "../model/types.ts";
import { type Money, shareCurrency } from "../series/money.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { rounded } from "../text/numbers.ts";
import type { MarketFile } from "./read.ts";

/**
 * A fleet and a market in one unit of money. Where their headers name different units, both become whole currency per
 * kWh. Where only one names cents, the other must be of a size to be cents too.
 */
export function inOneMoney(
  { synthetic: _fleetLabel, money: costs, ...fleet }: FleetFile,
  { synthetic: _marketLabel, money: unscaled, ...market }: MarketFile,
  options: TableOptions & { priceScale: number },
): { fleet: Fleet; market: Market } {
  const prices = scaled(unscaled, options.priceScale);
  if (!costs || !prices) {
    checkSizes(fleet, market, costs, prices, options);
    return { fleet, market };
  }
  if (!shareCurrency(costs, prices)) {
    throw new InputError(
      `${costs.column} and ${prices.column} are in different currencies. Convert one and rename it, or put the exchange rate in priceScale.`,
    );
  }
  if (costs.worth === prices.worth) return { fleet, market };
  const inWholeCurrency = (values: Float64Array, { column, worth }: Money): Float64Array => {
    if (worth === 1) return values;
    const divisor = Math.round(1 / worth);
    warn(options, `${column} was divided by ${divisor}, so that costs and prices are both in whole currency per kWh.`);
    // Rounded, so that 5.6 cents are the very number that 0.056 is.
    return values.map((value) => Number((value / divisor).toPrecision(15)));
  };
  return {
    fleet: { ...fleet, cost: inWholeCurrency(fleet.cost, costs) },
    market: { ...market, price: inWholeCurrency(market.price, prices) },
  };
}

/** A scale that leads to whole currency or to cents changes the unit. Any other leaves it unknown. */
function scaled(money: Money | undefined, scale: number): Money | undefined {
  if (!money || scale === 1) return money;
  const worth = rounded(money.worth / scale, 12);
  return worth === 1 || worth === 0.01 ? { ...money, worth } : undefined;
}

function checkSizes(
  fleet: Fleet,
  market: Market,
  costs: Money | undefined,
  prices: Money | undefined,
  options: TableOptions,
): void {
  const cents = costs ?? prices;
  if (cents?.worth !== 0.01) return;
  const [cost, price] = [median(fleet.cost) as number, median(market.price) as number];
  const [other, name] = costs ? ["prices", "price"] : ["costs", "cost"];
  const facts = `${cents.column} is in hundredths of the currency, and the ${other} name no unit (median cost ${rounded(cost, 4)}, median price ${rounded(price, 4)})`;
  const remedy = `Name their unit in the header, as in "${name} (EUR/kWh)", and they are converted.`;
  const isApart = costs ? cost > (max(market.price) as number) : cost > 0 && price > 100 * cost;
  if (isApart) throw new InputError(`${facts} but look like whole currency. ${remedy}`);
  warn(options, `${facts}, so they were taken to be in hundredths too. ${remedy}`);
}
