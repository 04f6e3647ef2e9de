/** A finished run's results, rebuilt from its tables. The shards are not needed, and no plug-in is ever loaded. */

import { InputError } from "../model/errors.ts";
import { type Cell, cellsOf, focusCellsOf } from "../model/settings.ts";
import type { Fleet } from "../model/types.ts";
import type { OracleResult } from "../oracle/result.ts";
import { folderStore } from "../stores/folder.ts";
import { worldsOf } from "../study/worlds.ts";
import { RESULTS } from "../sweep/layout.ts";
import { readManifest } from "../sweep/manifest.ts";
import { readResult, readStoredStudy } from "../sweep/stored.ts";
import { cellColumns, type TableName } from "../sweep/tables.ts";
import type { Columns } from "../tables/typed-parquet.ts";
import { orNull } from "../tables/typed-parquet.ts";
import { BAND_PARTS } from "../verdict/bands.ts";
import type { GroupShares } from "../verdict/groups.ts";
import { MEASURE_COLUMNS, MEASURES, type Measures, type Samples, summarise } from "../verdict/measures.ts";
import { type CellResult, type FocusResult, PERIOD_MEASURES, type RunResults } from "../verdict/results.ts";

/** The rows of a table that belong to one cell. */
interface Rows {
  /** NaN where a value is empty, or the run's format has no such column. */
  numbers(column: string): Float64Array;
  has(column: string): boolean;
}

/** Reads a table that has `count` rows for each of `cells`, and refuses one that is another run's or was cut. */
async function rowsByCell(folder: string, name: TableName, cells: Cell[], count: number): Promise<Rows[]> {
  const columns = (await readTable(folder, name)) as Columns;
  const rowOf = (cell: number, place: number): number =>
    name === "trajectories" ? place * cells.length + cell : cell * count + place;
  const isInPlace = (cell: Cell, index: number): boolean =>
    Object.entries(cellColumns(cell)).every(([column, value]) => columns[column][rowOf(index, count - 1)] === value);
  if (columns.policy.length !== cells.length * count || !cells.every(isInPlace)) {
    throw new InputError(
      `${RESULTS[name]} in ${folder} does not have the rows of this run: it was edited, or is another run's. Run the study again to restore it.`,
    );
  }
  return cells.map((_, cell) => ({
    numbers: (column) =>
      new Float64Array(count).map((_, place) => (columns[column]?.[rowOf(cell, place)] as number) ?? Number.NaN),
    has: (column) => column in columns,
  }));
}

async function readTable(folder: string, name: TableName): Promise<Columns | undefined> {
  const store = folderStore(folder);
  return readResult(store, await readManifest(store), name);
}

async function readGroups(folder: string, cells: Cell[], { group }: Fleet): Promise<GroupShares[][]> {
  if (!group) return cells.map(() => []);
  const names = [...new Set(group)].sort();
  return (await rowsByCell(folder, "groups", cells, names.length)).map(({ numbers }) => {
    const [consumers, capacity, energy, payments] = ["consumers", "capacity", "energy", "payments"].map((part) =>
      numbers(`${part}_share`),
    );
    return names.map((name, place) => ({
      group: name,
      consumers: consumers[place],
      capacity: capacity[place],
      energy: orNull(energy[place]),
      payments: orNull(payments[place]),
    }));
  });
}

async function readOracle(folder: string): Promise<OracleResult[]> {
  const columns = await readTable(folder, "oracle");
  return (columns?.path ?? []).map((path, row) => {
    const at = (column: string): number => columns?.[column][row] as number;
    const policy = columns?.best_policy[row] as string | null;
    return {
      path: path === "record" ? path : Number(path),
      rhoScale: at("rho_scale"),
      eta: at("eta"),
      greedyProfit: at("greedy_profit"),
      feasibleProfit: at("feasible_profit"),
      upperBound: at("upper_bound"),
      gap: at("gap"),
      iterations: at("iterations"),
      converged: at("converged") === 1,
      gini: at("gini"),
      leads: [],
      best: policy === null ? null : { policy, alpha: at("best_alpha"), gain: at("best_gain") },
      captured: at("share_low") === null ? null : { low: at("share_low"), high: at("share_high") },
    };
  });
}

/** All that a decision needs. `focus` and the Oracle's `leads` are empty, and measures that no table has are NaN. */
export async function readResults(folder: string): Promise<RunResults> {
  const store = folderStore(folder);
  const manifest = await readManifest(store);
  const { settings, fleet, market, worldTable } = await readStoredStudy(store, manifest);
  const grid = cellsOf(settings);
  // First, since a run that lacks it is unfinished.
  const summaries = await rowsByCell(folder, "summary", grid, 1);
  const trajectories = await rowsByCell(folder, "trajectories", grid, settings.replications);
  const groups = await readGroups(folder, grid, fleet);
  const byMeasure = <Value>(value: (column: string) => Value): Record<string, Value> =>
    Object.fromEntries(MEASURES.map((measure) => [measure, value(MEASURE_COLUMNS[measure])]));
  const cells = grid.map((cell, index): CellResult => {
    const samples = byMeasure(trajectories[index].numbers) as Samples;
    const record = byMeasure((column) => summaries[index].numbers(`record_${column}`)[0]) as Measures;
    return { ...cell, samples, summary: summarise(samples), record, groups: groups[index] };
  });
  const { id, versions, inputs, plugins } = manifest;
  const [worlds, oracle] = [worldsOf(settings, worldTable), await readOracle(folder)];
  return { id, versions, inputs, plugins, settings, fleet, market, worlds, cells, focus: [], oracle };
}

/** The cells that were followed event by event and consumer by consumer. */
export async function readFocus(folder: string, { settings, fleet }: RunResults): Promise<FocusResult[]> {
  const cells = focusCellsOf(settings);
  const periods = await rowsByCell(folder, "periods", cells, settings.periods);
  const consumers = await rowsByCell(folder, "consumers", cells, fleet.id.length);
  return cells.map((cell, index) => {
    const [byEvent, byConsumer] = [periods[index], consumers[index]];
    const bands = PERIOD_MEASURES.map((measure) => [
      measure,
      Object.fromEntries(BAND_PARTS.map((part) => [part, byEvent.numbers(`${measure}_${part}`)])),
    ]);
    const consumerEnergy = byConsumer.numbers("energy_mean");
    return {
      ...cell,
      replications: byEvent.numbers("replications")[0],
      periods: Object.fromEntries(bands),
      consumerEnergy,
      consumerPayments: byConsumer.has("payments_mean")
        ? byConsumer.numbers("payments_mean")
        : consumerEnergy.map((energy, rank) => energy * fleet.cost[rank]),
      ...(byEvent.has("availability_record") && { record: byEvent.numbers("availability_record") }),
    };
  });
}
