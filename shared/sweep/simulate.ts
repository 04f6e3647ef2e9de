import { sum } from "d3-array";
import type { EventTotals } from "../kernel/contract.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import { RunError } from "../model/errors.ts";
import { type Cell, notCovered, type Settings } from "../model/settings.ts";
import type { Path, World } from "../model/types.ts";
import { type OracleOnPath, oracleOnPath } from "../oracle/result.ts";
import { recordStory } from "../paper/record-story.ts";
import { PolicyBreach } from "../policies/plugin.ts";
import { calmPath, recordPath, replicationPath } from "../simulate/paths.ts";
import { type Programme, rulesOf, withSimulator } from "../simulate/simulator.ts";
import { withPenalty } from "../simulate/trajectory.ts";
import type { Store } from "../stores/store.ts";
import { type PluginModule, pluginsFor } from "../study/plugins.ts";
import { worldAt } from "../study/worlds.ts";
import { NO_SERIES } from "../tables/typed-parquet.ts";
import { groupTotals } from "../verdict/groups.ts";
import { PERIOD_MEASURES } from "../verdict/results.ts";
import { readManifest } from "./manifest.ts";
import { openRun, type Run, readIds } from "./run.ts";
import { type ShardContent, trajectoryWriter, writeShard } from "./shard-file.ts";
import { type Shard, tasksOf } from "./shards.ts";
import { RECORD, type TaskKind } from "./tasks.ts";

/** A worker is given shard after shard of one run, and a large fleet is slow to read. */
let latestRun: Run | undefined;

/** What the cells of one replication have in common. */
interface Season {
  replication: number;
  path: Path;
  world?: World;
}

function seasonOf({ market, settings, worlds, recordWorld }: Run, kind: TaskKind, replication: number): Season {
  if (replication === RECORD) return { replication, path: recordPath(market, settings), world: recordWorld };
  const path = (kind === "sweep" || kind === "focus" ? replicationPath : calmPath)(market, settings, replication);
  return { replication, path, world: worlds && worldAt(worlds, replication) };
}

/** A penalty raises the price of every kWh, and takes the same sum off every plan. */
function oracleIn({ fleet, settings: { shortfallPenalty = 0 } }: Run, path: Path, cell: Cell): OracleOnPath {
  const solve = oracleOnPath(fleet, withPenalty(path, shortfallPenalty), cell);
  const charge = shortfallPenalty * sum(path.demand);
  for (const profit of ["greedyProfit", "feasibleProfit", "upperBound"] as const) solve[profit] -= charge;
  return solve;
}

function trajectoriesOf(run: Run, shard: Shard, programme: Programme): Float64Array[] {
  const { settings, grouping } = run;
  const { kind } = shard.list;
  const { blocks, add } = trajectoryWriter(shard.end - shard.start, grouping?.names.length ?? 0);

  withSimulator(programme, (simulator) => {
    let season: Season | undefined;
    for (const { replication, cell, isDetailed } of tasksOf(shard)) {
      if (season?.replication !== replication) season = seasonOf(run, kind, replication);
      const byEvent = isDetailed ? PERIOD_MEASURES.map(() => new Float64Array(settings.periods)) : undefined;
      const trajectory = simulator.run(season.path, cell, {
        world: season.world,
        onTotals: byEvent && keepIn(byEvent),
      });
      const byConsumer = trajectory.consumerEnergy;
      const byGroup = grouping
        ? [groupTotals(grouping, byConsumer), groupTotals(grouping, byConsumer, simulator.columns.cost)]
        : [];
      // On the record, only the events are wanted.
      add(trajectory, byGroup, byEvent && { byEvent, byConsumer: replication === RECORD ? NO_SERIES : byConsumer });
    }
  });
  return blocks;
}

function keepIn([availability, energy, profit]: Float64Array[]): (event: number, totals: EventTotals) => void {
  return (event, totals) => {
    availability[event] = totals.availability;
    energy[event] = totals.energy;
    profit[event] = totals.profit;
  };
}

function contentOf(run: Run, shard: Shard, programme: Programme): ShardContent {
  const { kind } = shard.list;
  if (kind !== "oracle" && kind !== "story") return trajectoriesOf(run, shard, programme);
  return tasksOf(shard).map(({ replication, cell }) => {
    const { path } = seasonOf(run, kind, replication);
    if (kind === "oracle") return JSON.stringify(oracleIn(run, path, cell));
    // The fleet's own caps are not known where the tasks are listed.
    const isCovered = notCovered(run.settings, run.fleet).claims.length === 0;
    return JSON.stringify(isCovered ? [recordStory(run.fleet, path, cell, programme.makeSolver)] : []);
  });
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
    await writeShard(store, run, shard, contentOf(run, run.shards[shard], programme));
    const { list, start, end } = run.shards[shard];
    return { id: run.id, kind: list.kind, tasks: end - start };
  } catch (error) {
    throw error instanceof PolicyBreach ? error.naming((await readIds(store, manifest)).id) : error;
  }
}
