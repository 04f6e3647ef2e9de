import { pMapIterable } from "p-map";
import { RunError } from "../model/errors.ts";
import { gainOver } from "../model/rounding.ts";
import { type Cell, cellsOf, focusCellsOf, sameScenario } from "../model/settings.ts";
import type { Fleet } from "../model/types.ts";
import type { OracleResult } from "../oracle/result.ts";
import { compareWithOracle, type OracleOnPath } from "../oracle/result.ts";
import type { RecordStory, StoriedResults } from "../paper/record-story.ts";
import { BENCHMARK, repeatsBenchmark } from "../policies/list.ts";
import type { Store } from "../stores/store.ts";
import type { Columns } from "../tables/typed-parquet.ts";
import { focusTally } from "../verdict/focus.ts";
import { groupSharesIn } from "../verdict/groups.ts";
import { MEASURE_COLUMNS, MEASURES, type Measures, type Samples, summarise } from "../verdict/measures.ts";
import type { CellResult, FocusResult } from "../verdict/results.ts";
import { shardKey } from "./layout.ts";
import { readManifest } from "./manifest.ts";
import { openRun, readIds } from "./run.ts";
import { READ_CONCURRENCY, readShard, SIMULATED_MEASURES } from "./shard-file.ts";
import { tasksOf } from "./shards.ts";
import { cellKey, detailedReplications, RECORD, type Task, type TaskKind } from "./tasks.ts";

/** A value for each cell, made when first asked for and shared by cells with the same trajectories. */
function perCell<Item>(make: (cell: Cell) => Item): (cell: Cell) => Item {
  const byKey = new Map<string, Item>();
  const byCell = new Map<Cell, Item>();
  return (cell) => {
    const item = byCell.get(cell) ?? byKey.get(cellKey(cell)) ?? make(cell);
    if (!byCell.has(cell)) {
      byKey.set(cellKey(cell), item);
      byCell.set(cell, item);
    }
    return item;
  };
}

function emptySamples(count: number): Samples {
  return Object.fromEntries(MEASURES.map((measure) => [measure, new Float64Array(count)])) as Samples;
}

function copyMeasures(columns: Columns, row: number, samples: Samples, place: number): void {
  for (const measure of SIMULATED_MEASURES) {
    samples[measure][place] = (columns[MEASURE_COLUMNS[measure]][row] as number | null) ?? Number.NaN;
  }
}

function withGains(samplesOf: (cell: Cell) => Samples, cell: Cell): Samples {
  const samples = samplesOf(cell);
  const greedy = samplesOf({ ...cell, policy: BENCHMARK, alpha: 0 }).profit;
  samples.gain.set(samples.profit.map((profit, path) => gainOver(greedy[path], profit)));
  return samples;
}

function measuresAt(samples: Samples, place: number): Measures {
  const values = MEASURES.map((measure) => [
    measure,
    Number.isNaN(samples[measure][place]) ? null : samples[measure][place],
  ]);
  return Object.fromEntries(values);
}

function addTo(totals: Float64Array, values: Float64Array): void {
  for (let place = 0; place < totals.length; place++) totals[place] += values[place];
}

/** Reads every shard, in order, so that sums come out the same however the work was done. Refuses a partial run. */
export async function gather(store: Store): Promise<StoriedResults> {
  const manifest = await readManifest(store);
  const run = await openRun(store, manifest);
  const { settings, market, worlds, grouping } = run;
  const fleet: Fleet = { ...(await readIds(store, manifest)), ...run.fleet };
  if (grouping) fleet.group = Array.from(grouping.member, (place) => grouping.names[place]);

  const byGroup = (): Float64Array => new Float64Array(grouping?.names.length ?? 0);
  const swept = perCell(() => emptySamples(settings.replications));
  const calm = perCell(() => emptySamples(1 + settings.oracleReplications));
  const groupTotals = perCell(() => ({ energy: byGroup(), payments: byGroup() }));
  const detailed = detailedReplications(settings, fleet.id.length);
  const tallies = perCell(() => focusTally(detailed, settings.periods, fleet.cost));
  const onRecord = perCell((): Pick<FocusResult, "record"> => ({}));
  const stories: RecordStory[] = [];
  const solves: { replication: number; solve: OracleOnPath }[] = [];

  const take = (kind: TaskKind, { replication, cell }: Task, columns: Columns, row: number): void => {
    if (kind === "oracle") return void solves.push({ replication, solve: JSON.parse(columns.json[row] as string) });
    if (kind === "story") return void stories.push(...JSON.parse(columns.json[row] as string));
    const series = (name: string): Float64Array => columns[name][row] as Float64Array;
    if (kind === "calm") copyMeasures(columns, row, calm(cell), replication - RECORD);
    if (kind === "sweep") copyMeasures(columns, row, swept(cell), replication);
    if (kind === "sweep" && grouping) {
      addTo(groupTotals(cell).energy, series("energy_by_group"));
      addTo(groupTotals(cell).payments, series("payments_by_group"));
    }
    if (series("availability_by_event").length === 0) return;
    if (replication === RECORD) onRecord(cell).record = series("availability_by_event");
    else {
      const costFactor = worlds?.values.costFactor?.[replication];
      tallies(cell).add(series("energy_by_consumer"), (measure) => series(`${measure}_by_event`), costFactor);
    }
  };
  const read = async (shard: number) => ({ shard, columns: await readShard(store, run, shard) });
  for await (const { shard, columns } of pMapIterable(run.shards.keys(), read, { concurrency: READ_CONCURRENCY })) {
    if (!columns) {
      throw new RunError(
        `${shardKey(shard)} in ${store.location} is missing or damaged, so nothing was summarised. Run the study again to redo it.`,
      );
    }
    for (const [row, task] of tasksOf(run.shards[shard]).entries())
      take(run.shards[shard].list.kind, task, columns, row);
  }

  const sharesOf = grouping && groupSharesIn(grouping, fleet.capacity);
  const resultOf = perCell((cell) => {
    const samples = withGains(swept, cell);
    const groups = sharesOf?.(groupTotals(cell).energy, groupTotals(cell).payments) ?? [];
    return { samples, summary: summarise(samples), groups, record: measuresAt(withGains(calm, cell), 0) };
  });
  const cells = cellsOf(settings).map((cell): CellResult => ({ ...cell, ...resultOf(cell) }));
  const focus = focusCellsOf(settings).map((cell) => ({ ...cell, ...tallies(cell).result(), ...onRecord(cell) }));
  const fairCells = cells.filter((cell) => !repeatsBenchmark(cell));
  const oracle = solves.map(({ replication, solve }): OracleResult => {
    const gains = fairCells
      .filter((cell) => sameScenario(cell, solve))
      .map((cell) => ({ policy: cell.policy, alpha: cell.alpha, gain: calm(cell).gain[replication - RECORD] }));
    return { path: replication === RECORD ? "record" : replication, ...solve, ...compareWithOracle(solve, gains) };
  });
  const { id, versions, inputs, plugins } = manifest;
  return { id, versions, inputs, plugins, settings, fleet, market, worlds, cells, focus, stories, oracle };
}
