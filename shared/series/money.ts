import { quoted, type Table } from "../tables/cells.ts";
import { warn } from "../tables/options.ts";

/** The unit of money that a header names. */
export interface Money {
  /** The file and its column, for messages. */
  column: string;
  /** One of it in whole currency per kWh: 0.01 for cents, 0.001 for a price per MWh. */
  worth: number;
  /** The currencies that it may be. */
  currencies: string[];
}

const DOLLARS = ["USD", "AUD", "CAD", "NZD", "SGD"];
const CROWNS = ["NOK", "SEK", "DKK"];
const CODES = ["EUR", "GBP", "CHF", "PLN", "CZK", "HUF", "RON", "BGN", "JPY", "INR", ...DOLLARS, ...CROWNS];
/** By how it is written: a unit's worth, and its currencies. */
const UNITS: [RegExp, number, string[]][] = [
  [/^(c|¢|ct|cts|cents?|centimes?|eurocents?|c€|snt)$/, 0.01, ["EUR", "CHF", ...DOLLARS]],
  [/^(p|pence|gbx)$/, 0.01, ["GBP"]],
  [/^(øre|öre|ore)$/, 0.01, CROWNS],
  [/^(rp|rappen)$/, 0.01, ["CHF"]],
  [/^(gr|grosz[ey]?)$/, 0.01, ["PLN"]],
  [/^(paise|paisa)$/, 0.01, ["INR"]],
  [/^(zł|zl)$/, 1, ["PLN"]],
  ...CODES.map((code): [RegExp, number, string[]] => [new RegExp(`^${code}$`, "i"), 1, [code]]),
  [/^(€|euros?)$/, 1, ["EUR"]],
  [/^(£|pounds?)$/, 1, ["GBP"]],
  [/^(\$|dollars?)$/, 1, DOLLARS],
  [/^kr$/, 1, CROWNS],
];

export function moneyOf(table: Table, column: number): Money | undefined {
  const header = table.header[column];
  const words =
    header
      .normalize("NFKC")
      .toLowerCase()
      .match(/c€|[$€£¢]|\p{L}+/gu) ?? [];
  // A column that is just called "c" or "p" names no unit.
  const unit = words.length > 1 && UNITS.find(([spelling]) => words.some((word) => spelling.test(word)));
  if (!unit) {
    const [, unknown] = /[([]\s*(?!money|currency)(\p{L}+)\s*\/\s*[km]wh/iu.exec(header) ?? [];
    if (unknown)
      warn(
        table.options,
        `${table.name}: ${quoted(unknown)} is no money that is known, so nothing is converted. Costs and prices must be in one unit.`,
      );
    return undefined;
  }
  const worth = unit[1] / (words.some((word) => /^mwhr?$/.test(word)) ? 1000 : 1);
  return { column: `${quoted(header)} in ${table.name}`, worth, currencies: unit[2] };
}

export function shareCurrency(one: Money, other: Money): boolean {
  return one.currencies.some((currency) => other.currencies.includes(currency));
}
