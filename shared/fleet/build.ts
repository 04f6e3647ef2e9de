/** A synthetic fleet from segments such as "5,000 homes with heat pumps". */

import { fsum, shuffler } from "d3-array";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { checked, NOT_NEGATIVE, wholeBetween } from "../model/ranges.ts";
import { randomStream } from "../simulate/random.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { listed, place, quoted, type Table, textOf } from "../tables/cells.ts";
import { anyOf, findColumn, requireColumn, requireKwh } from "../tables/columns.ts";
import { readInputFile } from "../tables/input-file.ts";
import { numberColumn } from "../tables/numbers.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { readTable } from "../tables/read.ts";
import { toLabelledCsv } from "../tables/write-csv.ts";
import { counted, formatCount, rounded } from "../text/numbers.ts";
import { fleetColumn } from "./read.ts";
import { LOG_NORMAL, LOGIT_NORMAL, NORMAL, spread } from "./spread.ts";

export interface BuildFleetOptions extends TableOptions {
  /** The CSV file to write. */
  out: string;
  /** Decides which cost, capacity and ρ come together in a consumer. Default: 1. */
  seed?: number;
}

export interface BuiltFleet {
  consumers: number;
  /** kWh. */
  capacity: number;
  groups: { group: string; consumers: number; capacity: number }[];
}

const QUANTITIES = ["cost", "capacity", "rho"] as const;
type Quantity = (typeof QUANTITIES)[number];

const isKnown = anyOf(["group", "count", ...QUANTITIES.flatMap((name) => [name, `${name}_sd`])]);
const MOST_SEGMENTS = 1000;

/** Writes a fleet, labelled synthetic, in which each row of the table `segments` becomes `count` consumers. */
export async function buildFleet(segments: string, options: BuildFleetOptions): Promise<BuiltFleet> {
  const seed = checked("seed", options?.seed ?? 1, wholeBetween(0, LIMITS.magnitude));
  if (typeof options?.out !== "string") throw new InputError("out is missing. Name the CSV file to write.");
  checkOutput(options.out, [segments]);
  const file = await readInputFile(segments);
  const table = await readTable(file, isKnown, options, { most: MOST_SEGMENTS, of: "segments" });
  const [counts, names] = [countsOf(table), groupsOf(table)];
  const [costs, capacities, rhos] = QUANTITIES.map((name) => valuesOf(table, name, counts, seed));
  const unused = table.header.filter((name) => name !== "" && !isKnown(name));
  if (unused.length > 0) {
    warn(options, `${table.name}: ${listed(unused)} went unused. A spread is called cost_sd, capacity_sd or rho_sd.`);
  }

  const digits = String(fsum(counts)).length;
  const groups = new Map(names.map((group) => [group, { group, consumers: 0, capacity: 0 }]));
  let number = 0;
  const rows = names.flatMap((name, segment) => {
    const group = groups.get(name) as BuiltFleet["groups"][number];
    group.consumers += counts[segment];
    group.capacity += fsum(capacities[segment]);
    const stem = name.replace(/\s+/g, "-");
    return Array.from(costs[segment], (cost, index) => {
      const id = `${stem}-${String(++number).padStart(digits, "0")}`;
      return [id, cost, capacities[segment][index], rhos[segment][index], name];
    });
  });
  await writeAtomically(options.out, toLabelledCsv(["id", ...QUANTITIES, "group"], rows, true));
  return {
    consumers: rows.length,
    capacity: fsum(groups.values(), (group) => group.capacity),
    groups: [...groups.values()],
  };
}

function countsOf(table: Table): Float64Array {
  const counts = numberColumn(table, requireColumn(table, "count"), wholeBetween(1, LIMITS.consumers));
  if (fsum(counts) <= LIMITS.consumers) return counts;
  throw new InputError(
    `${table.name}: the counts add up to ${formatCount(fsum(counts))}, and a fleet may have ${formatCount(LIMITS.consumers)}. Let one consumer stand for several homes.`,
  );
}

function groupsOf(table: Table): string[] {
  const column = requireColumn(table, "group");
  const names = table.rows.map((row) => textOf(row[column]));
  const empty = names.indexOf("");
  if (empty >= 0)
    throw new InputError(`${place(table, table.rowNumbers[empty], column)}: it is empty. Name the group.`);
  const { size } = new Set(names);
  if (size <= LIMITS.groups) return names;
  throw new InputError(`${table.name}: ${size} groups, and the limit is ${LIMITS.groups}. Rows may share a group.`);
}

/** By segment, in a seeded order. */
function valuesOf(table: Table, name: Quantity, counts: Float64Array, seed: number): Float64Array[] {
  const means = fleetColumn(table, name);
  const column = findColumn(table, `${name}_sd`);
  if (column === undefined) return Array.from(means, (mean, segment) => new Float64Array(counts[segment]).fill(mean));
  requireKwh(table, column, name === "cost" ? "money per kWh" : "kWh", "Convert its numbers and rename it.");
  const deviations = numberColumn(table, column, NOT_NEGATIVE, new Float64Array(means.length));

  return Array.from(means, (mean, segment) => {
    const shape = name === "rho" ? LOGIT_NORMAL : mean > 0 ? LOG_NORMAL : NORMAL;
    const values = spread(counts[segment], mean, deviations[segment], shape);
    if (values?.every((value) => Math.abs(value) <= LIMITS.magnitude && (value > 0 || shape === NORMAL))) {
      return shuffler(randomStream("segment", seed, segment, name).uniform)(values).map((value) => rounded(value));
    }
    throw new InputError(
      `${place(table, table.rowNumbers[segment], column)}: ${quoted(table.rows[segment][column])} is too wide for ${counted(counts[segment], "consumer")} with a mean of ${mean}, as ${name} must stay ${name === "rho" ? "between 0 and 1" : "above 0"}. Lower it.`,
    );
  });
}
