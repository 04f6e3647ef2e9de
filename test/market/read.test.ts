import { expect, it } from "vitest";
import { readMarket } from "../../shared/market/read.ts";
import { LIMITS } from "../../shared/model/limits.ts";
import { file, listening } from "../support/tables.ts";

const DEFAULTS = { priceColumn: "price", demandColumn: "demand", priceScale: 1, demandScale: 1 };
const read = (lines, options = {}) => readMarket(file(lines), { ...DEFAULTS, ...options });

it("takes the named columns of the events, scaled and in the file's order", async () => {
  const lines = ["Is Event;EUR/MWh;Need", "1;-4,5;10", "0;;", "TRUE;8;0"];
  expect(await read(lines, { priceColumn: "eur/mwh", demandColumn: "need", priceScale: 0.5, demandScale: 2 })).toEqual({
    price: Float64Array.of(-2.25, 4),
    demand: Float64Array.of(20, 0),
    synthetic: false,
    money: expect.objectContaining({ worth: 0.001, currencies: ["EUR"] }),
  });
});

it.each([
  ["negative demand", ["price,demand", "1,-1"], {}, "It must be 0 or more"],
  ["no events", ["price,demand,is_event", "1,1,0"], {}, "there are no events"],
  ["an unclear is_event", ["price,demand,is_event", "1,1,maybe"], {}, "neither yes nor no"],
  ["a missing column", ["price,demand_total", "1,1"], {}, /Did you mean "demand_total".*demandColumn/],
  ["an unscaled price per MWh", ["Price (EUR/MWh),demand", "1,1"], {}, "priceScale"],
  ["a scale that overflows the limit", ["price,demand", "1e10,1"], { priceScale: 1e10 }, "Lower priceScale"],
  ["too many events", `price,demand\n${"1,1\n".repeat(LIMITS.periods + 1)}`, {}, "100,001 events"],
])("refuses %s", async (_, lines, options, message) => {
  await expect(read(lines, options)).rejects.toThrow(message);
});

it.each([
  [["2021-02-02T00:00Z", "2021-02-01T00:00Z"], 1],
  [["2021-02-01T00:00Z", "2021-02-02T00:00Z"], 0],
  [["2021-10-31 02:45", "2021-10-31 02:00"], 0],
  [["01/12/2021 00:00", "02/01/2021 00:00"], 0],
])("given the times %j, warns %d times of their order", async (times, count) => {
  const options = listening();
  await read(["time,price,demand", ...times.map((time) => `${time},1,1`)], options);
  expect(options.warnings).toHaveLength(count);
});
