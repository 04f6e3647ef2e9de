import { cellsOf, focusCellsOf, type Settings } from "../model/settings.ts";

/**
 * Likely seconds on one core of the reference machine in `docs/performance.md`. They are constants, not measured
 * where the study runs, because the split into shards must depend on the study alone.
 */
const SECONDS = {
  perTrajectory: 1e-5,
  perConsumer: 1e-7,
  perEvent: 2e-7,
  perConsumerEvent: 6e-9,
  /** A usual solve: about 150 iterations. */
  oraclePerConsumerEvent: 8e-6,
  highsPerEvent: 3e-4,
  highsPerConsumerEvent: 6e-6,
  report: 0.8,
  perTrajectoryRow: 6e-6,
  perConsumerRow: 3.5e-6,
  perPeriodRow: 7e-6,
};
const FINITE_LAMBDA_FACTOR = 2;
/** HiGHS slows down faster than the fleet grows: its time per consumer doubles at about this size. */
const HIGHS_DOUBLING_CONSUMERS = 2000;
/** A story is several passes over the record, most with plain loops over the fleet. */
const TRAJECTORIES_PER_STORY = 25;

export function trajectorySeconds({ solver, lambda, periods }: Settings, consumers: number): number {
  const exact =
    SECONDS.perEvent + SECONDS.perConsumerEvent * consumers * (lambda === Infinity ? 1 : FINITE_LAMBDA_FACTOR);
  const highs =
    SECONDS.highsPerEvent + SECONDS.highsPerConsumerEvent * consumers * (1 + consumers / HIGHS_DOUBLING_CONSUMERS);
  return SECONDS.perTrajectory + SECONDS.perConsumer * consumers + periods * (solver === "highs" ? highs : exact);
}

export function storySeconds(settings: Settings, consumers: number): number {
  return TRAJECTORIES_PER_STORY * trajectorySeconds(settings, consumers);
}

export function oracleSeconds({ periods }: Settings, consumers: number): number {
  return SECONDS.perTrajectory + SECONDS.oraclePerConsumerEvent * (consumers + 1) * periods;
}

/** Reading the shards and writing the results. */
export function aggregateSeconds(settings: Settings, consumers: number): number {
  const trajectories = cellsOf(settings).length * settings.replications;
  const perFocusCell = SECONDS.perConsumerRow * consumers + SECONDS.perPeriodRow * settings.periods;
  return SECONDS.report + SECONDS.perTrajectoryRow * trajectories + focusCellsOf(settings).length * perFocusCell;
}
