import { sum } from "d3-array";
import type { EventTotals } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import { RunError } from "../model/errors.ts";
import { type Cell, focusCellsOf, notCovered, type Settings } from "../model/settings.ts";
import type { Path, World } from "../model/types.ts";
import { type OracleOnPath, oracleOnPath } from "../oracle/result.ts";
import { recordStory } from "../paper/record-story.ts";
import { PolicyBreach } from "../policies/plugin.ts";
import { calmPath, recordPath, replicationPath } from "../simulate/paths.ts";
import { type Programme, rulesOf, type Simulator, withSimulator } from "../simulate/simulator.ts";
import { withPenalty } from "../simulate/trajectory.ts";
import type { Store } from "../stores/store.ts";
import { type PluginModule, pluginsFor } from "../study/plugins.ts";
import { worldAt } from "../study/worlds.ts";
import { NO_SERIES, type Row } from "../tables/typed-parquet.ts";
import { groupTotals } from "../verdict/groups.ts";
import { MEASURE_COLUMNS } from "../verdict/measures.ts";
import { PERIOD_MEASURES } from "../verdict/results.ts";
import { readManifest } from "./manifest.ts";
import { openRun, type Run, readIds } from "./run.ts";
import { SIMULATED_MEASURES, writeShard } from "./shard-file.ts";
import { type Shard, tasksOf } from "./shards.ts";
import { cellKey, detailedReplications, RECORD, type TaskKind } from "./tasks.ts";

/** A worker is given shard after shard of one run, and a large fleet is slow to read. */
let latestRun: Run | undefined;

/** What the cells of one replication have in common. */
interface Season {
  path: Path;
  world?: World;
}

function seasonOf({ market, settings, worlds, recordWorld }: Run, kind: TaskKind, replication: number): Season {
  if (replication === RECORD) return { path: recordPath(market, settings), world: recordWorld };
  const path = (kind === "sweep" || kind === "focus" ? replicationPath : calmPath)(market, settings, replication);
  return { path, world: worlds && worldAt(worlds, replication) };
}

/** A penalty raises the price of every kWh, and takes the same sum off every plan. */
function oracleIn({ fleet, settings: { shortfallPenalty = 0 } }: Run, path: Path, cell: Cell): OracleOnPath {
  const solve = oracleOnPath(fleet, withPenalty(path, shortfallPenalty), cell);
  const charge = shortfallPenalty * sum(path.demand);
  for (const profit of ["greedyProfit", "feasibleProfit", "upperBound"] as const) solve[profit] -= charge;
  return solve;
}

function trajectoryRow(run: Run, simulator: Simulator, { path, world }: Season, cell: Cell, detailed: boolean): Row {
  const series = PERIOD_MEASURES.map(() => (detailed ? new Float64Array(path.price.length) : NO_SERIES));
  const keepEvent = (event: number, totals: EventTotals): void => {
    for (let index = 0; index < series.length; index++) series[index][event] = totals[PERIOD_MEASURES[index]];
  };
  const trajectory = simulator.run(path, cell, { world, onEvent: detailed ? keepEvent : undefined });

  const { consumerEnergy } = trajectory;
  const { grouping } = run;
  const row: Row = {
    energy_by_consumer: detailed ? consumerEnergy : NO_SERIES,
    energy_by_group: grouping ? groupTotals(grouping, consumerEnergy) : NO_SERIES,
    payments_by_group: grouping ? groupTotals(grouping, consumerEnergy, simulator.columns.cost) : NO_SERIES,
  };
  for (const measure of SIMULATED_MEASURES) row[MEASURE_COLUMNS[measure]] = trajectory[measure];
  for (const [index, measure] of PERIOD_MEASURES.entries()) row[`${measure}_by_event`] = series[index];
  return row;
}

function rowsOf(run: Run, shard: Shard, programme: Programme): Row[] {
  const { settings, fleet } = run;
  const { kind } = shard.list;
  const forEachTask = (rowOf: (season: Season, cell: Cell, replication: number) => Row): Row[] => {
    let current: { replication: number; season: Season } | undefined;
    return tasksOf(shard).map(({ replication, cell }) => {
      if (current?.replication !== replication) current = { replication, season: seasonOf(run, kind, replication) };
      return rowOf(current.season, cell, replication);
    });
  };

  if (kind === "oracle") return forEachTask(({ path }, cell) => ({ json: JSON.stringify(oracleIn(run, path, cell)) }));
  if (kind === "story") {
    // The fleet's own caps are not known where the tasks are listed.
    const isCovered = notCovered(settings, fleet).claims.length === 0;
    return forEachTask(({ path }, cell) => ({
      json: JSON.stringify(isCovered ? [recordStory(fleet, path, cell, programme.makeSolver)] : []),
    }));
  }
  const inFocus = new Set(focusCellsOf(settings).map(cellKey));
  const followed = new Set(shard.list.cells.filter((cell) => inFocus.has(cellKey(cell))));
  const detailedBelow = kind === "calm" ? 0 : detailedReplications(settings, fleet.cost.length);
  return withSimulator(programme, (simulator) =>
    forEachTask((season, cell, replication) =>
      trajectoryRow(run, simulator, season, cell, replication < detailedBelow && followed.has(cell)),
    ),
  );
}

export async function solverFor({ solver }: Settings): Promise<SolverFactory | undefined> {
  return solver === "highs" ? (await import("../policies/highs/solver.ts")).loadHighsSolver() : undefined;
}

/**
 * The second step: computes one shard of a planned run. Doing so twice writes the same bytes twice. The run's plug-ins
 * must be among those `offered`.
 */
export async function simulate(
  store: Store,
  shard: number,
  offered: PluginModule[] = [],
): Promise<{ id: string; kind: TaskKind; tasks: number }> {
  const manifest = await readManifest(store);
  const plugins = pluginsFor(manifest.plugins, offered).map(({ plugin }) => plugin);
  const run = latestRun?.id === manifest.id ? latestRun : await openRun(store, manifest);
  latestRun = run;
  if (!run.shards[shard]) throw new RunError(`Run ${run.id} has no shard ${shard}.`);

  const { settings, fleet, market: record } = run;
  const makeSolver = await solverFor(settings);
  const programme = { ...rulesOf(settings), fleet, record, lookahead: settings.lookahead, plugins, makeSolver };
  try {
    const rows = rowsOf(run, run.shards[shard], programme);
    await writeShard(store, run, shard, rows);
    return { id: run.id, kind: run.shards[shard].list.kind, tasks: rows.length };
  } catch (error) {
    throw error instanceof PolicyBreach ? error.naming((await readIds(store, manifest)).id) : error;
  }
}
