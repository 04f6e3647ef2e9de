/** The tables of a finished run. `docs/output.md` describes every column. */

import { type Cell, sameScenario } from "../model/settings.ts";
import type { StoriedResults } from "../paper/record-story.ts";
import { BENCHMARK } from "../policies/list.ts";
import { worldAt } from "../study/worlds.ts";
import type { Row, Schema } from "../tables/typed-parquet.ts";
import { BAND_PARTS } from "../verdict/bands.ts";
import { LATER_MEASURES, MEASURE_COLUMNS, MEASURES, type Measure } from "../verdict/measures.ts";
import { PERIOD_MEASURES } from "../verdict/results.ts";
import type { Manifest } from "./manifest.ts";
import { oracle, thresholds } from "./paper-tables.ts";
import { WORLD_SCHEMA } from "./run.ts";

export interface ResultTable {
  schema: Schema;
  /** The first column that format 1 lacks. It lacks all that follow, too. */
  laterFrom?: string;
  rows(results: StoriedResults): Iterable<Row>;
}

export const CELL_SCHEMA: Schema = { policy: "text", alpha: "number", rho_scale: "number", eta: "number" };

export function cellColumns({ policy, alpha, rhoScale, eta }: Cell): Row {
  return { policy, alpha, rho_scale: rhoScale, eta };
}

const MEASURE_TYPES: Partial<Record<Measure, Schema[string]>> = {
  realisedAlpha: "optional number",
  scarceEvents: "integer",
  lossEvents: "integer",
};
const MEASURE_SCHEMA: Schema = Object.fromEntries(
  MEASURES.map((measure) => [MEASURE_COLUMNS[measure], MEASURE_TYPES[measure] ?? "number"]),
);

function bandSchema(columns: readonly string[], type: Schema[string]): Schema {
  return Object.fromEntries(columns.flatMap((column) => BAND_PARTS.map((part) => [`${column}_${part}`, type])));
}

const LATER_COLUMNS: string[] = LATER_MEASURES.map((measure) => MEASURE_COLUMNS[measure]);
const EARLIER_COLUMNS = Object.values(MEASURE_COLUMNS).filter((column) => !LATER_COLUMNS.includes(column));

const trajectories: ResultTable = {
  schema: { replication: "integer", ...CELL_SCHEMA, ...MEASURE_SCHEMA },
  laterFrom: "shortfall",
  *rows({ settings, cells }) {
    const rows = cells.map(cellColumns);
    for (let replication = 0; replication < settings.replications; replication++) {
      for (const [index, { samples }] of cells.entries()) {
        // The writer copies each row at once, so one object can serve a cell's millions of rows.
        const row = rows[index];
        row.replication = replication;
        for (const measure of MEASURES) row[MEASURE_COLUMNS[measure]] = samples[measure][replication];
        if (Number.isNaN(row.realised_alpha)) row.realised_alpha = null;
        yield row;
      }
    }
  },
};

const summary: ResultTable = {
  schema: {
    ...CELL_SCHEMA,
    ...bandSchema(EARLIER_COLUMNS, "optional number"),
    gain_ci_low: "optional number",
    gain_ci_high: "optional number",
    win_rate: "number",
    record_profit: "number",
    record_gain: "number",
    ...bandSchema(LATER_COLUMNS, "optional number"),
    record_gini: "number",
    record_scarce_events: "integer",
    record_loss_events: "integer",
  },
  laterFrom: "shortfall_mean",
  *rows({ cells }) {
    for (const cell of cells) {
      const { summary, record } = cell;
      const bands = MEASURES.flatMap((measure) =>
        BAND_PARTS.map((part) => [`${MEASURE_COLUMNS[measure]}_${part}`, summary[measure]?.[part] ?? null]),
      );
      yield {
        ...cellColumns(cell),
        ...Object.fromEntries(bands),
        gain_ci_low: summary.gainInterval?.low ?? null,
        gain_ci_high: summary.gainInterval?.high ?? null,
        win_rate: summary.winRate,
        record_profit: record.profit,
        record_gain: record.gain,
        record_gini: record.gini,
        record_scarce_events: record.scarceEvents,
        record_loss_events: record.lossEvents,
      };
    }
  },
};

const periods: ResultTable = {
  schema: {
    ...CELL_SCHEMA,
    event: "integer",
    replications: "integer",
    ...bandSchema(PERIOD_MEASURES, "number"),
    availability_record: "number",
  },
  laterFrom: "availability_record",
  *rows({ settings, focus }) {
    for (const cell of focus) {
      const row: Row = { ...cellColumns(cell), replications: cell.replications };
      const series = PERIOD_MEASURES.flatMap((measure) =>
        BAND_PARTS.map((part) => ({ name: `${measure}_${part}`, values: cell.periods[measure][part] })),
      );
      for (let event = 0; event < settings.periods; event++) {
        row.event = event;
        row.availability_record = (cell.record as Float64Array)[event];
        for (const { name, values } of series) row[name] = values[event];
        yield row;
      }
    }
  },
};

const consumers: ResultTable = {
  schema: {
    ...CELL_SCHEMA,
    id: "text",
    cost: "number",
    capacity: "number",
    rho: "number",
    replications: "integer",
    energy_mean: "number",
    energy_gain_mean: "number",
    payments_mean: "number",
    payments_gain_mean: "number",
    group: "optional text",
  },
  laterFrom: "payments_mean",
  *rows({ fleet, focus }) {
    for (const cell of focus) {
      const greedy = focus.find((other) => other.policy === BENCHMARK && sameScenario(other, cell)) ?? cell;
      const row: Row = { ...cellColumns(cell), replications: cell.replications };
      for (const [rank, id] of fleet.id.entries()) {
        row.id = id;
        row.cost = fleet.cost[rank];
        row.capacity = fleet.capacity[rank];
        row.rho = fleet.rho[rank];
        row.energy_mean = cell.consumerEnergy[rank];
        row.energy_gain_mean = cell.consumerEnergy[rank] - greedy.consumerEnergy[rank];
        row.payments_mean = cell.consumerPayments[rank];
        row.payments_gain_mean = cell.consumerPayments[rank] - greedy.consumerPayments[rank];
        row.group = fleet.group?.[rank] ?? null;
        yield row;
      }
    }
  },
};

const groups: ResultTable = {
  schema: {
    ...CELL_SCHEMA,
    group: "text",
    consumers_share: "number",
    capacity_share: "number",
    energy_share: "optional number",
    payments_share: "optional number",
  },
  rows: ({ cells }) =>
    cells.flatMap((cell) =>
      cell.groups.map(({ group, consumers, capacity, energy, payments }) => ({
        ...cellColumns(cell),
        group,
        consumers_share: consumers,
        capacity_share: capacity,
        energy_share: energy,
        payments_share: payments,
      })),
    ),
};

const worlds: ResultTable = {
  schema: { replication: "integer", ...WORLD_SCHEMA },
  *rows({ settings, worlds }) {
    for (let replication = 0; worlds && replication < settings.replications; replication++) {
      yield { replication, ...worldAt(worlds, replication) } as Row;
    }
  },
};

export const TABLES = { trajectories, periods, consumers, thresholds, oracle, groups, worlds, summary };
export type TableName = keyof typeof TABLES;

/** The columns that a table has in this run. */
export function schemaIn({ formatVersion, study, inputs }: Manifest, name: TableName): Schema {
  const { schema, laterFrom } = TABLES[name];
  const columns = Object.entries(schema);
  if (name === "worlds") {
    const given = ["replication", ...Object.keys(study.uncertain ?? {}), ...(inputs.worlds?.parameters ?? [])];
    return Object.fromEntries(columns.filter(([column]) => given.includes(column)));
  }
  const end = formatVersion === 1 && laterFrom ? Object.keys(schema).indexOf(laterFrom) : undefined;
  return Object.fromEntries(columns.slice(0, end));
}
