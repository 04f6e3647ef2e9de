/** What two runs were asked, where that differs. */

import { mean, union } from "d3-array";
import { DEFAULT_RULES, type Fleet } from "../model/types.ts";
import { parametersIn } from "../study/worlds.ts";
import { counted, formatCount, setting, significant } from "../text/numbers.ts";
import type { RunResults } from "../verdict/results.ts";

export interface Difference {
  /** A study's key, or something about an input, such as `fleet: mean cost`. */
  what: string;
  a: string;
  b: string;
}

const ABSENT = "none";

function spelled(value: unknown, digits: (value: number) => string): string {
  if (typeof value === "number") return Number.isFinite(value) ? digits(value) : "infinite";
  if (Array.isArray(value)) return value.map((own) => spelled(own, digits)).join(", ") || ABSENT;
  return String(value ?? ABSENT);
}

/** Each fact is compared whole, and shown briefly unless that would hide the difference. */
function differing(a: Map<string, unknown>, b: Map<string, unknown>, digits = setting): Difference[] {
  return [...union(a.keys(), b.keys())].flatMap((what) => {
    const [brief, whole] = [digits, String].map((format) => ({
      what,
      a: spelled(a.get(what), format),
      b: spelled(b.get(what), format),
    }));
    return whole.a === whole.b ? [] : [brief.a === brief.b ? whole : brief];
  });
}

function keysOf({ settings, plugins = [], versions }: RunResults): Map<string, unknown> {
  const { uncertain = {}, groupFloor = {}, worlds, ...keys } = settings;
  const within = (key: string, entries: object): [string, unknown][] =>
    Object.entries(entries).map(([name, value]) => [`${key}: ${name}`, value]);
  return new Map([
    ...Object.entries({ ...DEFAULT_RULES, lookahead: 0, ...keys }),
    ...within("uncertain", uncertain),
    ...within("groupFloor", groupFloor),
    ...plugins.map(({ name, sha256 }): [string, unknown] => [`code of ${name}`, sha256.slice(0, 12)]),
    ["fairvpp", versions.fairvpp],
  ]);
}

/** Of the consumers that both fleets have, how many differ in anything. */
function changedConsumers(a: Fleet, b: Fleet): { shared: number; changed: number } {
  const rankInB = new Map(b.id.map((id, rank) => [id, rank]));
  const counts = { shared: 0, changed: 0 };
  for (const [rank, id] of a.id.entries()) {
    const other = rankInB.get(id);
    if (other === undefined) continue;
    const isSame = (["cost", "capacity", "rho", "seasonCap", "group"] as const).every((column) =>
      Object.is(a[column]?.[rank] ?? Number.NaN, b[column]?.[other] ?? Number.NaN),
    );
    counts.shared++;
    if (!isSame) counts.changed++;
  }
  return counts;
}

type Input = keyof RunResults["inputs"];

function summaryOf({ inputs, fleet, market, worlds }: RunResults, input: Input): Map<string, unknown> {
  const columns = {
    fleet: { cost: fleet.cost, capacity: fleet.capacity, rho: fleet.rho, season_cap: fleet.seasonCap },
    market,
    worlds: Object.fromEntries(
      parametersIn(worlds?.values)
        .filter((name) => inputs.worlds?.parameters.includes(name))
        .map((name) => [name, worlds?.values[name]]),
    ),
  }[input];
  return new Map([
    ...Object.entries(columns).map(([name, values]): [string, unknown] => [
      `${input}: mean ${name}`,
      values && mean(values as Float64Array),
    ]),
    [`${input}: groups`, input === "fleet" ? [...new Set(fleet.group)].sort() : undefined],
  ]);
}

/** An input is the same if its numbers are, whatever its file was called. */
function inputDifferences(a: RunResults, b: RunResults, input: Input): Difference[] {
  const described = ({ inputs: { [input]: own } }: RunResults): string =>
    own
      ? `${own.file} (${counted(own.rows, "row")}${own.synthetic ? ", synthetic" : ""}, ${own.sha256.slice(0, 6)})`
      : ABSENT;
  const { shared, changed } = input === "fleet" ? changedConsumers(a.fleet, b.fleet) : { shared: 0, changed: 0 };
  const [onlyA, onlyB] = [a, b].map(({ fleet }) => (input === "fleet" ? fleet.id.length - shared : 0));
  const isSame = (["sha256", "synthetic"] as const).every((key) => a.inputs[input]?.[key] === b.inputs[input]?.[key]);
  if (isSame && onlyA + onlyB + changed === 0) return [];
  return [
    ...(isSame ? [] : [{ what: input, a: described(a), b: described(b) }]),
    ...(onlyA + onlyB > 0
      ? [{ what: "fleet: consumers only here", a: formatCount(onlyA), b: formatCount(onlyB) }]
      : []),
    ...(changed > 0
      ? [{ what: "fleet: consumers changed", a: "", b: `${formatCount(changed)} of ${formatCount(shared)}` }]
      : []),
    ...differing(summaryOf(a, input), summaryOf(b, input), (value) => significant(value, 4)),
  ];
}

export function differencesOf(a: RunResults, b: RunResults): Difference[] {
  const inputs = (["fleet", "market", "worlds"] as const).flatMap((input) => inputDifferences(a, b, input));
  return [...differing(keysOf(a), keysOf(b)), ...inputs];
}
