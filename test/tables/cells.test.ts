import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseStamp, settleDateOrder } from "../../shared/series/times.ts";
import { looseNumber } from "../../shared/tables/numbers.ts";
import { listening } from "../support/tables.ts";

describe("a number", () => {
  it.each([
    ["(1,234.5)", -1234.5],
    ["12.5-", -12.5],
    ["−.5", -0.5],
    ["-$3.20", -3.2],
    ["25.02 EUR", 25.02],
    ["57%", 0.57],
    ["1.5E+03", 1500],
    ["１２", 12],
    ["1,23,456", 123456],
    ...["1,23", "1.2.3", "0,123", "1 2", "e5", "-", "5 MWh", "Infinity"].map((text) => [text, Number.NaN]),
  ])("written %j is %d", (text, value) => {
    expect(looseNumber(text, ".")).toBe(value);
  });

  it("is read back as any of these countries writes it", () => {
    const marks = { "en-US": ".", "de-CH": ".", "en-IN": ".", "de-DE": ",", "fr-FR": ",", "nb-NO": "," };
    fc.assert(
      fc.property(fc.integer(), fc.constantFrom(...Object.keys(marks)), (thousandths, locale) => {
        expect(looseNumber((thousandths / 1000).toLocaleString(locale), marks[locale])).toBe(thousandths / 1000);
      }),
    );
  });
});

describe("a time", () => {
  const wall = Date.UTC(2021, 1, 3, 13);

  it.each([
    "2021-02-03 13:00",
    "2021/2/3 13:00:00.000",
    "03.02.2021 13:00 - 03.02.2021 14:00",
    "03.02.2021 13:00-14:00",
    "3.2.21 13.00",
    "03/02/2021 1:00 PM",
    "3 Feb 2021 13:00",
    "03-FEB-21 13:00",
    "February 3, 2021, 1 pm",
    "202102031300",
    44230.541667,
    "44230,54167",
  ])("written %j names no zone", (cell) => {
    expect(parseStamp(cell, "dmy")).toEqual({ wall });
  });

  it.each([
    ["2021-02-03T13:00:00Z", 0],
    ["2021-02-03T13:00Z/2021-02-03T14:00Z", 0],
    ["20210203T130000Z", 0],
    ["2021-02-03 13:00:00 UTC", 0],
    ["2021-02-03 13:00:00-05:00", -5],
    ["2021-02-03 13:00+0530", 5.5],
    ["2021-02-03 13:00:00+01", 1],
    [wall / 1000, 0],
    [wall, 0],
    [`${wall}000000`, 0],
  ])("written %j is %d hours ahead of UTC", (cell, hours) => {
    expect(parseStamp(cell, "dmy")).toEqual({ wall, offset: hours * 3_600_000 });
  });

  it.each(["2021-02-30 13:00", "2021-02-03 25:00", "2021-02-03 22:00-23:00", "13:00", "12", "", "soon"])(
    "is not %j",
    (cell) => {
      expect(parseStamp(cell, "dmy")).toBeUndefined();
    },
  );
});

describe("the order of day and month", () => {
  const settle = (cells, options = listening({ setIn: "command" })) =>
    settleDateOrder({ name: "t.csv", header: ["time"], options }, 0, cells);

  it("is shown by any day past the 12th, or by dots", () => {
    expect(settle(["03/04/2025", "03/13/2025"])).toBe("mdy");
    expect(settle(["03/04/2025", "13/04/2025"])).toBe("dmy");
    expect(settle(["03.04.2025"])).toBe("dmy");
  });

  it("is the one in which days follow one another, and the user is told", () => {
    const options = listening();
    expect(settle(["03/04/2025 23:00", "03/05/2025 00:00"], options)).toBe("mdy");
    expect(options.warnings).toEqual([expect.stringContaining("read as 2025-03-04")]);
  });

  it("is otherwise that of the file's origin, if known", () => {
    const table = { name: "t.csv", header: ["time"], options: listening() };
    expect(settleDateOrder(table, 0, ["03/04/2025"], "mdy")).toBe("mdy");
    expect(settleDateOrder(table, 0, ["03/04/2025", "04/04/2025"], "mdy")).toBe("dmy");
  });

  it("is otherwise asked for", () => {
    expect(() => settle(["03/04/2025 10:00"])).toThrow(
      "2025-04-03 (--date-order dmy) or 2025-03-04 (--date-order mdy)",
    );
    expect(settle(["03/04/2025 10:00"], { dateOrder: "mdy" })).toBe("mdy");
  });
});
