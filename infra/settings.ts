/** The construct's settings that are plain values. `docs/cloud.md` describes them. */

import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { distance } from "fastest-levenshtein";
import { type Capacity, DEFAULT_CAPACITY, LAMBDA } from "../shared/cloud/deployment.ts";
import { InputError } from "../shared/model/errors.ts";
import { between, type Range, wholeBetween } from "../shared/model/ranges.ts";

export interface PlainSettings extends Capacity {
  /** How long logs are kept: a period that CloudWatch offers. */
  logDays: number;
  /** How long runs are kept. Without it, for ever. */
  resultDays?: number;
  /** `false` lets deleting the stack delete its bucket and all that is in it. */
  keepBucket: boolean;
  /** The name of a Glue database to make, with a table for each of a run's Parquet results. */
  glueDatabase?: string;
}

export interface Setting<Value> {
  fallback: Value;
  /** Finishes the sentence "It must be …". */
  expected: string;
  parse(text: string): Value | undefined;
}

export type Settings<Values> = { [Name in keyof Required<Values>]: Setting<Values[Name]> };

function numberIn<Fallback>({ expected, accepts }: Range, fallback: Fallback): Setting<number | Fallback> {
  const parse = (text: string): number | undefined =>
    /^[\d.]+$/.test(text) && accepts(Number(text)) ? Number(text) : undefined;
  return { fallback, expected, parse };
}

function oneOf<Value>(values: Value[], fallback: Value): Setting<Value> {
  return {
    fallback,
    expected: `one of ${values.join(", ")}`,
    parse: (text) => values.find((value) => String(value) === text),
  };
}

export function matching<Fallback>(pattern: RegExp, expected: string, fallback: Fallback): Setting<string | Fallback> {
  return { fallback, expected, parse: (text) => (pattern.test(text) ? text : undefined) };
}

const LOG_DAYS = Object.values(RetentionDays).filter(
  (days): days is number => typeof days === "number" && days !== RetentionDays.INFINITE,
);

export const PLAIN_SETTINGS: Settings<PlainSettings> = {
  concurrency: numberIn(wholeBetween(1, 10_000), DEFAULT_CAPACITY.concurrency),
  workerMemory: numberIn(wholeBetween(512, LAMBDA.mostMemory), DEFAULT_CAPACITY.workerMemory),
  aggregatorMemory: numberIn(wholeBetween(1024, LAMBDA.mostMemory), DEFAULT_CAPACITY.aggregatorMemory),
  maxDollars: numberIn(between(0.01, 10_000), DEFAULT_CAPACITY.maxDollars),
  // Step Functions allows a year.
  timeoutHours: numberIn(wholeBetween(1, 8760), DEFAULT_CAPACITY.timeoutHours),
  logDays: oneOf(LOG_DAYS, 30),
  resultDays: numberIn(wholeBetween(1, 36_500), undefined),
  keepBucket: oneOf([true, false], true),
  glueDatabase: matching(/^[a-z][a-z0-9_]{0,254}$/, "a small letter, then small letters, digits and _", undefined),
};

/** The name that `key` is a slip for, if any. */
export function misspelt(key: string, names: string[]): string | undefined {
  if (names.includes(key)) return undefined;
  return names.find((name) => distance(name.toLowerCase(), key.toLowerCase()) <= (name.length > 6 ? 2 : 1));
}

/** The settings with their defaults. `prefix` is how messages introduce one. */
export function readSettings<Values>(settings: Settings<Values>, given: object, prefix: string): Values {
  const entries = Object.entries<Setting<unknown>>(settings).map(([name, { fallback, expected, parse }]) => {
    const text = (given as Record<string, unknown>)[name];
    if (text === undefined) return [name, fallback];
    const value = parse(String(text));
    if (value === undefined) throw new InputError(`${prefix} ${name}=${text}: it must be ${expected}.`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

/** How the functions and the command learn the stack's capacity. */
export function capacityJson(settings: Capacity): string {
  return JSON.stringify(settings, Object.keys(DEFAULT_CAPACITY));
}
