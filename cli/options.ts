import { InvalidArgumentError } from "commander";
import { INFINITE, type Range } from "../shared/ranges.ts";

/** A parser for a numeric flag. */
export function numberOption({ expected, accepts }: Range): (text: string) => number {
  return (text) => {
    const value = INFINITE.test(text) ? Number.POSITIVE_INFINITY : Number(text.trim() || Number.NaN);
    if (/^-?\d+,\d+$/.test(text)) throw new InvalidArgumentError("Write it with a decimal point, and no other mark.");
    if (Number.isNaN(value) || !accepts(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}

/** A parser for a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
