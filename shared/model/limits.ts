/** Input past these is refused before any work. `docs/study.md` gives the reasons. */
export const LIMITS = {
  consumers: 1_000_000,
  periods: 100_000,
  trajectories: 5_000_000,
  /** Scenarios are the pairs of engagement scale and η. */
  scenarios: 200,
  cells: 20_000,
  consumerScenarios: 8_000_000,
  periodScenarios: 1_000_000,
  oracleReplications: 1_000,
  oracleSolves: 10_000,
  /** Consumers × periods in one solve: about 460 MB. */
  oracleSize: 5_000_000,
  groups: 50,
  worlds: 100_000,
  workers: 256,
  /** The size of any cost, capacity, price or energy, so that no sum of products overflows. */
  magnitude: 1e15,
} as const;
