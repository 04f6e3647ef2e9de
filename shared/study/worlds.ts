import exp from "@stdlib/math-base-special-exp";
import ln from "@stdlib/math-base-special-ln";
import { median } from "d3-array";
import { InputError } from "../model/errors.ts";
import { isUncertain, type Settings } from "../model/settings.ts";
import { WORLD_PARAMETERS, type World, type WorldParameter } from "../model/types.ts";
import { randomStream } from "../simulate/random.ts";
import type { Worlds } from "../verdict/results.ts";

/** Worlds as columns. */
export type WorldTable = Worlds["values"];

export function parametersIn(byParameter: Partial<Record<WorldParameter, unknown>> = {}): WorldParameter[] {
  return WORLD_PARAMETERS.filter((name) => byParameter[name] !== undefined);
}

/** A point of a range, by its place from 0 to 1. These libraries give the same bits on every machine. */
function along(name: WorldParameter, [low, high]: [number, number], place: number): number {
  return Math.min(high, name === "eta" ? low * exp(place * (ln(high) - ln(low))) : low + place * (high - low));
}

/** One value from each of `count` equally likely slices of a range, in random order: a column of a Latin hypercube. */
function stratified(name: WorldParameter, range: [number, number], seed: number, count: number): Float64Array {
  const random = randomStream("worlds", seed, name);
  const values = new Float64Array(count);
  for (let slice = 0; slice < count; slice++) {
    const place = random.below(slice + 1);
    values[slice] = values[place];
    values[place] = along(name, range, (slice + random.uniform()) / count);
  }
  return values;
}

/** Each replication's world: from the study's ranges, and from the rows of its table in turn. */
export function worldsOf(settings: Settings, table: WorldTable = {}): Worlds | undefined {
  if (!isUncertain(settings)) return undefined;
  const { uncertain = {}, seed, replications } = settings;
  const values: WorldTable = {};
  for (const name of WORLD_PARAMETERS) {
    const [range, column] = [uncertain[name], table[name]];
    if (range) values[name] = stratified(name, range, seed, replications);
    if (column) values[name] = new Float64Array(replications).map((_, index) => column[index % column.length]);
  }
  const varying = parametersIn(values).filter((name) => values[name]?.some((value, _, all) => value !== all[0]));
  return { values, varying };
}

export function worldAt({ values }: Worlds, replication: number): World {
  return Object.fromEntries(Object.entries(values).map(([name, column]) => [name, column[replication]]));
}

/** Each parameter at its median. It does not depend on the seed or on the number of replications. */
export function medianWorld({ uncertain = {} }: Pick<Settings, "uncertain">, table: WorldTable = {}): World {
  const world: World = {};
  for (const name of WORLD_PARAMETERS) {
    const [range, column] = [uncertain[name], table[name]];
    if (range && column) {
      throw new InputError(`${name} is both in uncertain and a column of the table of worlds. Remove it from one.`);
    }
    // Rounded, so that the middle of 0.1 and 0.2 is the 0.15 by which a user selects rows.
    const middle = range ? along(name, range, 0.5) : column && median(column);
    if (middle !== undefined) world[name] = Number(middle.toPrecision(12));
  }
  return world;
}
