/** What each key of a study may be. */

import * as z from "zod/mini";
import { LIMITS } from "../model/limits.ts";
import {
  between,
  FRACTION,
  INFINITE,
  LAMBDA_RANGE,
  LOOKAHEAD,
  POSITIVE,
  type Range,
  RULE_RANGES,
  SCENARIO_RANGES,
  wholeBetween,
} from "../model/ranges.ts";
import { RESAMPLING, type Study } from "../model/settings.ts";
import { DEFAULT_SCENARIO, type WorldParameter } from "../model/types.ts";
import { BENCHMARK, DEFAULT_ALPHA, DEFAULT_POLICIES, FAIR_POLICIES } from "../policies/list.ts";

const number = ({ accepts }: Range): z.ZodMiniType<number> => z.number().check(z.refine(accepts));
const text = z.string().check(z.minLength(1));

/** One value or a list of them, returned in order and without repeats. */
function numbers(item: z.ZodMiniType<number>): z.ZodMiniType<number[]> {
  const ascending = (values: number | number[]): number[] => [...new Set([values].flat())].sort((a, b) => a - b);
  return z.pipe(z.union([item, z.array(item).check(z.minLength(1))]), z.transform(ascending));
}

/** The built-in ones in their own order, then the user's by name. */
function inOrder(named: string[]): string[] {
  const builtIn: string[] = FAIR_POLICIES.filter((name) => named.includes(name));
  const others = named.filter((name) => name !== BENCHMARK && !builtIn.includes(name));
  return [...builtIn, ...new Set(others.sort())];
}

const policy = text.check(z.maxLength(60));
const policies = z.pipe(
  z.union([policy, z.array(policy)]),
  z.transform((named) => inOrder([named].flat())),
);
const infinite = z.pipe(
  z.union([z.literal(Number.POSITIVE_INFINITY), z.string().check(z.regex(INFINITE))]),
  z.transform(() => Number.POSITIVE_INFINITY),
);

export interface Key<Value> {
  schema: z.ZodMiniType<Value>;
  /** Finishes the sentence "It must be …". */
  expected: string;
  fallback?: Value;
}

const numberKey = (range: Range): Key<number> => ({ schema: number(range), expected: range.expected });
const wholeKey = (least: number, most: number): Key<number> => numberKey(wholeBetween(least, most));

const FROM_ZERO = between(0, LIMITS.magnitude);

export const WORLD_RANGES: Record<WorldParameter, Range> = {
  ...SCENARIO_RANGES,
  fatigue: RULE_RANGES.fatigue,
  costFactor: POSITIVE,
  capacityFactor: POSITIVE,
  priceFactor: FROM_ZERO,
  demandFactor: FROM_ZERO,
};

/** Sorted by name, so that the order in which they were written never matters. */
function mapOf<Value>(value: z.ZodMiniType<Value>): z.ZodMiniType<Record<string, Value>> {
  // By its entries, since a record would drop a group called "__proto__".
  const entriesOf = (map: unknown): unknown =>
    typeof map === "object" && map !== null && !Array.isArray(map) ? Object.entries(map) : undefined;
  return z.pipe(
    z.pipe(z.transform(entriesOf), z.array(z.tuple([z.string(), value])).check(z.minLength(1))),
    z.transform((entries) => Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)))),
  );
}

export const KEYS: { [Name in keyof Required<Study>]: Key<Required<Study>[Name]> } = {
  fleet: { schema: text, expected: "the path of a table with the columns id, cost, capacity and rho" },
  market: { schema: text, expected: "the path of a table with the columns price and demand" },
  priceColumn: { schema: text, expected: "a column's name", fallback: "price" },
  demandColumn: { schema: text, expected: "a column's name", fallback: "demand" },
  priceScale: { ...numberKey(POSITIVE), fallback: 1 },
  demandScale: { ...numberKey(POSITIVE), fallback: 1 },
  decimal: { schema: z.enum([".", ","]), expected: '"." or ","' },
  encoding: { schema: text, expected: "a code page such as windows-1251" },
  sheet: { schema: text, expected: "the name of a sheet" },
  replications: { ...wholeKey(1, LIMITS.trajectories), fallback: 100 },
  seed: { schema: z.int(), expected: "a whole number of at most 15 digits", fallback: 1 },
  resample: { schema: z.enum(RESAMPLING), expected: `one of ${RESAMPLING.join(", ")}`, fallback: "bootstrap" },
  blockLength: { ...wholeKey(1, LIMITS.periods), fallback: 15 },
  periods: wholeKey(1, LIMITS.periods),
  policies: { schema: policies, expected: `${FAIR_POLICIES.join(", ")} or a list of them`, fallback: DEFAULT_POLICIES },
  alpha: {
    schema: numbers(number(FRACTION)),
    expected: "a number from 0 to 1, or a list such as [0.2, 0.5]",
    fallback: Array.from({ length: 11 }, (_, tenth) => tenth / 10),
  },
  rhoScale: {
    schema: numbers(number(SCENARIO_RANGES.rhoScale)),
    expected: "a number from 0 up, or a list such as [0.5, 1]",
    fallback: [0.1, 0.4, 0.7, 1],
  },
  eta: {
    schema: numbers(number(POSITIVE)),
    expected: "a number above 0, or a list such as [3, 6]",
    fallback: [DEFAULT_SCENARIO.eta],
  },
  lambda: {
    schema: z.union([number(LAMBDA_RANGE), infinite]),
    expected: LAMBDA_RANGE.expected,
    fallback: Number.POSITIVE_INFINITY,
  },
  shockSd: { ...numberKey(FRACTION), fallback: 0.0005 },
  focusAlpha: { ...numberKey(FRACTION), fallback: DEFAULT_ALPHA },
  solver: { schema: z.enum(["exact", "highs"]), expected: "exact or highs", fallback: "exact" },
  oracle: { schema: z.boolean(), expected: "true or false", fallback: false },
  oracleReplications: { ...wholeKey(0, LIMITS.oracleReplications), fallback: 0 },
  currency: { schema: text.check(z.maxLength(24)), expected: "a short label such as NOK" },
  lookahead: numberKey(LOOKAHEAD),
  seasonCap: numberKey(RULE_RANGES.seasonCap),
  shortfallPenalty: numberKey(RULE_RANGES.shortfallPenalty),
  fatigue: numberKey(RULE_RANGES.fatigue),
  fatigueRate: numberKey(RULE_RANGES.fatigueRate),
  groupFloor: {
    schema: mapOf(number(FRACTION)),
    expected: "groups with their least part of the payments, from 0 to 1, as in {low-income: 0.35}",
  },
  uncertain: {
    schema: mapOf(z.tuple([z.number(), z.number()])),
    expected: "parameters with their ranges, as in {eta: [2, 12], rhoScale: [0, 1]}",
  },
  worlds: { schema: text, expected: "the path of a table with columns such as eta, rhoScale and fatigue" },
};

/** What people call a key who do not know its name: parts of names, in lower case. The first that fits is taken. */
export const OTHER_NAMES: [RegExp, keyof Study][] = [
  [
    /^(max|season|annual).*(event|hour|call|dispatch|use|limit)|^cap$|(event|hour|call)s?(cap|limit)|^budget/,
    "seasonCap",
  ],
  [/penalt|^shortfall|^fine$|nondeliver/, "shortfallPenalty"],
  [/horizon|notice|foresight|forecast|ahead/, "lookahead"],
  [/recovery/, "fatigueRate"],
  [/tired/, "fatigue"],
  [/floor|^groups?$|minshare/, "groupFloor"],
  [/^ranges?$|^priors?$|factor$/, "uncertain"],
  [/^rho$|habit|engagement/, "rhoScale"],
];
