import { InvalidArgumentError } from "commander";

/** A parser for a numeric flag. `expected` finishes the sentence "It must be …". */
export function numberOption(expected: string, accepts: (value: number) => boolean = Number.isFinite) {
  return (text: string): number => {
    const value = /^inf(inite|inity)?$/i.test(text) ? Number.POSITIVE_INFINITY : Number(text.trim() || Number.NaN);
    if (Number.isNaN(value) || !accepts(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}

/** A parser for a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
