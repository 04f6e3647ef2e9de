/** What the page holds of a study, and what its controls can change. */

import type { Sampling } from "../model/settings.ts";
import type { FleetNumbers, Market, Rules, Scenario } from "../model/types.ts";
import type { LevelName } from "../verdict/format.ts";
import type { Grouping } from "../verdict/groups.ts";

export interface Knobs extends LevelName, Scenario {
  fatigue: number;
  seasonCap?: number;
  lookahead: number;
}

export interface Sandbox extends Pick<Rules, "shortfallPenalty" | "fatigueRate"> {
  /** In merit order, without ids. */
  fleet: FleetNumbers;
  grouping?: Grouping;
  record: Market;
  sampling: Sampling;
  replications: number;
  lambda: number;
  start: Knobs;
  /** The keys of the study that no control changes. */
  fixedKeys: Record<string, unknown>;
  /** The unit of money on an axis. */
  unit: string;
  /** Such as "Synthetic fleet". */
  label?: string;
}

const ARRAYS = { Float64Array, Uint8Array };

/** JSON that keeps columns, NaN and infinity, and that cannot end the element that it stands in. */
export function packed(sandbox: Sandbox): string {
  const keep = (_: string, value: unknown): unknown => {
    if (value instanceof Float64Array || value instanceof Uint8Array) {
      return { $array: value.constructor.name, values: value.join() };
    }
    return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
  };
  return JSON.stringify(sandbox, keep).replaceAll("<", "\\u003c");
}

export function unpacked(text: string): Sandbox {
  return JSON.parse(text, (_, value) => {
    if (value?.$array) return new ARRAYS[value.$array as keyof typeof ARRAYS](value.values.split(",").map(Number));
    return value?.$number ? Number(value.$number) : value;
  });
}

/** The study that runs what the page shows. */
export function studyText({ fixedKeys }: Sandbox, { policy, alpha, ...scenario }: Knobs): string {
  const keys = { ...fixedKeys, policies: [policy], alpha, focusAlpha: alpha, ...scenario };
  return Object.entries(keys)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
    .join("");
}
