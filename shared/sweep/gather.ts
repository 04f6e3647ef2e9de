import { pMapIterable } from "p-map";
import { RunError } from "../model/errors.ts";
import { gainOver } from "../model/rounding.ts";
import { type Cell, cellsOf, focusCellsOf, sameScenario } from "../model/settings.ts";
import type { Fleet } from "../model/types.ts";
import { compareWithOracle, type OracleOnPath, type OracleResult } from "../oracle/result.ts";
import type { RecordStory, StoriedResults } from "../paper/record-story.ts";
import { BENCHMARK, repeatsBenchmark } from "../policies/list.ts";
import type { Store } from "../stores/store.ts";
import { type FocusTally, focusTally } from "../verdict/focus.ts";
import { groupSharesIn } from "../verdict/groups.ts";
import { MEASURES, type Measures, type Samples, summarise } from "../verdict/measures.ts";
import type { CellResult } from "../verdict/results.ts";
import { shardKey } from "./layout.ts";
import { readManifest } from "./manifest.ts";
import { openRun, type Run, readIds } from "./run.ts";
import { READ_CONCURRENCY, readShard, readTrajectories, type ShardContent, SIMULATED_MEASURES } from "./shard-file.ts";
import { type Shard, tasksOf } from "./shards.ts";
import { cellKey, detailedReplications, RECORD, taskAt } from "./tasks.ts";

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

/** What the shards say of a cell. Measures are in the order of `SIMULATED_MEASURES`, and then by path. */
interface Collected {
  swept: Float64Array[];
  /** The record first. */
  calm: Float64Array[];
  /** Each group's energy, then each group's payments. */
  byGroup: Float64Array;
  focus?: FocusTally;
}

function collect(run: Run, { list, start }: Shard, blocks: Float64Array[], collected: (cell: Cell) => Collected): void {
  const { settings, fleet, worlds, grouping } = run;
  const detailed = detailedReplications(settings, fleet.cost.length);
  readTrajectories(blocks, grouping?.names.length ?? 0, (task, numbers, detail) => {
    const { replication, cell } = taskAt(list, start + task);
    const own = collected(cell);
    if (list.kind !== "focus") {
      const [columns, place] = list.kind === "calm" ? [own.calm, replication - RECORD] : [own.swept, replication];
      for (let index = 0; index < columns.length; index++) columns[index][place] = numbers[index];
    }
    for (let index = 0; list.kind === "sweep" && index < own.byGroup.length; index++) {
      own.byGroup[index] += numbers[SIMULATED_MEASURES.length + index];
    }
    if (!detail) return;
    own.focus ??= focusTally(detailed, settings.periods, fleet.cost);
    if (replication === RECORD) own.focus.addRecord(detail.byEvent);
    else own.focus.add(detail.byConsumer, detail.byEvent, worlds?.values.costFactor?.[replication]);
  });
}

const PROFIT = SIMULATED_MEASURES.indexOf("profit");

function samplesOf(columns: Float64Array[], benchmark: Float64Array[]): Samples {
  const gain = columns[PROFIT].map((profit, path) => gainOver(benchmark[PROFIT][path], profit));
  const entries = MEASURES.map((name) => [name, name === "gain" ? gain : columns[SIMULATED_MEASURES.indexOf(name)]]);
  return Object.fromEntries(entries);
}

function firstOf(samples: Samples): Measures {
  const values = MEASURES.map((measure) => [measure, Number.isNaN(samples[measure][0]) ? null : samples[measure][0]]);
  return Object.fromEntries(values);
}

async function* contentsOf(store: Store, run: Run): AsyncIterable<{ shard: Shard; content: ShardContent }> {
  const read = async (shard: number) => ({ shard, content: await readShard(store, run, shard) });
  for await (const { shard, content } of pMapIterable(run.shards.keys(), read, { concurrency: READ_CONCURRENCY })) {
    if (!content) {
      throw new RunError(
        `${shardKey(shard)} in ${store.location} is missing or damaged, so nothing was summarised. Run the study again to redo it.`,
      );
    }
    yield { shard: run.shards[shard], content };
  }
}

/** Reads every shard, in order, so that sums come out the same however the work was done. Refuses a partial run. */
export async function gather(store: Store): Promise<StoriedResults> {
  const manifest = await readManifest(store);
  const run = await openRun(store, manifest);
  const { settings, market, worlds, grouping } = run;
  const fleet: Fleet = { ...(await readIds(store, manifest)), ...run.fleet };
  if (grouping) fleet.group = Array.from(grouping.member, (place) => grouping.names[place]);
  const groups = grouping?.names.length ?? 0;

  const collected = perCell(
    (): Collected => ({
      swept: SIMULATED_MEASURES.map(() => new Float64Array(settings.replications)),
      calm: SIMULATED_MEASURES.map(() => new Float64Array(1 + settings.oracleReplications)),
      byGroup: new Float64Array(2 * groups),
    }),
  );
  const stories: RecordStory[] = [];
  const solves: { replication: number; solve: OracleOnPath }[] = [];
  for await (const { shard, content } of contentsOf(store, run)) {
    if (shard.list.kind === "story") stories.push(...(content as string[]).flatMap((json) => JSON.parse(json)));
    else if (shard.list.kind !== "oracle") collect(run, shard, content as Float64Array[], collected);
    else {
      for (const [task, { replication }] of tasksOf(shard).entries()) {
        solves.push({ replication, solve: JSON.parse(content[task] as string) });
      }
    }
  }

  const benchmarkOf = (cell: Cell): Collected => collected({ ...cell, policy: BENCHMARK, alpha: 0 });
  const calmOf = perCell((cell) => samplesOf(collected(cell).calm, benchmarkOf(cell).calm));
  const sharesOf = grouping && groupSharesIn(grouping, fleet.capacity);
  const resultOf = perCell((cell) => {
    const { swept, byGroup } = collected(cell);
    const samples = samplesOf(swept, benchmarkOf(cell).swept);
    const shares = sharesOf?.(byGroup.subarray(0, groups), byGroup.subarray(groups)) ?? [];
    return { samples, summary: summarise(samples), groups: shares, record: firstOf(calmOf(cell)) };
  });
  const cells = cellsOf(settings).map((cell): CellResult => ({ ...cell, ...resultOf(cell) }));
  const focus = focusCellsOf(settings).map((cell) => ({ ...cell, ...(collected(cell).focus as FocusTally).result() }));
  const levels = cells.filter((cell) => !repeatsBenchmark(cell));
  const oracle = solves.map(({ replication, solve }): OracleResult => {
    const gains = levels
      .filter((cell) => sameScenario(cell, solve))
      .map((cell) => ({ policy: cell.policy, alpha: cell.alpha, gain: calmOf(cell).gain[replication - RECORD] }));
    return { path: replication === RECORD ? "record" : replication, ...solve, ...compareWithOracle(solve, gains) };
  });
  const { id, versions, inputs, plugins } = manifest;
  return { id, versions, inputs, plugins, settings, fleet, market, worlds, cells, focus, stories, oracle };
}
