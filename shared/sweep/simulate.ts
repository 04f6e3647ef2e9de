import { type EventTotals, type Kernel, withKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import { RunError } from "../model/errors.ts";
import { type Cell, cellKey, focusCellsOf } from "../model/settings.ts";
import { oracleOnPath } from "../oracle/result.ts";
import { recordStory } from "../paper/record-story.ts";
import { calmPath, recordPath, replicationPath } from "../simulate/paths.ts";
import { type Path, runTrajectory } from "../simulate/trajectory.ts";
import type { Store } from "../stores/store.ts";
import { NO_SERIES, type Row } from "../tables/typed-parquet.ts";
import { MEASURE_COLUMNS } from "../verdict/measures.ts";
import { PERIOD_MEASURES } from "../verdict/results.ts";
import { readManifest } from "./manifest.ts";
import { openRun, type Run } from "./run.ts";
import { cellColumns, SIMULATED_MEASURES, writeShard } from "./shard-file.ts";
import { type Shard, tasksOf } from "./shards.ts";
import { detailedReplications, RECORD, type Task, type TaskKind } from "./tasks.ts";

/** A worker is given shard after shard of one run, and a large fleet is slow to read. */
let latestRun: Run | undefined;

function pathOf({ market, settings }: Run, kind: TaskKind, replication: number): Path {
  if (replication === RECORD) return recordPath(market, settings);
  return (kind === "sweep" || kind === "focus" ? replicationPath : calmPath)(market, settings, replication);
}

function trajectoryRow(kernel: Kernel, path: Path, cell: Cell, detailed: boolean, makeSolver?: SolverFactory): Row {
  const series = PERIOD_MEASURES.map(() => (detailed ? new Float64Array(path.price.length) : NO_SERIES));
  const keepEvent = (event: number, totals: EventTotals): void => {
    for (let index = 0; index < series.length; index++) series[index][event] = totals[PERIOD_MEASURES[index]];
  };
  const trajectory = runTrajectory(kernel, path, cell, { makeSolver, onEvent: detailed ? keepEvent : undefined });

  const row: Row = { energy_by_consumer: detailed ? trajectory.consumerEnergy : NO_SERIES };
  for (const measure of SIMULATED_MEASURES) row[MEASURE_COLUMNS[measure]] = trajectory[measure as "profit"] ?? 0;
  for (const [index, measure] of PERIOD_MEASURES.entries()) row[`${measure}_by_event`] = series[index];
  return row;
}

function rowsOf(run: Run, shard: Shard, makeSolver?: SolverFactory): Row[] {
  const { settings, fleet } = run;
  const { kind } = shard.list;
  const inFocus = new Set(focusCellsOf(settings).map(cellKey));
  const detailedBelow = kind === "calm" ? RECORD : detailedReplications(settings, fleet.cost.length);
  let current: { replication: number; path: Path } | undefined;

  const resultOf = (path: Path, { replication, cell }: Task): Row => {
    if (kind === "oracle") return { json: JSON.stringify(oracleOnPath(fleet, path, cell)) };
    if (kind === "story") return { json: JSON.stringify(recordStory(fleet, path, cell, makeSolver)) };
    const detailed = replication < detailedBelow && inFocus.has(cellKey(cell));
    return withKernel(fleet, (kernel) => trajectoryRow(kernel, path, cell, detailed, makeSolver));
  };
  return tasksOf(shard).map((task) => {
    const { replication, cell } = task;
    if (current?.replication !== replication) current = { replication, path: pathOf(run, kind, replication) };
    return Object.assign(resultOf(current.path, task), { replication }, cellColumns(cell));
  });
}

/** The second step: computes one shard of a planned run. Doing so twice writes the same bytes twice. */
export async function simulate(store: Store, shard: number): Promise<{ id: string; kind: TaskKind; tasks: number }> {
  const manifest = await readManifest(store);
  const run = latestRun?.id === manifest.id ? latestRun : await openRun(store, manifest);
  latestRun = run;
  if (!run.shards[shard]) throw new RunError(`Run ${run.id} has no shard ${shard}.`);

  const highs = run.settings.solver === "highs" ? await import("../policies/highs/solver.ts") : undefined;
  const rows = rowsOf(run, run.shards[shard], await highs?.loadHighsSolver());
  await writeShard(store, run, shard, rows);
  return { id: run.id, kind: run.shards[shard].list.kind, tasks: rows.length };
}
