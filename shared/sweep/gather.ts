import { pMapIterable } from "p-map";
import { RunError } from "../model/errors.ts";
import { gainOver } from "../model/rounding.ts";
import { type Cell, cellKey, cellsOf, focusCellsOf, sameScenario } from "../model/settings.ts";
import type { OracleResult } from "../oracle/result.ts";
import { compareWithOracle, type OracleOnPath } from "../oracle/result.ts";
import type { RecordStory, StoriedResults } from "../paper/record-story.ts";
import type { Store } from "../stores/store.ts";
import type { Columns } from "../tables/typed-parquet.ts";
import { type FocusTally, focusTally } from "../verdict/focus.ts";
import { MEASURE_COLUMNS, MEASURES, type Measures, type Samples, summarise } from "../verdict/measures.ts";
import type { CellResult } from "../verdict/results.ts";
import { shardKey } from "./layout.ts";
import { readManifest } from "./manifest.ts";
import { openRun, readIds } from "./run.ts";
import { READ_CONCURRENCY, readShard, SIMULATED_MEASURES } from "./shard-file.ts";
import { tasksOf } from "./shards.ts";
import { detailedReplications, RECORD } from "./tasks.ts";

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

function copyDetail(columns: Columns, row: number, tally: FocusTally): void {
  const series = (name: string): Float64Array => columns[name][row] as Float64Array;
  tally.add(series("energy_by_consumer"), (measure) => series(`${measure}_by_event`));
}

function withGains(samplesOf: (cell: Cell) => Samples, cell: Cell): Samples {
  const samples = samplesOf(cell);
  const greedy = samplesOf({ ...cell, alpha: 0 }).profit;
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

/** Reads every shard, in order, so that sums come out the same however the work was done. Refuses a partial run. */
export async function gather(store: Store): Promise<StoriedResults> {
  const manifest = await readManifest(store);
  const run = await openRun(store, manifest);
  const { settings, market } = run;
  const fleet = { ...(await readIds(store, manifest)), ...run.fleet };
  const swept = perCell(() => emptySamples(settings.replications));
  const calm = perCell(() => emptySamples(1 + settings.oracleReplications));
  const detailed = detailedReplications(settings, fleet.id.length);
  const tallies = perCell(() => focusTally(detailed, settings.periods, fleet.id.length));
  const stories: RecordStory[] = [];
  const solves: { replication: number; solve: OracleOnPath }[] = [];

  const read = async (shard: number) => ({ shard, columns: await readShard(store, run, shard) });
  for await (const { shard, columns } of pMapIterable(run.shards.keys(), read, { concurrency: READ_CONCURRENCY })) {
    if (!columns) {
      throw new RunError(
        `${shardKey(shard)} in ${store.location} is missing or damaged, so nothing was summarised. Run the study again to redo it.`,
      );
    }
    const { kind } = run.shards[shard].list;
    for (const [row, { replication, cell }] of tasksOf(run.shards[shard]).entries()) {
      if (kind === "oracle") solves.push({ replication, solve: JSON.parse(columns.json[row] as string) });
      if (kind === "story") stories.push(JSON.parse(columns.json[row] as string));
      if (kind === "calm") copyMeasures(columns, row, calm(cell), replication - RECORD);
      if (kind === "sweep") copyMeasures(columns, row, swept(cell), replication);
      if ((columns.energy_by_consumer?.[row] as Float64Array | undefined)?.length)
        copyDetail(columns, row, tallies(cell));
    }
  }

  const resultOf = perCell((cell) => {
    const samples = withGains(swept, cell);
    return { samples, summary: summarise(samples), groups: [], record: measuresAt(withGains(calm, cell), 0) };
  });
  const cells = cellsOf(settings).map((cell): CellResult => ({ ...cell, ...resultOf(cell) }));
  const focus = focusCellsOf(settings).map((cell) => ({ ...cell, ...tallies(cell).result() }));
  const fairCells = cells.filter(({ alpha }) => alpha > 0);
  const oracle = solves.map(({ replication, solve }): OracleResult => {
    const gains = fairCells
      .filter((cell) => sameScenario(cell, solve))
      .map((cell) => ({ policy: cell.policy, alpha: cell.alpha, gain: calm(cell).gain[replication - RECORD] }));
    return { path: replication === RECORD ? "record" : replication, ...solve, ...compareWithOracle(solve, gains) };
  });
  const { id, versions, inputs } = manifest;
  return { id, versions, inputs, settings, fleet, market, cells, focus, stories, oracle };
}
