import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mean } from "d3-array";
import fc from "fast-check";
import { expect, it } from "vitest";
import { correlation } from "../../data/synthetic.ts";
import { buildFleet } from "../../shared/fleet/build.ts";
import { readFleet } from "../../shared/fleet/read.ts";
import { LOG_NORMAL, LOGIT_NORMAL, spread } from "../../shared/fleet/spread.ts";
import { InputError } from "../../shared/model/errors.ts";
import { scratch } from "../support/command.ts";
import { file, listening } from "../support/tables.ts";

const HEADER = "group,count,cost,cost_sd,capacity,capacity_sd,rho,rho_sd";
const SEGMENTS = `${HEADER}\nheat pumps,2500,6,3,4,5,0.9,0.15\n=solar,40,-1,2,2,,0.5,0\nheat pumps,1,7,1,3,1,1,0\n`;

const sdOf = (values) => Math.sqrt(mean(values, (value) => value ** 2) - mean(values) ** 2);

function builder(segments) {
  const folder = scratch();
  const [path, out] = [join(folder, "segments.csv"), join(folder, "fleet.csv")];
  writeFileSync(path, segments);
  return { out, build: (options) => buildFleet(path, { out, ...options }), text: () => readFileSync(out, "utf8") };
}

it("gives each segment its count, its group, and the means and deviations that it states", async () => {
  const { build, text } = builder(SEGMENTS);
  expect(await build()).toMatchObject({
    consumers: 2541,
    groups: [
      { group: "heat pumps", consumers: 2501, capacity: expect.closeTo(10_003, 1) },
      { group: "=solar", consumers: 40, capacity: 80 },
    ],
  });
  const fleet = await readFleet(file(text()));
  expect(fleet.synthetic).toBe(true);
  expect(fleet.group.slice(2499, 2501)).toEqual(["heat pumps", "=solar"]);
  expect(text()).not.toMatch(/(^|,)=/m);
  const [cost, capacity, rho] = [fleet.cost, fleet.capacity, fleet.rho].map((values) => values.subarray(0, 2500));
  const moments = [cost, capacity, rho, fleet.cost.subarray(2500, 2540)].flatMap((values) => [
    mean(values),
    sdOf(values),
  ]);
  expect(moments).toEqual([6, 3, 4, 5, 0.9, 0.15, -1, 2].map((value) => expect.closeTo(value, 4)));
  expect(Math.abs(correlation(cost, capacity))).toBeLessThan(0.08);
  expect([fleet.cost[2540], fleet.capacity[2540], fleet.rho[2540]]).toEqual([7, 3, 1]);
});

it("writes the same file for the same seed, and another for another", async () => {
  const { build, text } = builder(SEGMENTS);
  const texts = [];
  for (const seed of [undefined, 1, 2]) texts.push(await build({ seed }).then(text));
  expect(texts[1]).toBe(texts[0]);
  expect(texts[2]).not.toBe(texts[0]);
});

it("reaches any reasonable spread, within the range", () => {
  const part = fc.double({ min: 0.01, max: 0.99, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 30, max: 300 }), part, part, (count, average, width) => {
      const widest = Math.min(2 * average, 0.8 * Math.sqrt(average * (1 - average)));
      for (const [shape, sd, most] of [
        [LOG_NORMAL, 2 * width * average, Number.POSITIVE_INFINITY],
        [LOGIT_NORMAL, width * Math.min(widest, 2 * (1 - average)), 1],
      ]) {
        const values = spread(count, average, sd, shape);
        expect([mean(values), sdOf(values)]).toEqual([expect.closeTo(average, 6), expect.closeTo(sd, 6)]);
        expect(values.every((value) => value > 0 && value <= most)).toBe(true);
      }
    }),
  );
});

it("warns of a column that it does not use", async () => {
  const options = listening();
  await builder("group,count,cost,capacity,rho,cost_std\na,2,1,1,1,3\n").build(options);
  expect(options.warnings).toEqual([expect.stringContaining('"cost_std" went unused')]);
});

it.each([
  ["a,2.5,1,0,1,0,0.5,0", 'row 2, column "count"'],
  ["a,600000,1,0,1,0,0.5,0\nb,600000,1,0,1,0,0.5,0", "add up to 1,200,000"],
  [",5,1,0,1,0,0.5,0", "Name the group"],
  ["a,5,1,0,0,0,0.5,0", 'column "capacity"'],
  ["a,5,1,-1,1,0,0.5,0", 'column "cost_sd"'],
  ["a,3000,1,0,1,0,0.5,0.6", "rho must stay between 0 and 1"],
  ["a,5,1,0,1,0,1,0.1", "rho must stay between 0 and 1"],
  ["a,2,1,0,1,3,0.5,0", "capacity must stay above 0"],
  [Array.from({ length: 51 }, (_, group) => `g${group},1,1,0,1,0,1,0`).join("\n"), "51 groups"],
])("refuses bad segments and writes nothing (%#)", async (rows, message) => {
  const { build, out } = builder(`${HEADER}\n${rows}\n`);
  const error = await build().catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(existsSync(out)).toBe(false);
});
