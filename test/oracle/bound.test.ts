import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { logFromBelow } from "../../shared/oracle/bound.ts";
import { real } from "../support/cases.ts";

describe("the bound's logarithm", () => {
  it("falls short of the true one by less than 1e-11, and exceeds it by rounding at most", () => {
    fc.assert(
      fc.property(fc.oneof(real(0, 1), real(0, 700), fc.constantFrom(0, Math.LN2)), (exponent) => {
        const value = Math.exp(exponent);
        const shortfall = Math.log(value) - logFromBelow(value);
        expect(shortfall).toBeLessThan(1e-11);
        expect(shortfall).toBeGreaterThanOrEqual(-4 * Number.EPSILON * exponent);
      }),
      { numRuns: 1000 },
    );
  });
});
