import { closest, distance } from "fastest-levenshtein";
import * as z from "zod/mini";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { FRACTION, INFINITE, LAMBDA_RANGE, POSITIVE, type Range, wholeBetween } from "../model/ranges.ts";
import { RESAMPLING, type Settings } from "../model/settings.ts";
import { DEFAULT_POLICIES, FAIR_POLICIES, POLICY_NAMES } from "../policies/list.ts";

/** A checked study. Only `periods` still waits for the market. */
export interface Study extends Omit<Settings, "periods"> {
  fleet: string;
  market: string;
  priceColumn: string;
  demandColumn: string;
  priceScale: number;
  demandScale: number;
  decimal?: "." | ",";
  encoding?: string;
  sheet?: string;
  periods?: number;
}

const number = ({ accepts }: Range): z.ZodMiniType<number> => z.number().check(z.refine(accepts));
const text = z.string().check(z.minLength(1));

/** One value or a list of them, returned in order and without repeats. */
function numbers(item: z.ZodMiniType<number>): z.ZodMiniType<number[]> {
  const ascending = (values: number | number[]): number[] => [...new Set([values].flat())].sort((a, b) => a - b);
  return z.pipe(z.union([item, z.array(item).check(z.minLength(1))]), z.transform(ascending));
}

const policy = z.enum(POLICY_NAMES);
const policies = z.pipe(
  z.union([policy, z.array(policy)]),
  z.transform((named) => FAIR_POLICIES.filter((name) => [named].flat().includes(name))),
);
const infinite = z.pipe(
  z.union([z.literal(Number.POSITIVE_INFINITY), z.string().check(z.regex(INFINITE))]),
  z.transform(() => Number.POSITIVE_INFINITY),
);

interface Key<Value> {
  schema: z.ZodMiniType<Value>;
  /** Finishes the sentence "It must be …". */
  expected: string;
  fallback?: Value;
}

const numberKey = (range: Range): Key<number> => ({ schema: number(range), expected: range.expected });
const wholeKey = (least: number, most: number): Key<number> => numberKey(wholeBetween(least, most));

const KEYS: { [Name in keyof Required<Study>]: Key<Required<Study>[Name]> } = {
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
    schema: numbers(number(POSITIVE)),
    expected: "a number above 0, or a list such as [0.5, 1]",
    fallback: [0.1, 0.4, 0.7, 1],
  },
  eta: { schema: numbers(number(POSITIVE)), expected: "a number above 0, or a list such as [3, 6]", fallback: [6] },
  lambda: {
    schema: z.union([number(LAMBDA_RANGE), infinite]),
    expected: LAMBDA_RANGE.expected,
    fallback: Number.POSITIVE_INFINITY,
  },
  shockSd: { ...numberKey(FRACTION), fallback: 0.0005 },
  focusAlpha: { ...numberKey(FRACTION), fallback: 0.8 },
  solver: { schema: z.enum(["exact", "highs"]), expected: "exact or highs", fallback: "exact" },
  oracle: { schema: z.boolean(), expected: "true or false", fallback: false },
  oracleReplications: { ...wholeKey(0, LIMITS.oracleReplications), fallback: 0 },
  currency: { schema: text.check(z.maxLength(24)), expected: "a short label such as NOK" },
};

export const INPUT_KEYS = ["fleet", "market"] as const;

function shown(value: unknown): string {
  const full = typeof value === "number" ? String(value) : String(JSON.stringify(value));
  return full.length > 60 ? `${full.slice(0, 59)}…` : full;
}

function unknownKey(name: string, where: string): InputError {
  const names = Object.keys(KEYS);
  const lower = names.map((known) => known.toLowerCase());
  const typed = name.slice(0, 60).toLowerCase();
  const nearest = closest(typed, lower);
  const others = distance(typed, nearest) > 3 ? ` The keys are ${names.join(", ")}.` : "";
  return new InputError(
    `${where}: unknown key ${shown(name)}. Did you mean "${names[lower.indexOf(nearest)]}"?${others}`,
  );
}

/** Undoes what YAML makes of plain intentions: a number in quotes, a name made of digits, yes and no. */
function asMeant(name: keyof Study, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (Array.isArray(item) ? item : asMeant(name, item)));
  if (takesText(name)) return Number.isInteger(value) ? String(value) : value;
  if (typeof value !== "string") return value;
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(value)) return Number(value);
  return /^(yes|no|true|false)$/i.test(value) ? /^[yt]/i.test(value) : value;
}

function checkedValue(name: keyof Study, value: unknown, where: string): unknown {
  const { schema, expected, fallback } = KEYS[name] as Key<unknown>;
  if (value === undefined || value === null) {
    if (INPUT_KEYS.some((key) => key === name))
      throw new InputError(`${where}: ${name} is missing. It must be ${expected}.`);
    return fallback;
  }
  const result = schema.safeParse(asMeant(name, value));
  if (result.success) return result.data;
  const culprit =
    Array.isArray(value) && takesList(name) ? badItem(asMeant(name, value) as unknown[], schema) : undefined;
  const problem = culprit === undefined ? `is ${shown(value)}` : `holds ${shown(culprit)}`;
  const hint = typeof value === "string" && /^\d+,\d+$/.test(value) ? " Write decimals with a point." : "";
  throw new InputError(`${where}: ${name} ${problem}. It must be ${expected}.${hint}`);
}

function badItem(items: unknown[], schema: z.ZodMiniType): unknown {
  return items.find((item) => !schema.safeParse(item).success);
}

/** Checks a study's keys and fills in the defaults. `whereIs` names the place that a key, or the study, came from. */
export function checkStudy(given: unknown, whereIs: (key?: string) => string): Study {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new InputError(`${whereIs()}: a study is a set of "key: value" lines. "fairvpp init DIR" writes an example.`);
  }
  const values = new Map(Object.entries(given));
  for (const name of values.keys()) if (!Object.hasOwn(KEYS, name)) throw unknownKey(name, whereIs(name));
  const checked = (Object.keys(KEYS) as (keyof Study)[]).map((name) => [
    name,
    checkedValue(name, values.get(name), whereIs(name)),
  ]);
  const study: Study = Object.fromEntries(checked.filter(([, value]) => value !== undefined));

  const where = whereIs("oracleReplications");
  if (study.oracleReplications > study.replications) {
    throw new InputError(`${where}: oracleReplications is more than the ${study.replications} replications. Lower it.`);
  }
  if (study.oracleReplications > 0 && asMeant("oracle", values.get("oracle")) === false) {
    throw new InputError(`${where}: oracleReplications is set but oracle is false. Set oracle: true, or remove it.`);
  }
  return { ...study, oracle: study.oracle || study.oracleReplications > 0 };
}

/** Whether a key takes several values. */
export function takesList(name: string): boolean {
  return Object.hasOwn(KEYS, name) && Array.isArray(KEYS[name as keyof Study].fallback);
}

/** Whether a key's value is text, even when it looks like a number. */
export function takesText(name: string): boolean {
  return Object.hasOwn(KEYS, name) && KEYS[name as keyof Study].schema.safeParse(".").success;
}
