import { max } from "d3-array";
import { cellsOf, focusCellsOf, type Settings, scenariosOf } from "../model/settings.ts";
import { ORACLE_BYTES_PER_CONSUMER_EVENT } from "../oracle/solve.ts";
import { type Shard, shardsOf } from "../sweep/shards.ts";
import { detailedReplications, detailValues } from "../sweep/tasks.ts";

const MB = 2 ** 20;

// Peak resident bytes, rounded up from measurements at the limits. A detail is one number of a detailed trajectory.
const WORKER = {
  base: 200 * MB,
  perConsumer: 350,
  perPeriod: 2000,
  /** With the most groups. */
  perTask: 3000,
  perDetail: 30,
  perOracleCell: 1.2 * ORACLE_BYTES_PER_CONSUMER_EVENT,
};
/** `bench/aggregator.ts` checks `perTrajectory`, and `perConsumerRow` on numbers that do not compress at all. */
const AGGREGATOR = {
  base: 200 * MB,
  perTrajectory: 300,
  perConsumer: 200,
  perConsumerRow: 85,
  perStoryEvent: 1600,
  perDetail: 12,
};

/** The most memory, in MB, that each function is likely to need. */
export function likelyMemory(settings: Settings, consumers: number): { worker: number; aggregator: number } {
  const { periods } = settings;
  const focusCells = focusCellsOf(settings).length;
  const detailed = detailedReplications(settings, consumers) * focusCells;
  const detailsEach = detailValues(settings, consumers);

  const ofShard = ({ list, start, end }: Shard): number =>
    list.kind === "oracle"
      ? WORKER.perOracleCell * consumers * periods
      : WORKER.perTask * (end - start) + WORKER.perDetail * detailsEach * Math.min(end - start, detailed);
  const worker =
    WORKER.base +
    WORKER.perConsumer * consumers +
    WORKER.perPeriod * periods +
    (max(shardsOf(settings, consumers), ofShard) ?? 0);
  const aggregator =
    AGGREGATOR.base +
    AGGREGATOR.perTrajectory * cellsOf(settings).length * settings.replications +
    AGGREGATOR.perConsumer * consumers +
    AGGREGATOR.perConsumerRow * consumers * focusCells +
    AGGREGATOR.perStoryEvent * periods * scenariosOf(settings).length +
    AGGREGATOR.perDetail * detailsEach * detailed;
  return { worker: worker / MB, aggregator: aggregator / MB };
}
