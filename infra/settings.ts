import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { distance } from "fastest-levenshtein";
import { type Capacity, DEFAULT_CAPACITY, DEFAULT_STACK, LAMBDA, STACK_NAME } from "../shared/cloud/deployment.ts";
import { InputError } from "../shared/model/errors.ts";
import { wholeBetween } from "../shared/model/ranges.ts";

/** Given as CDK context, as in `npx cdk deploy -c concurrency=10`. `docs/cloud.md` describes them. */
export interface StackSettings extends Capacity {
  stackName: string;
  logDays: number;
  /** Without it, results are kept. */
  resultDays?: number;
  keepBucket: boolean;
}

interface Setting<Value> {
  fallback: Value;
  /** Finishes the sentence "It must be …". */
  expected: string;
  parse(text: string): Value | undefined;
}

function whole<Fallback>(least: number, most: number, fallback: Fallback): Setting<number | Fallback> {
  const { expected, accepts } = wholeBetween(least, most);
  return {
    fallback,
    expected,
    parse: (text) => (/^\d+$/.test(text) && accepts(Number(text)) ? Number(text) : undefined),
  };
}

function oneOf<Value>(values: Value[], fallback: Value): Setting<Value> {
  return {
    fallback,
    expected: `one of ${values.join(", ")}`,
    parse: (text) => values.find((value) => String(value) === text),
  };
}

const LOG_DAYS = Object.values(RetentionDays).filter(
  (days): days is number => typeof days === "number" && days !== RetentionDays.INFINITE,
);

const SETTINGS: { [Name in keyof Required<StackSettings>]: Setting<StackSettings[Name]> } = {
  stackName: {
    fallback: DEFAULT_STACK,
    expected: "a letter, then letters, digits and hyphens",
    parse: (text) => (STACK_NAME.test(text) ? text : undefined),
  },
  concurrency: whole(1, 10_000, DEFAULT_CAPACITY.concurrency),
  workerMemory: whole(512, LAMBDA.mostMemory, DEFAULT_CAPACITY.workerMemory),
  aggregatorMemory: whole(1024, LAMBDA.mostMemory, DEFAULT_CAPACITY.aggregatorMemory),
  logDays: oneOf(LOG_DAYS, 30),
  resultDays: whole(1, 36_500, undefined),
  keepBucket: oneOf([true, false], true),
};

/** The context holds the CDK's own keys too, so only a near miss can be called a mistake. */
function refuseMisspelt(key: string): void {
  const meant = Object.keys(SETTINGS).find((name) => distance(name.toLowerCase(), key.toLowerCase()) <= 2);
  if (meant && meant !== key) throw new InputError(`-c ${key}: no such setting. Did you mean "${meant}"?`);
}

export function readSettings(context: Record<string, unknown>): StackSettings {
  Object.keys(context).forEach(refuseMisspelt);
  const entries = Object.entries(SETTINGS).map(([name, { fallback, expected, parse }]) => {
    if (context[name] === undefined) return [name, fallback];
    const value = parse(String(context[name]));
    if (value === undefined) throw new InputError(`-c ${name}=${context[name]}: it must be ${expected}.`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

/** How the functions and the command learn the stack's capacity. */
export function capacityJson({ concurrency, workerMemory, aggregatorMemory }: Capacity): string {
  return JSON.stringify({ concurrency, workerMemory, aggregatorMemory });
}
