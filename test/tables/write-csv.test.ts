import fc from "fast-check";
import { expect, it } from "vitest";
import { readFleet } from "../../shared/fleet/read.ts";
import { toCsv, toLabelledCsv } from "../../shared/tables/write-csv.ts";
import { file } from "../support/tables.ts";

it("writes numbers at their shortest, null as nothing, and quotes only what needs it", () => {
  expect(
    toCsv(
      ["a", "b", "c"],
      [
        [0.1, -2e-7, null],
        ['say "hi"', "x,y", "-5"],
      ],
    ),
  ).toBe('a,b,c\n0.1,-2e-7,\n"say ""hi""","x,y",-5\n');
});

it.each(["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1"])("keeps a spreadsheet from running %j", (text) => {
  expect(toCsv([text], [[text]])).toBe(`'${text}\n'${text}\n`);
});

it.each([Number.NaN, Number.POSITIVE_INFINITY])("refuses to write %d", (value) => {
  expect(() => toCsv(["gain"], [[value]])).toThrow("column gain");
});

it("labels synthetic rows and no others", () => {
  expect(toLabelledCsv(["a"], [[1]], true)).toBe("a,synthetic\n1,yes\n");
  expect(toLabelledCsv(["a"], [[1]], false)).toBe("a\n1\n");
});

it("gives any ids and numbers back unchanged through the reader", async () => {
  const id = fc
    .string({ unit: fc.constantFrom(..."'=+-@\",;|\t\n #a1.é"), minLength: 1 })
    .map((text) => text.trim())
    .filter(Boolean);
  const cost = fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => value + 0);
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.tuple(id, cost), { minLength: 1, selector: ([text]) => text }), async (rows) => {
      const fleet = await readFleet(
        file(
          toCsv(
            ["id", "cost", "capacity", "rho"],
            rows.map((row) => [...row, 2.744, 1]),
          ),
        ),
      );
      expect(fleet.id.map((text, row) => [text, fleet.cost[row]])).toEqual(rows);
    }),
    { numRuns: 500 },
  );
});
