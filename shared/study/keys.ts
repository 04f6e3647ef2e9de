import type * as z from "zod/mini";
import { InputError } from "../model/errors.ts";
import type { Study } from "../model/settings.ts";
import { isUncertain } from "../model/settings.ts";
import { WORLD_PARAMETERS, type WorldParameter } from "../model/types.ts";
import { KEYS, type Key, OTHER_NAMES, WORLD_RANGES } from "./schema.ts";
import { nearestName, plain } from "./spelling.ts";

export const INPUT_KEYS = ["fleet", "market"] as const;
/** The keys that name a file. */
export const PATH_KEYS = [...INPUT_KEYS, "worlds"] as const;

function shown(value: unknown): string {
  const full = typeof value === "number" ? String(value) : String(JSON.stringify(value));
  return full.length > 60 ? `${full.slice(0, 59)}…` : full;
}

function unknownKey(name: string, where: string): InputError {
  const unknown = `${where}: unknown key ${shown(name)}.`;
  if (/^plugins?$/.test(plain(name))) {
    return new InputError(`${unknown} A study never loads code: name the policy in policies, and give --plugin FILE.`);
  }
  const names = Object.keys(KEYS);
  const nearest = nearestName(name, names);
  const meant = nearest.distance > 1 ? OTHER_NAMES.find(([pattern]) => pattern.test(plain(name)))?.[1] : undefined;
  const others = !meant && nearest.distance > 3 ? ` The keys are ${names.join(", ")}.` : "";
  return new InputError(`${unknown} Did you mean "${meant ?? nearest.name}"?${others}`);
}

/** Undoes what YAML makes of plain intentions: a number in quotes, a name made of digits, yes and no. */
function asMeant(name: keyof Study, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (Array.isArray(item) ? item : asMeant(name, item)));
  if (typeof value === "object" && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([part, item]) => [part, asMeant(name, item)]));
  }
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

function checkRanges(ranges: Record<string, [number, number]>, where: string): void {
  for (const [name, [low, high]] of Object.entries(ranges)) {
    if (!Object.hasOwn(WORLD_RANGES, name)) {
      throw new InputError(
        `${where}: uncertain has no parameter ${shown(name)}. Did you mean "${nearestName(name, WORLD_PARAMETERS).name}"? They are ${WORLD_PARAMETERS.join(", ")}.`,
      );
    }
    const { accepts, expected } = WORLD_RANGES[name as WorldParameter];
    if (accepts(low) && accepts(high) && low <= high) continue;
    throw new InputError(
      `${where}: the range of ${name} is [${low}, ${high}]. Give the lower end first; each must be ${expected}.`,
    );
  }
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

  checkRanges(study.uncertain ?? {}, whereIs("uncertain"));
  for (const name of isUncertain(study) ? (["rhoScale", "eta"] as const) : []) {
    if ((values.get(name) ?? null) === null) study[name] = [];
    if (study[name].length <= 1) continue;
    throw new InputError(
      `${whereIs(name)}: ${name} has ${study[name].length} values, but an uncertain study has one scenario. Give the one that the operator assumes, or leave ${name} out.`,
    );
  }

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
  return Object.hasOwn(KEYS, name) && !takesList(name) && KEYS[name as keyof Study].schema.safeParse(".").success;
}
